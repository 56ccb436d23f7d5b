//! Brings memory into the cache while the arithmetic runs.
//!
//! A batch alternates between transposes, which wait for memory, and transforms, which leave it
//! idle. So it names the symbols that the next transposes will touch, and the kernels of the
//! transforms ask for a few lines of them in each turn of their loops. It is only ever a hint.

use std::cell::Cell;

thread_local! {
    /// What is still to be fetched to this thread's core.
    static RUNS: [Cell<Run>; 2] = const { [Cell::new(Run::NONE), Cell::new(Run::NONE)] };
}

/// Rows of `width` bytes that start `stride` apart, of which the bytes before `done` are fetched.
#[derive(Clone, Copy)]
struct Run {
    start: usize,
    width: usize,
    stride: usize,
    bytes: usize,
    done: usize,
}

impl Run {
    const NONE: Self = Self { start: 0, width: 0, stride: 0, bytes: 0, done: 0 };

    fn of<S>(row: &[S]) -> Self {
        let width = size_of_val(row);
        Self { start: row.as_ptr().addr(), width, stride: width, bytes: width, done: 0 }
    }
}

/// Names the runs to fetch, the more urgent first, in the place of any earlier ones.
pub fn fetch_soon<S>(runs: [&[S]; 2]) {
    set_runs(runs.map(Run::of));
}

/// The same for `count` rows, if they lie evenly spaced.
pub fn fetch_rows_soon<'a, S: 'a>(count: usize, row: impl Fn(usize) -> &'a [S]) {
    let mut run = Run::NONE;
    if count > 1 {
        let (first, start) = (Run::of(row(0)), |i: usize| row(i).as_ptr().addr());
        let stride = start(1).saturating_sub(first.start);
        if start(count - 1) == first.start.wrapping_add(stride.wrapping_mul(count - 1)) {
            run = Run { stride, bytes: count * first.width, ..first };
        }
    }
    set_runs([run, Run::NONE]);
}

fn set_runs(runs: [Run; 2]) {
    RUNS.with(|cells| cells.iter().zip(runs).for_each(|(cell, run)| cell.set(run)));
}

/// The first run that is not done, whose next `bytes` then count as done.
#[inline(always)]
fn take_bytes(bytes: usize) -> Option<Run> {
    RUNS.with(|cells| {
        let cell = cells.iter().find(|cell| cell.get().done < cell.get().bytes)?;
        Some(cell.replace(Run { done: cell.get().done + bytes, ..cell.get() }))
    })
}

/// One kernel's share of the runs.
pub(super) struct Prefetcher {
    next: usize,
    step: usize,
    row_end: usize,
    width: usize,
    stride: usize,
}

impl Prefetcher {
    /// For `count` fetches, `step` bytes apart. With nothing to fetch it asks again and again for
    /// `cached`, which is in the cache already, so that the kernel needs no second loop.
    #[inline(always)]
    pub fn take(count: usize, step: usize, cached: &[u8]) -> Self {
        let Some(Run { start, width, stride, done, .. }) = take_bytes(count * step) else {
            let next = cached.as_ptr().addr();
            return Self { next, step: 0, row_end: usize::MAX, width: 0, stride: 0 };
        };
        let row = start + done / width * stride;
        Self { next: row + done % width, step, row_end: row + width, width, stride }
    }

    #[inline(always)]
    pub fn fetch(&mut self, count: usize) {
        for _ in 0..count {
            prefetch(std::ptr::without_provenance(self.next));
            self.next += self.step;
        }
        if self.next >= self.row_end {
            seldom();
            self.row_end = self.row_end.wrapping_add(self.stride);
            self.next = self.row_end.wrapping_sub(self.width);
        }
    }
}

/// Keeps the branch that calls it out of the loop's way.
#[cold]
#[inline]
fn seldom() {}

/// Two runs that a kernel fetches for itself, each by even steps.
pub(super) struct Ahead {
    pub next: [*const u8; 2],
    pub steps: [usize; 2],
}

impl Ahead {
    #[inline(always)]
    pub fn fetch(&mut self) {
        for (next, step) in self.next.iter_mut().zip(self.steps) {
            prefetch(next.cast());
            *next = next.wrapping_add(step);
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
