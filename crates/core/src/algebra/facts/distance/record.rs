//! What is known of the distance so far. It outlives a search that is cancelled.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::algebra::facts::standard_form::weight;
use crate::algebra::field::Symbol;

#[derive(Clone)]
pub struct Bounds {
    pub lower: usize,
    pub upper: usize,
    /// Of weight `upper`.
    pub codeword: Vec<u32>,
}

pub struct Record<'a> {
    bounds: Mutex<Bounds>,
    /// Copies, for inner loops to read.
    lower: AtomicUsize,
    upper: AtomicUsize,
    report: &'a (dyn Fn(&Bounds) + Sync),
}

impl<'a> Record<'a> {
    /// From a proven bound and a nonzero codeword. `report` gets these, and each improvement.
    pub fn new(lower: usize, codeword: Vec<u32>, report: &'a (dyn Fn(&Bounds) + Sync)) -> Self {
        let bounds = Mutex::new(Bounds { lower, upper: weight(&codeword), codeword });
        let record = Self { bounds, lower: 0.into(), upper: 0.into(), report };
        record.publish(&record.bounds.lock());
        record
    }

    pub fn lower(&self) -> usize {
        self.lower.load(Relaxed)
    }

    pub fn upper(&self) -> usize {
        self.upper.load(Relaxed)
    }

    pub fn is_settled(&self) -> bool {
        self.lower() == self.upper()
    }

    /// Keeps a codeword if it is the lightest nonzero one so far.
    pub fn offer<S: Symbol>(&self, codeword: &[S]) {
        let (weight, mut bounds) = (weight(codeword), self.bounds.lock());
        if (1..bounds.upper).contains(&weight) {
            bounds.upper = weight;
            bounds.codeword = codeword.iter().map(|symbol| symbol.get()).collect();
            self.publish(&bounds);
        }
    }

    /// Notes that no word is lighter than both this and the lightest one offered.
    pub(super) fn prove(&self, lower: usize) {
        let mut bounds = self.bounds.lock();
        if lower.min(bounds.upper) > bounds.lower {
            bounds.lower = lower.min(bounds.upper);
            self.publish(&bounds);
        }
    }

    fn publish(&self, bounds: &Bounds) {
        assert!(bounds.lower <= bounds.upper, "a codeword is lighter than the proven bound");
        self.lower.store(bounds.lower, Relaxed);
        self.upper.store(bounds.upper, Relaxed);
        (self.report)(bounds);
    }

    pub fn into_bounds(self) -> Bounds {
        self.bounds.into_inner()
    }
}
