//! A code's matrices, and syndromes under its reduced parity-check matrix.

use std::sync::Arc;

use super::context::{Code, Construction};
use super::grs::grs_encoder;
use super::monomial::MonomialEncoder;
use super::parameters::Parameters;
use super::power_sums::PowerSums;
use super::systematic::{End, Form};
use crate::algebra::field::{Symbol, is_zero};
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Work};

impl<S: Symbol> Code<S> {
    /// message × rows = codeword
    pub fn generator_matrix(&self, work: &Work) -> Matrix<S> {
        let (cx, Parameters { n, k, .. }) = (self.cx(work), self.parameters.clone());
        let _room = cx.reserve::<S>(k * n, "the generator matrix");
        self.encoder.generator_matrix(cx, [k, n])
    }

    /// In reduced row echelon form.
    pub fn parity_check_matrix(&self, work: &Work) -> Matrix<S> {
        let (cx, Parameters { n, k, .. }) = (self.cx(work), self.parameters.clone());
        let _room = cx.reserve::<S>((n - k) * n, "the parity-check matrix");
        self.reduced_checks(cx).parity_check_matrix(cx)
    }

    /// The parity-check matrix times one word.
    pub fn syndrome(&self, word: &[S], work: &Work) -> Vec<S> {
        let (cx, Parameters { n, k, .. }) = (self.cx(work), self.parameters.clone());
        assert_eq!(word.len(), n);
        let _room = cx.reserve::<S>(2 * n, "a syndrome");
        self.reduced_checks(cx).syndromes(cx, word, &mut vec![S::ZERO; k])
    }

    /// Some word with this syndrome.
    pub fn word_with_syndrome(&self, syndrome: &[S], work: &Work) -> Vec<S> {
        let (cx, Parameters { n, k, .. }) = (self.cx(work), self.parameters.clone());
        assert_eq!(syndrome.len(), n - k);
        let _room = cx.reserve::<S>(2 * n, "a word");
        let mut word = vec![S::ZERO; n];
        self.reduced_checks(cx).merge(&vec![S::ZERO; k], syndrome, &mut word);
        word
    }

    /// Those of the GRS code that this one is, or lies in.
    pub fn power_sums(&self, cx: Cx<S>) -> Option<&PowerSums<S>> {
        let line = self.line(cx)?;
        Some(self.checks.power_sums.get_or_build(cx, |cx| {
            PowerSums::new(cx, line.clone(), self.evaluation.numbering().cloned())
        }))
    }

    /// As [`Encoder::unencode`](super::Encoder::unencode), for words that the caller holds against
    /// the alphabet too. Where a decoder has built power sums, they may be the quicker check.
    pub fn unencode_proposals(
        &self,
        cx: Cx<S>,
        words: &[S],
        messages: &mut [S],
        valid: &mut [bool],
    ) {
        // A one-point code may keep fewer monomials than its line has.
        let sums = self.checks.power_sums.get().filter(|_| self.spec.one_point().is_none());
        let by_table = |form: &Form<S>| form.cost(cx) - self.parameters.n as f64;
        let both = sums.zip(self.encoder.form());
        let Some((sums, form)) =
            both.filter(|(sums, form)| sums.sums_on_cosets(cx, valid.len(), by_table(form)))
        else {
            return self.encoder.unencode(cx, words, messages, valid);
        };
        let _room = cx.reserve::<S>(valid.len() * sums.redundancy(), "the syndromes");
        let syndromes = sums.syndromes(cx, words);
        for (valid, syndrome) in valid.iter_mut().zip(syndromes.chunks_exact(sums.redundancy())) {
            *valid = is_zero(syndrome);
        }
        form.copy_messages(words, messages);
    }

    /// The encoder of the GRS code that this one is, or lies in.
    pub fn line(&self, cx: Cx<S>) -> Option<&Arc<MonomialEncoder<S>>> {
        if let Some(subcode) = self.construction.subcode() {
            return subcode.enclosing.line(cx);
        }
        let code = &self.evaluation;
        if code.ring().rank() > 1
            || matches!(self.construction, Construction::PoleAmongPositions { .. })
        {
            return None;
        }
        // The one basis function's values are the column multipliers.
        let as_grs = |cx: Cx<S>| {
            let multipliers = Some(code.word_of(cx, &[Poly::one()]));
            Arc::new(grs_encoder(
                cx,
                code.ring().x_values().to_vec(),
                multipliers,
                code.dimension(cx),
            ))
        };
        Some(
            self.construction
                .monomials()
                .filter(|monomials| monomials.ring.curve().a() == 1)
                .unwrap_or_else(|| self.checks.line.get_or_build(cx, as_grs)),
        )
    }

    pub(super) fn reduced_checks(&self, cx: Cx<S>) -> &Arc<Form<S>> {
        self.checks.reduced.get_or_build(cx, |cx| Arc::new(self.form(cx, End::Last)))
    }

    /// Builds the code's systematic form.
    pub(super) fn form(&self, cx: Cx<S>, end: End) -> Form<S> {
        if let Some(subcode) = self.construction.subcode() {
            return subcode.form(cx, end);
        }
        if let Construction::PoleAmongPositions { pole, .. } = &self.construction {
            let form = |code: &Arc<Code<S>>| match end {
                End::First => Arc::new(code.form(cx, end)),
                End::Last => code.reduced_checks(cx).clone(),
            };
            return Form::with_position(
                cx,
                (pole.position, &pole.anchor),
                pole.shortened.as_ref().map(form),
                pole.punctured.as_ref().map(|(code, weights)| (form(code), &weights[..])),
                end,
            );
        }
        match self.construction.monomials() {
            Some(monomials) => Form::of_monomials(cx, monomials, end),
            None => Form::of_evaluation(cx, &self.evaluation, end),
        }
    }
}
