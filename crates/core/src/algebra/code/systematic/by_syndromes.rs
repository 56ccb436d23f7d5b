//! Few parities of a GRS code in characteristic 2, from the message's syndromes.
//!
//! Scale a codeword by the dual's multipliers, and give it zeros on the rest of an additive coset.
//! Its power sums vanish, so the top r coefficients of its interpolant are 0. In the basis of Lin,
//! Chung and Han those are the sum of the transforms of blocks of about r rows. So a message's
//! syndromes take n·log r products, and a fixed matrix of r² turns them into its parities.

use std::sync::Arc;

use super::additive_grid::AdditiveGrid;
use super::form::{Form, ParityMap, Rows, complement};
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::code::lanes::in_lanes;
use crate::algebra::code::monomial::MonomialEncoder;
use crate::algebra::code::power_sums::inverse_duals;
use crate::algebra::field::{BlockSums, Symbol, WordMap};
use crate::algebra::matrix::{Matrix, map_in_one_pass};
use crate::algebra::poly::transform::Butterflies;
use crate::algebra::{Cx, Lazy};

/// With fewer parities a table is quicker, and with more the matrix is slow to invert.
const PARITIES: std::ops::RangeInclusive<usize> = 6..=1024;
/// Fewer words than this do not fill the lanes.
const FEWEST_WORDS: usize = 32;

/// Another form of the same code serves few words, and all of them where it is the quicker.
struct BySyndromes<S> {
    plain: Form<S>,
    line: Arc<MonomialEncoder<S>>,
    transform: Lazy<Option<Transform<S>>>,
}

struct Transform<S> {
    butterflies: Butterflies<S>,
    /// Those of a block.
    levels: usize,
    /// The slots of the message, and each slot's factor, which is 0 at the others.
    information: Vec<u32>,
    factors: Vec<S>,
    /// A row for each parity.
    solution: Matrix<S>,
}

impl<S: Symbol> Form<S> {
    /// The same form of a code on the line, which batches take through syndromes if that is quicker.
    pub(super) fn with_syndromes(self, cx: Cx<S>, line: &Arc<MonomialEncoder<S>>) -> Self {
        let (information, n) = (self.information().to_vec(), self.n());
        if cx.characteristic() != 2 || !PARITIES.contains(&(n - information.len())) {
            return self;
        }
        let map = BySyndromes { plain: self, line: line.clone(), transform: Lazy::default() };
        Self::new(information, n, Box::new(map))
    }
}

/// What a slot costs beside its layers, in products: in the kernel for words of bytes, and otherwise.
const MOVES: [f64; 2] = [1.5, 3.0];

fn cost<S: Symbol>(cx: Cx<S>, slots: usize, redundancy: usize, moves: f64) -> f64 {
    let levels = f64::from(redundancy.next_power_of_two().ilog2());
    cx.symbol_cost() * (slots as f64 * (levels + moves) + (redundancy * redundancy) as f64)
}

impl<S: Symbol> BySyndromes<S> {
    fn transform_for(&self, cx: Cx<S>, messages: &[S]) -> Option<&Transform<S>> {
        let are_enough = messages.len() >= FEWEST_WORDS * self.plain.information().len();
        are_enough.then(|| self.transform(cx)).flatten()
    }

    fn transform(&self, cx: Cx<S>) -> Option<&Transform<S>> {
        let build = |cx: Cx<S>| {
            let (grid, n) = (AdditiveGrid::new(cx, &self.line.ring)?, self.plain.n());
            let k = self.plain.information().len();
            let pays = if size_of::<S>() == 1 && self.plain.method() == EncodingMethod::Matrix {
                // Both ways then take the same kernel, with the same transposes.
                cost(cx, grid.slots(), n - k, MOVES[0]) < (k * (n - k)) as f64 * cx.symbol_cost()
            } else {
                1.25 * cost(cx, grid.slots(), n - k, MOVES[1]) < self.plain.cost(cx)
            };
            pays.then(|| Transform::new(cx, &self.line, grid, self.plain.information()))
        };
        self.transform.get_or_build(cx, build).as_ref()
    }
}

