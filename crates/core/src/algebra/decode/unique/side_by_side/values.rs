//! The zeros of the locators of a group of words, and the values of other functions at them.
//!
//! Functions stand side by side here, one for each word, with xⁱyʲ in row i·a + j.

use crate::algebra::Cx;
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::{Symbol, is_zero, zeros_among};

/// What a product of two runs costs for each symbol, and a transform for each place, in products
/// by a constant.
const ELEMENTWISE: usize = 12;
const TRANSFORM: usize = 30;

pub struct Zeros<'r, S> {
    ring: &'r dyn FunctionRing<S>,
    /// Those of each word, end to end.
    pub places: Vec<u32>,
    /// Where each word's begin, and where the last one's end.
    pub starts: Vec<usize>,
}

impl<'r, S: Symbol> Zeros<'r, S> {
    pub fn of(cx: Cx<S>, ring: &'r dyn FunctionRing<S>, locators: &[S], lanes: usize) -> Self {
        let values = ring.evaluate_lanes(cx, locators, lanes, 0);
        let ((runs, rest), mut last) = (values.as_chunks(), [S::ONE; 32]);
        last[..rest.len()].copy_from_slice(rest);
        let (mut found, mut starts) = (Vec::new(), vec![0; lanes + 2]);
        for (run, first) in runs.iter().chain([&last]).zip((0u32..).step_by(32)) {
            let mut mask = zeros_among(run);
            while mask != 0 {
                let at = first + mask.trailing_zeros();
                let (place, word) = (at / lanes as u32, at % lanes as u32);
                found.push((place, word));
                starts[word as usize + 2] += 1;
                mask &= mask - 1;
            }
        }
        // A sort by counting. Each word's next entry moves from its start to that of the next word.
        (2..starts.len()).for_each(|word| starts[word] += starts[word - 1]);
        let mut places = vec![0; found.len()];
        for (place, word) in found {
            let next = &mut starts[word as usize + 1];
            places[*next] = place;
            *next += 1;
        }
        starts.pop();
        Self { ring, places, starts }
    }

    /// What a table by place has at each zero.
    pub fn pick(&self, by_place: &[S]) -> Vec<S> {
        self.places.iter().map(|&place| by_place[place as usize]).collect()
    }

    /// The value of each word's function at each of its zeros.
    pub fn values(&self, cx: Cx<S>, functions: &[S]) -> Vec<S> {
        let (lanes, a, n) = (self.starts.len() - 1, self.ring.rank(), self.ring.x_values().len());
        let terms = functions.len() / lanes;
        let zeros = self.places.len() / lanes + cx.vector_len();
        let one_by_one = zeros * (terms + ELEMENTWISE * (a + terms / a));
        // A transform of few words has to fill its lanes with their parts.
        match one_by_one < n * if lanes < 16 { 4 * TRANSFORM } else { TRANSFORM } {
            true => self.by_powers(cx, functions),
            false => self.by_transform(cx, functions),
        }
    }

    fn by_transform(&self, cx: Cx<S>, functions: &[S]) -> Vec<S> {
        let lanes = self.starts.len() - 1;
        let everywhere = self.ring.evaluate_lanes(cx, functions, lanes, 0);
        let mut values = Vec::with_capacity(self.places.len());
        for (word, ends) in self.starts.windows(2).enumerate() {
            let places = self.places[ends[0]..ends[1]].iter();
            values.extend(places.map(|&place| everywhere[place as usize * lanes + word]));
        }
        values
    }

    /// A matrix times the powers of x gives the factor of each power of y, and Horner's rule the rest.
    fn by_powers(&self, cx: Cx<S>, functions: &[S]) -> Vec<S> {
        let (lanes, a, count) = (self.starts.len() - 1, self.ring.rank(), self.places.len());
        let (x_len, vector) = (functions.len() / (a * lanes), cx.vector_len());
        let has_term = |j: &usize| {
            functions.chunks_exact(a * lanes).any(|rows| !is_zero(&rows[j * lanes..][..lanes]))
        };
        let Some(y_len) = (0..a).rfind(has_term).map(|j| j + 1).filter(|_| count > 0) else {
            return vec![S::ZERO; count];
        };
        // A word's product takes whole vectors, which run on into the next word's zeros.
        let stride = count.next_multiple_of(vector) + vector;
        let _room = cx.reserve::<S>((x_len + 2 * y_len + 2) * stride, "a batch of words");
        let (_, ys) = self.ring.plane_model().expect("a C_ab curve");
        let [xs, ys] = [self.ring.x_values(), ys].map(|by_place| {
            let mut coordinates = self.pick(by_place);
            coordinates.resize(stride, S::ZERO);
            coordinates
        });
        let mut powers = vec![S::ZERO; x_len * stride];
        powers[..stride].fill(S::ONE);
        for i in 1..x_len {
            cx.check();
            let (lower, higher) = powers.split_at_mut(i * stride);
            cx.add_products(higher, &lower[(i - 1) * stride..], &xs);
        }
        let rows: Vec<u32> =
            (0..y_len).flat_map(|j| (0..x_len).map(move |i| (i * a + j) as u32)).collect();
        let mut matrices = vec![S::ZERO; lanes * rows.len()];
        cx.deinterleave(functions, &rows, &mut matrices);
        let (mut factors, mut product) = (vec![S::ZERO; y_len * stride], Vec::new());
        let offsets: Vec<usize> = (0..x_len).map(|i| i * stride).collect();
        for (ends, matrix) in self.starts.windows(2).zip(matrices.chunks_exact(rows.len())) {
            cx.check();
            let width = (ends[1] - ends[0]).next_multiple_of(vector);
            product.clear();
            product.resize(y_len * width, S::ZERO);
            cx.combine(&mut product, width, matrix, &powers[ends[0]..], &offsets);
            for j in 0..y_len {
                factors[j * stride + ends[0]..][..width]
                    .copy_from_slice(&product[j * width..][..width]);
            }
        }
        for j in (1..y_len).rev() {
            let (lower, higher) = factors.split_at_mut(j * stride);
            cx.add_products(&mut lower[(j - 1) * stride..], &higher[..stride], &ys);
        }
        factors.truncate(count);
        factors
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Work;
    use crate::algebra::code::tests::{build, hermitian};
    use crate::algebra::testing::rng;

    #[test]
    fn the_zeros_are_those_of_each_word_and_both_ways_give_the_same_values() {
        let (work, rng) = (Work::unlimited(), &mut rng(1));
        for (q, lanes) in [(4, 1), (5, 7), (8, 33)] {
            let code = build::<u8>(&hermitian(q, 20, None));
            let (cx, ring) = (code.cx(&work), code.evaluation.ring());
            let [locators, functions] =
                [3, 5].map(|x_len| cx.random_vector(x_len * ring.rank() * lanes, rng));
            let zeros = Zeros::of(cx, ring, &locators, lanes);
            let values = cx.transposed(&ring.evaluate_lanes(cx, &locators, lanes, 0), lanes);
            for (ends, values) in zeros.starts.windows(2).zip(values.chunks(code.parameters.n)) {
                let expected = (0..values.len() as u32).filter(|&at| values[at as usize] == 0);
                assert_eq!(zeros.places[ends[0]..ends[1]], expected.collect::<Vec<_>>());
            }
            assert_eq!(zeros.by_powers(cx, &functions), zeros.by_transform(cx, &functions));
        }
    }
}
