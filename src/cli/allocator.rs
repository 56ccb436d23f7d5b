//! The allocator, and what the memory budget needs from it and from the system.
#![allow(unsafe_code)]

use agcodes::service::Allocator;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

// SAFETY: these are the signatures in mimalloc.h and sys/prctl.h.
unsafe extern "C" {
    /// Any thread may call it at any time.
    safe fn mi_collect(force: bool);
    #[cfg(target_os = "linux")]
    fn prctl(option: std::ffi::c_int, ...) -> std::ffi::c_int;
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

/// Huge pages make new memory several times cheaper, but round each block and each thread's heap
/// up to 2 MiB. That adds up to more than a small budget's allowance.
#[cfg(target_os = "linux")]
pub fn choose_page_size(budget_bytes: usize) {
    const PR_SET_THP_DISABLE: std::ffi::c_int = 41;
    const LEAST_FOR_HUGE_PAGES: usize = 1 << 30;
    if budget_bytes < LEAST_FOR_HUGE_PAGES {
        let [on, unused]: [std::ffi::c_ulong; 2] = [1, 0];
        // SAFETY: this option takes no pointer. A kernel that lacks it changes nothing.
        unsafe { prctl(PR_SET_THP_DISABLE, on, unused, unused, unused) };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn choose_page_size(_budget_bytes: usize) {}
