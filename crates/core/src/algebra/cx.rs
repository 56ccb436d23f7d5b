//! A field and a work handle, passed together.

use std::ops::Deref;

use super::Work;
use super::field::{Field, Symbol};
use super::work::Reservation;

/// Smaller allocations are not worth a visit to the shared budget.
const UNCOUNTED_BYTES: usize = 1 << 16;

/// Dereferences to its field.
#[derive(Clone, Copy)]
pub struct Cx<'a, S> {
    pub field: &'a Field<S>,
    pub work: &'a Work,
}

impl<'a, S> Cx<'a, S> {
    pub fn new(field: &'a Field<S>, work: &'a Work) -> Self {
        Self { field, work }
    }

    /// See [`Work::check`].
    #[inline]
    pub fn check(&self) {
        self.work.check();
    }

    /// Holds room for `count` values of `T`; see [`Work::reserve`].
    pub fn reserve<T>(&self, count: usize, purpose: &str) -> Reservation {
        match count.saturating_mul(size_of::<T>()) {
            ..UNCOUNTED_BYTES => Reservation::default(),
            bytes => self.work.reserve(bytes, purpose),
        }
    }
}

impl<S: Symbol> Cx<'_, S> {
    /// See [`Work::with_standby`].
    pub fn with_standby<R: Send>(self, nanoseconds: f64, job: impl FnOnce(Cx<S>) -> R + Send) -> R {
        self.work.with_standby(nanoseconds, |work| job(Cx::new(self.field, work)))
    }
}

impl<S> Deref for Cx<'_, S> {
    type Target = Field<S>;

    fn deref(&self) -> &Field<S> {
        self.field
    }
}
