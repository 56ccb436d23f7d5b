//! The vanishing bases of recent patterns of erasures. Storage loses the same positions in word
//! after word, and a pattern's basis costs far more than a word does.

use std::sync::Arc;

use super::evaluation::EvaluationCode;
use crate::algebra::curve::Vanishing;
use crate::algebra::field::Symbol;
use crate::algebra::{Cache, Cx, Lazy};

/// The bytes of one pattern that is worth keeping, and of them all. Smaller ones are soon rebuilt,
/// and so many would fit that looking for the oldest would take longer.
const LEAST_BYTES: usize = 1 << 16;
const MOST_BYTES: usize = 1 << 24;

pub struct ErasurePatterns<S>(Cache<Arc<[usize]>, Lazy<Vanishing<S>>>);

impl<S> Default for ErasurePatterns<S> {
    fn default() -> Self {
        Self(Cache::with_limit("the code without its erased positions", MOST_BYTES))
    }
}

impl<S: Symbol> ErasurePatterns<S> {
    /// `code` without these rising positions. It must be the same code in every call.
    pub fn punctured(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        erasures: &Arc<[usize]>,
    ) -> Arc<EvaluationCode<S>> {
        let (n, rank) = (code.n(), code.ring().rank());
        let _room = cx.reserve::<usize>(4 * n, "the code without its erased positions");
        let mut erased = erasures.iter().peekable();
        let kept = (0..n).filter(|position| erased.next_if_eq(&position).is_none());
        let punctured = code.punctured(&kept.collect::<Vec<_>>());
        // The basis is built later, so this counts it at its largest, prepared for division.
        let bytes = 4 * n * (rank + 1) * size_of::<S>() + 128 * rank * rank;
        if !(LEAST_BYTES..=MOST_BYTES).contains(&bytes) {
            return Arc::new(punctured);
        }
        let basis = self.0.get(cx, erasures.clone(), |_| (bytes, Lazy::default()));
        Arc::new(punctured.with_vanishing(basis))
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Work;
    use crate::algebra::code::tests::{build, hermitian};

    #[test]
    fn a_pattern_is_kept_and_counted_until_others_crowd_it_out() {
        let (code, work) = (build::<u8>(&hermitian(16, 2000, None)), Work::unlimited());
        let cx = code.cx(&work);
        let without = |position: usize| code.punctured(cx, &[position].into());
        let has_basis =
            |position| without(position).parts().iter().any(|p| p.0 == "groebner_basis");
        assert_eq!(without(0).vanishing(cx).degrees().iter().sum::<usize>(), 4095);
        assert!(has_basis(0));
        assert!((1..100).all(|position| !has_basis(position)));
        assert!(!has_basis(0));
        let parts = code.context_parts();
        let (_, bytes) = parts.iter().find(|part| part.0 == "erasure_patterns").unwrap();
        assert!((MOST_BYTES / 2..=MOST_BYTES).contains(bytes));
    }
}