impl<S: Symbol> Transform<S> {
    fn new(cx: Cx<S>, line: &MonomialEncoder<S>, grid: AdditiveGrid<S>, message: &[u32]) -> Self {
        let parities = complement(message, line.code.n());
        let (r, slot) = (parities.len(), |&position: &u32| grid.slot_of[position as usize]);
        let levels = r.next_power_of_two().ilog2() as usize;
        let _room = cx.reserve::<S>(4 * grid.slots() + ((8 * r) << levels), "the systematic form");
        let mut duals = inverse_duals(cx, &line.ring, line.code.multipliers());
        cx.invert_all(&mut duals);
        let mut factors = vec![S::ZERO; grid.slots()];
        message.iter().for_each(|i| factors[slot(i) as usize] = duals[*i as usize]);
        let mut syndromes = Matrix::zero(0, r);
        for position in &parities {
            let (slot, mut block) = (slot(position) as usize, vec![S::ZERO; 1 << levels]);
            block[slot % (1 << levels)] = duals[*position as usize];
            grid.butterflies.run(cx, 0..levels, slot >> levels, &mut block, true);
            syndromes.push_row(&block[block.len() - r..]);
        }
        let solution =
            syndromes.transposed(&cx).inverse(cx).expect("any r positions of a GRS code");
        let information = message.iter().map(slot).collect();
        Self { butterflies: grid.butterflies, levels, information, factors, solution }
    }

    /// From a row for each slot, of which the message's are set, to the parities.
    fn parities<'a>(&self, cx: Cx<S>, data: &'a mut [S], lanes: usize) -> &'a [S] {
        let (block_len, r) = (lanes << self.levels, self.solution.height());
        let (sums, others) = data.split_at_mut(block_len);
        let transform = |number: usize, block: &mut [S]| {
            cx.scale_rows(block, &self.factors[number << self.levels..][..1 << self.levels]);
            self.butterflies.run(cx, 0..self.levels, number, block, true);
        };
        transform(0, sums);
        let sums = &mut sums[block_len - r * lanes..];
        for number in 1..self.factors.len() >> self.levels {
            let block = &mut others[(number - 1) * block_len..][..block_len];
            transform(number, block);
            cx.add_slice(sums, &block[block_len - r * lanes..]);
        }
        let parities = &mut others[..r * lanes];
        parities.fill(S::ZERO);
        cx.add_matrix_product(parities, self.solution.entries(), sums, lanes);
        parities
    }

    /// The same for words that lie end to end, by [`map_in_one_pass`] if it can.
    fn in_one_pass(&self, cx: Cx<S>, messages: &[S], output: &mut [S]) -> bool {
        let blocks = BlockSums {
            slots: &self.information,
            factors: &self.factors,
            twiddles: self.butterflies.narrowest(self.levels),
            kept: self.solution.height(),
        };
        let (len, matrix) = (self.information.len(), self.solution.entries());
        map_in_one_pass(cx, &WordMap { len, blocks: Some(blocks), matrix }, messages, output)
    }

    /// The slots, and a block for the parities if there is no second one.
    fn rows(&self) -> usize {
        self.factors.len().max(2 << self.levels)
    }
}

