//! The parts of a context that the layers above a code build, and whose types it does not know.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::cache::Cache;
use super::cx::Cx;
use super::field::Symbol;
use super::work::Work;

const SHARES_OF_BUDGET: usize = 16;

/// The most bytes for a kind of part that only saves time, or whose keys requests choose.
pub fn share_of_budget(work: &Work) -> usize {
    work.memory_limit() / SHARES_OF_BUDGET
}

type Part = Arc<dyn Any + Send + Sync>;
type Parts = Cache<(TypeId, Vec<i64>), Part>;

pub struct PartKind {
    /// In the description of a context.
    pub name: &'static str,
    /// In an error, when the budget cannot hold one.
    pub purpose: &'static str,
}

/// A [`Cache`] for each kind of part.
#[derive(Default)]
pub struct KeptParts {
    by_name: Mutex<BTreeMap<&'static str, Arc<Parts>>>,
}

impl KeptParts {
    /// The part of this kind, type and key. `build` gives its bytes and the part, which must hold
    /// no reservation, as it outlives the request.
    pub fn get<S: Symbol, T: Any + Send + Sync>(
        &self,
        cx: Cx<S>,
        kind: &PartKind,
        key: &[i64],
        build: impl Fn(Cx<S>) -> (usize, T),
    ) -> Arc<T> {
        let build = |cx: Cx<S>| {
            let (bytes, part) = build(cx);
            (bytes, Arc::new(part) as Part)
        };
        let part = self.untyped(cx, kind, (TypeId::of::<T>(), key.to_vec()), &build);
        part.downcast().expect("the type is part of the key")
    }

    fn untyped<S: Symbol>(
        &self,
        cx: Cx<S>,
        kind: &PartKind,
        key: (TypeId, Vec<i64>),
        build: &dyn Fn(Cx<S>) -> (usize, Part),
    ) -> Part {
        let empty = || Arc::new(Cache::with_limit(kind.purpose, share_of_budget(cx.work)));
        let parts = self.lock().entry(kind.name).or_insert_with(empty).clone();
        Part::clone(&parts.get(cx, key, build))
    }

    /// The name and the bytes of each kind that has a part. It never waits for a build.
    pub fn parts(&self) -> Vec<(&'static str, usize)> {
        let mut parts: Vec<_> =
            self.lock().iter().map(|(&name, parts)| (name, parts.bytes())).collect();
        parts.retain(|&(_, bytes)| bytes > 0);
        parts
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<&'static str, Arc<Parts>>> {
        self.by_name.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
