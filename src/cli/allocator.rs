//! The allocator, and what the memory budget needs from it and from the system.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_long};

use agcodes::service::Allocator;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

// SAFETY: these are the signatures in mimalloc.h and sys/prctl.h.
unsafe extern "C" {
    /// Any thread may call it at any time.
    safe fn mi_collect(force: bool);
    /// Not while another thread allocates.
    fn mi_option_set(option: c_int, value: c_long);
    #[cfg(target_os = "linux")]
    fn prctl(option: c_int, ...) -> c_int;
}

pub struct Mimalloc;

impl Allocator for Mimalloc {
    fn resident_bytes(&self) -> Option<usize> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let (_, rest) = status.split_once("VmRSS:")?;
        Some(rest.split_whitespace().next()?.parse::<usize>().ok()? << 10)
    }

    fn purge(&self) {
        mi_collect(true);
    }
}

/// Keeping freed pages, and mapping huge ones, make new memory several times cheaper. But what they
/// hold beyond the bytes in use is more than a small budget's allowance. Call it before any work starts.
pub fn tune_for(budget_bytes: usize) {
    const MI_OPTION_PURGE_DELAY: c_int = 15;
    const SMALL_BUDGETS_END: usize = 1 << 30;
    if budget_bytes < SMALL_BUDGETS_END {
        // SAFETY: the other threads are idle, and the option exists.
        unsafe { mi_option_set(MI_OPTION_PURGE_DELAY, 0) };
        disable_huge_pages();
    }
}

/// They round each block and each thread's heap up to 2 MiB.
#[cfg(target_os = "linux")]
fn disable_huge_pages() {
    const PR_SET_THP_DISABLE: c_int = 41;
    let [on, unused]: [std::ffi::c_ulong; 2] = [1, 0];
    // SAFETY: this option takes no pointer. A kernel that lacks it changes nothing.
    unsafe { prctl(PR_SET_THP_DISABLE, on, unused, unused, unused) };
}

#[cfg(not(target_os = "linux"))]
fn disable_huge_pages() {}
