//! Brings memory into the cache while the arithmetic runs.
//!
//! A batch alternates between transposes, which wait for memory, and transforms, which leave it
//! idle. So it names the symbols that the next transposes will touch, and the kernels of the
//! transforms ask for a few lines of them in each turn of their loops. It is only ever a hint.

use std::cell::Cell;

thread_local! {
    /// The start and end addresses of what is still to be fetched to this thread's core.
    static RUNS: Cell<[[usize; 2]; 2]> = const { Cell::new([[0; 2]; 2]) };
}

/// Names the runs to fetch, the more urgent first, in the place of any earlier ones.
pub fn fetch_soon<S>(runs: [&[S]; 2]) {
    RUNS.set(runs.map(<[S]>::as_ptr_range).map(|run| [run.start.addr(), run.end.addr()]));
}

/// One kernel's share of the runs.
pub(super) struct Prefetcher {
    next: usize,
    step: usize,
}

impl Prefetcher {
    /// For `count` fetches, `step` bytes apart. With nothing to fetch it asks again and again for
    /// `cached`, which is in the cache already, so that the kernel's loop needs no branch.
    #[inline(always)]
    pub fn take(count: usize, step: usize, cached: &[u8]) -> Self {
        let mut runs = RUNS.get();
        let Some([start, _]) = runs.iter_mut().find(|[start, end]| start < end) else {
            return Self { next: cached.as_ptr().addr(), step: 0 };
        };
        let next = *start;
        *start += count * step;
        RUNS.set(runs);
        Self { next, step }
    }

    #[inline(always)]
    pub fn fetch(&mut self, count: usize) {
        for _ in 0..count {
            prefetch(std::ptr::without_provenance(self.next));
            self.next += self.step;
        }
    }
}

/// To the second-level cache.
#[inline(always)]
pub(super) fn prefetch(_address: *const i8) {
    // SAFETY: these instructions change nothing that a program can see, and never fault.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(_address);
    }
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!(
            "prfm pldl2keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags)
        );
    }
}