impl<S: Symbol> ParityMap<S> for BySyndromes<S> {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let k = self.plain.information().len();
        let (count, r) = (messages.len() / k, self.plain.n() - k);
        let Some(transform) = self.transform_for(cx, messages) else {
            return self.plain.parities(cx, messages);
        };
        let mut parities = vec![S::ZERO; count * r];
        if transform.in_one_pass(cx, messages, &mut parities) {
            return parities;
        }
        let in_order: Vec<u32> = (0..r as u32).collect();
        in_lanes(cx, count, transform.rows(), |first, lanes, data| {
            cx.interleave(data, &transform.information, &messages[first * k..][..lanes * k]);
            let rows = transform.parities(cx, data, lanes);
            cx.deinterleave(rows, &in_order, &mut parities[first * r..][..lanes * r]);
        });
        parities
    }

    fn encode_in_one_pass(&self, cx: Cx<S>, messages: &[S], words: &mut [S]) -> bool {
        match self.transform_for(cx, messages) {
            Some(transform) => transform.in_one_pass(cx, messages, words),
            None => self.plain.encode_in_one_pass(cx, messages, words),
        }
    }

    fn parity_rows(&self, cx: Cx<S>, _: [usize; 2], rows: Rows<S>) {
        let Some(transform) = self.transform(cx) else {
            return self.plain.parity_rows(cx, rows);
        };
        let Rows { lanes, scratch, load, emit } = rows;
        for (index, &slot) in transform.information.iter().enumerate() {
            load(index, &mut scratch[slot as usize * lanes..][..lanes]);
        }
        emit(0, transform.parities(cx, scratch, lanes));
    }

    fn scratch_rows(&self, cx: Cx<S>, _: [usize; 2]) -> usize {
        self.transform(cx).map_or_else(|| self.plain.scratch_rows(cx), Transform::rows)
    }

    fn cost(&self, cx: Cx<S>, [_, redundancy]: [usize; 2]) -> f64 {
        match self.transform(cx) {
            Some(transform) => cost(cx, transform.factors.len(), redundancy, MOVES[1]),
            None => self.plain.cost(cx),
        }
    }

    fn table(&self, cx: Cx<S>, _: [usize; 2]) -> Matrix<S> {
        self.plain.table(cx)
    }

    fn method(&self) -> EncodingMethod {
        self.plain.method()
    }

    fn bytes(&self) -> usize {
        let transform = self.transform.get().and_then(Option::as_ref).map_or(0, |it| {
            2 * it.butterflies.bytes()
                + 4 * it.information.len()
                + size_of_val(it.solution.entries())
        });
        self.plain.bytes() + transform
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Work;
    use crate::algebra::code::CodeSpec;
    use crate::algebra::code::systematic::End;
    use crate::algebra::code::systematic::tests::reed_solomon;
    use crate::algebra::code::tests::{build, grs, scattered};
    use crate::algebra::testing::rng;

    fn check<S: Symbol>(spec: &CodeSpec) {
        let (code, work) = (build::<S>(spec), Work::unlimited());
        let (cx, line) = (code.cx(&work), code.construction.monomials().unwrap().clone());
        let plain = Form::from_generator(cx, code.generator_matrix(&work), End::First);
        let grid = AdditiveGrid::new(cx, &line.ring).unwrap();
        let transform = Lazy::default();
        transform.get_or_build(cx, |cx| Some(Transform::new(cx, &line, grid, plain.information())));
        let messages = cx.random_vector(600 * code.parameters.k, &mut rng(1));
        let (expected, map) =
            (plain.parities(cx, &messages), BySyndromes { plain, line, transform });
        assert_eq!(map.parities(cx, &messages), expected, "{spec:?}");
        let [mut got, mut words] = [(); 2].map(|()| vec![S::ZERO; 600 * code.parameters.n]);
        map.plain.merge(&messages, &expected, &mut words);
        assert!(!map.encode_in_one_pass(cx, &messages, &mut got) || got == words, "{spec:?}");
    }

    #[test]
    fn it_agrees_with_row_reduction() {
        check::<u8>(&reed_solomon(256, 255, 223, 1));
        check::<u8>(&reed_solomon(256, 204, 185, 0));
        check::<u8>(&reed_solomon(256, 255, 249, 112));
        check::<u8>(&reed_solomon(16, 15, 2, 5));
        check::<u8>(&scattered::<u8>(grs(64, 64, 21), 50, &mut rng(2)));
        check::<u16>(&reed_solomon(1024, 144, 114, 0));
    }
}
