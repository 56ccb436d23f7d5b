//! Words that each have erasures of their own. One locator takes in a word's erasures and its
//! errors, and the whole code's tables then correct both.

use super::key_equation::{Erased, locator};
use super::lanes::{Locators, side_by_side};
use super::{Batch, BySyndromes};
use crate::algebra::Cx;
use crate::algebra::code::Code;
use crate::algebra::decode::masked::{Filler, Gapped};
use crate::algebra::decode::{Proposals, Proposer, Task};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// None unless the code lies on the line, and its checks there reach its distance bound.
pub fn filler<'a, S: Symbol>(cx: Cx<S>, code: &'a Code<S>) -> Option<Box<dyn Filler<S> + 'a>> {
    let checks = code.power_sums(cx)?.redundancy();
    let task =
        Task::new(cx, code, &[]).ok().filter(|_| code.parameters.distance_bound <= checks + 1)?;
    Some(Box::new(BySyndromes::new(cx, &task, checks / 2)))
}

impl<S: Symbol> BySyndromes<'_, S> {
    fn fill_singly(&self, cx: Cx<S>, batch: &mut Batch<S>, word: &Gapped, syndrome: &[S]) {
        let (points, r) = (self.corrector.sums.points(), syndrome.len());
        let erased: Vec<S> = word.erasures.iter().map(|&position| points[position]).collect();
        let of_erasures = Poly::from_roots(cx, &erased);
        let product = Poly::product(cx, &of_erasures, syndrome).padded(r + erased.len());
        if let Some(of_errors) = locator(cx, &product[erased.len()..r], word.radius) {
            let of_both = of_errors.mul(cx, &of_erasures);
            let evaluator = self.corrector.evaluator(cx, syndrome, &of_both);
            self.report(cx, batch, word.index, &of_both, &evaluator);
        }
    }
}

impl<S: Symbol> Filler<S> for BySyndromes<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], gapped: &[Gapped], proposals: &mut Proposals<S>) {
        let sums = self.corrector.sums;
        let r = sums.redundancy();
        let _room = self.reserve(cx, words.len() / sums.points().len());
        let mut syndromes = sums.syndromes(cx, words);
        let (mut indices, mut limits) = (Vec::new(), Vec::new());
        for word in gapped {
            syndromes.copy_within(word.index * r..(word.index + 1) * r, indices.len() * r);
            indices.push(word.index);
            limits.push(word.erasures.len() + word.radius);
        }
        let (syndromes, longest) = (&syndromes[..gapped.len() * r], limits.iter().max());
        let found = &mut self.proposing(cx, words, proposals);
        let batch = &mut Batch { found, scratch: self.corrector.scratch(), flips_bits: false };
        // A word alone pays for its erasures' locator in many short products, so lanes win for longer.
        if !self.suits_lanes(cx, gapped.len(), longest.map_or(0, |degree| degree / 2)) {
            for (word, syndrome) in gapped.iter().zip(syndromes.chunks_exact(r)) {
                self.fill_singly(cx, batch, word, syndrome);
            }
            return;
        }
        let (syndromes, lanes) = side_by_side(cx, syndromes, r);
        let erased = Erased::new(cx, sums.points(), gapped, lanes);
        let locators = Locators::new(cx, &syndromes, lanes, &limits, Some(&erased));
        self.report_lanes(cx, batch, &indices, &locators, &syndromes);
    }

    fn batch(&self) -> usize {
        Proposer::batch(self)
    }
}
