//! Power sums and zeros for many words at once in characteristic 2, by short additive FFTs.
//!
//! The points lie in a subspace, which is cut into cosets of T elements. A polynomial of T terms takes
//! log T layers on each, where a table takes T products a point. The inverse transforms of a word on
//! all the cosets add up to the top T terms of its interpolant, which fix its first T power sums
//! (Lin, Al-Naffouri and Han, "FFT Algorithm for Binary Extension Finite Fields and Its Application
//! to Reed–Solomon Codes").

use super::affine::{self, AffineSolver};
use super::differences::{self, Differences};
use crate::algebra::field::{Aligned, Symbol, zeros_among};
use crate::algebra::matrix::LANE_BYTES;
use crate::algebra::poly::transform::{AdditiveFft, Subspace};
use crate::algebra::{Cx, Lazy};

/// Rows are whole multiples of this many lanes, which fill the widest vector of two-byte symbols.
pub const LANE_STEP: usize = 32;
/// A stretch of rows this large takes all its layers in the first-level cache.
const STRETCH_BYTES: usize = 16 << 10;
/// The words' rows stay in the second-level cache, unless that leaves too few lanes.
const GROUP_BYTES: usize = 256 << 10;
/// Beyond this many power sums, the matrix that finishes them would outweigh the transforms.
pub(super) const MOST_SUMS: usize = 512;
/// A butterfly costs as much as this many terms of a sum of products.
const BUTTERFLY: f64 = 1.5;
const NO_POSITION: u32 = u32::MAX;

pub(super) struct Cosets<S> {
    fft: AdditiveFft<S>,
    /// The element of the subspace at each position, and the other way round.
    slots: Vec<u32>,
    positions: Vec<u32>,
    /// The uᵢ at each slot.
    duals: Vec<S>,
    /// From the sum of the inverse transforms to the syndrome polynomial: a row for each coefficient.
    finish: Vec<S>,
    redundancy: usize,
    differences: Lazy<Differences<S>>,
}

/// Where polynomials that stand side by side vanish.
pub struct Zeros {
    pub counts: Vec<usize>,
    /// Row j holds each lane's j-th position, or 0.
    pub positions: Vec<u32>,
}

/// A bit for each lane from `first` on that vanishes at a position.
#[derive(Clone, Copy, Default)]
struct Marks {
    mask: u32,
    first: u32,
    position: u32,
}

/// The elements of a subspace that holds these points.
pub(super) fn span<S: Symbol>(points: &[S]) -> usize {
    (points.iter().fold(0, |bits, point| bits | point.index()) + 1).next_power_of_two()
}

/// Rough nanoseconds a word, among so many, for the layers of `len` terms on that many elements.
pub(super) fn cost<S: Symbol>(cx: Cx<S>, words: usize, len: usize, span: usize) -> f64 {
    let each = 1.0 + BUTTERFLY * (len.max(1) as f64).log2() / 2.0;
    padding(words) * span as f64 * each * cx.symbol_cost()
}

fn padding(words: usize) -> f64 {
    words.next_multiple_of(2 * LANE_STEP) as f64 / words as f64
}

/// The same for their zeros: by solving, by differences and by those layers.
pub(super) fn search_costs<S: Symbol>(
    cx: Cx<S>,
    words: usize,
    len: usize,
    span: usize,
) -> [f64; 3] {
    let solving = if len <= affine::MOST_TERMS { affine::COST } else { f64::INFINITY };
    [solving, padding(words) * differences::cost(cx, len, span), cost(cx, words, len, span)]
}

impl<S: Symbol> Cosets<S> {
    pub fn new(cx: Cx<S>, points: &[S], inverse_duals: &[S], redundancy: usize) -> Self {
        let (size, len) = (span(points), redundancy.next_power_of_two());
        let sums = if len <= MOST_SUMS { redundancy } else { 0 };
        let _room =
            cx.reserve::<u32>(6 * cx.order() as usize + 3 * sums * len, "the syndrome tables");
        let basis = (0..size.ilog2()).map(|bit| S::new(1 << bit));
        let subspace = Subspace::spanned_by(&cx, basis, size).expect("as many as the basis spans");
        let (mut positions, mut duals) = (vec![NO_POSITION; size], vec![S::ZERO; size]);
        let mut slots = Vec::with_capacity(points.len());
        for (position, (&point, &inverse)) in points.iter().zip(inverse_duals).enumerate() {
            let slot = subspace.index_of(point).expect("a point of the span");
            (positions[slot], duals[slot]) = (position as u32, cx.inv(inverse));
            slots.push(slot as u32);
        }
        let fft = AdditiveFft::new(&cx, subspace, &[S::ZERO]);
        let mut finish = vec![S::ZERO; sums * len];
        if sums > 0 {
            // The word on the first coset whose inverse transform is a unit vector, in each lane.
            let mut words = vec![S::ZERO; len * len];
            words.iter_mut().step_by(len + 1).for_each(|entry| *entry = S::ONE);
            fft.layers(cx, len.ilog2() as usize, 0, &mut words, [len, len], false);
            let mut powers = vec![S::ONE; len];
            for row in finish.chunks_exact_mut(len).rev() {
                cx.check();
                cx.add_matrix_product(row, &powers, &words, len);
                cx.mul_slice(&mut powers, &fft.subspace().elements()[..len]);
            }
        }
        Self { fft, slots, positions, duals, finish, redundancy, differences: Lazy::default() }
    }

    pub fn bytes(&self) -> usize {
        let symbols = (self.duals.len() + self.finish.len()) * size_of::<S>();
        let differences = self.differences.get().map_or(0, Differences::bytes);
        self.fft.bytes() + symbols + differences + 4 * (self.slots.len() + self.positions.len())
    }

    /// The rows of a stretch: whole cosets of 2^`levels`.
    fn stretch(&self, levels: usize, lanes: usize) -> usize {
        let rows = (STRETCH_BYTES / size_of::<S>()).div_ceil(lanes).next_power_of_two();
        rows.max(1 << levels).min(self.positions.len())
    }

    /// The `r` coefficients of each word's syndrome polynomial, end to end.
    pub fn syndromes(&self, cx: Cx<S>, words: &[S], r: usize) -> Vec<S> {
        let (n, size, len) = (self.slots.len(), self.positions.len(), r.next_power_of_two());
        let (count, levels) = (words.len() / n, len.ilog2() as usize);
        let most = (GROUP_BYTES / size).clamp(LANE_BYTES / 2, LANE_BYTES) / size_of::<S>();
        let most = most.min(count);
        let _room = cx.reserve::<S>((size + 2 * r) * most, "a batch of words");
        let (mut buffer, mut syndromes) = (Aligned::zeros(size * most), vec![S::ZERO; count * r]);
        for first in (0..count).step_by(most) {
            let is_used = first > 0;
            // The last group overlaps the one before it, if that fills its vectors.
            let lanes = most.min((count - first).next_multiple_of(LANE_STEP));
            let (first, rows) = (first.min(count - lanes), &mut buffer[..size * lanes]);
            cx.interleave(rows, &self.slots, &words[first * n..][..lanes * n]);
            let stretch = self.stretch(levels, lanes);
            let mut sums = vec![S::ZERO; len * lanes];
            for (i, rows) in rows.chunks_exact_mut(stretch * lanes).enumerate() {
                for (row, &dual) in rows.chunks_exact_mut(lanes).zip(&self.duals[i * stretch..]) {
                    if !dual.is_zero() {
                        cx.scale(row, dual);
                    } else if is_used {
                        row.fill(S::ZERO);
                    }
                }
                self.fft.layers(cx, levels, i * stretch / len, rows, [len, lanes], true);
                rows.chunks_exact(len * lanes).for_each(|coset| cx.add_slice(&mut sums, coset));
            }
            let mut finished = vec![S::ZERO; r * lanes];
            cx.add_matrix_product(&mut finished, &self.finish, &sums, lanes);
            cx.transpose(&mut syndromes[first * r..][..lanes * r], &finished, lanes);
        }
        syndromes
    }

    /// Those of polynomials that are not zero, with a row for each power of x up to r at most.
    /// `lanes` is a multiple of [`LANE_STEP`].
    pub fn zeros(&self, cx: Cx<S>, polys: &[S], lanes: usize) -> Zeros {
        let (len, span) = (polys.len() / lanes, self.positions.len());
        let mut zeros = Zeros { counts: vec![0; lanes], positions: vec![0; polys.len() - lanes] };
        let mut found = |lane: usize, x: S| {
            let slot = self.fft.subspace().index_of(x).expect("an element of the span");
            if self.positions[slot] != NO_POSITION {
                zeros.push(lane, self.positions[slot]);
            }
        };
        let [solving, walking, transforming] = search_costs(cx, lanes, len, span);
        if solving < walking.min(transforming) {
            let solver = AffineSolver::new(cx.field, span.ilog2());
            for lane in 0..lanes {
                let term = |i: usize| polys.get(i * lanes + lane).copied().unwrap_or_default();
                solver.zeros(std::array::from_fn(term), |x| found(lane, x));
            }
        } else if const { size_of::<S>() == 2 } && walking < transforming {
            let build = |cx: Cx<S>| Differences::new(cx, span, self.redundancy + 1);
            self.differences.get_or_build(cx, build).zeros(cx, polys, lanes, found);
        } else {
            self.zeros_by_layers(cx, polys, &mut zeros);
        }
        zeros
    }

    fn zeros_by_layers(&self, cx: Cx<S>, polys: &[S], zeros: &mut Zeros) {
        let (lanes, len) = (zeros.counts.len(), polys.len() / zeros.counts.len());
        let mut expanded = polys.to_vec();
        expanded.resize(len.next_power_of_two() * lanes, S::ZERO);
        let all_levels = len.next_power_of_two().ilog2() as usize;
        self.fft.expand(cx, all_levels, &mut expanded, lanes, false);
        // A few terms beyond a power of two are a constant's multiples on each smaller coset.
        let levels = all_levels - usize::from(4 * len <= 3 << all_levels);
        let (low, rest) = expanded.split_at(lanes << levels);
        let excess = &rest[..polys.len().saturating_sub(low.len())];

        let stretch = self.stretch(levels, lanes);
        let (mut values, mut marks) = (Aligned::zeros(stretch * lanes), Vec::new());
        for (i, positions) in self.positions.chunks_exact(stretch).enumerate() {
            let first = (i * stretch) >> levels;
            for (coset, rows) in (first..).zip(values.chunks_exact_mut(low.len())) {
                rows.copy_from_slice(low);
                if !excess.is_empty() {
                    let twiddle = self.fft.twiddles(levels)[coset / 2];
                    cx.add_scaled(rows, S::new(twiddle.get() ^ (coset as u32 & 1)), excess);
                }
            }
            self.fft.layers(cx, levels, first, &mut values, [1 << levels, lanes], false);
            zeros.note(&values, positions, &mut marks);
        }
    }
}

impl Zeros {
    #[inline]
    fn push(&mut self, lane: usize, position: u32) {
        self.positions[self.counts[lane] * self.counts.len() + lane] = position;
        self.counts[lane] += 1;
    }

    /// Takes a row of values for each of `positions`.
    fn note<S: Symbol>(&mut self, values: &[S], positions: &[u32], marks: &mut Vec<Marks>) {
        // Neither the points among the slots nor the zeros follow a pattern, so all the lists grow
        // and shrink with no branch.
        let (lanes, mut rows, mut live) = (self.counts.len(), [0; 64], 0);
        marks.resize(values.len() / LANE_STEP, Marks::default());
        for (values, positions) in values.chunks(64 * lanes).zip(positions.chunks(64)) {
            let mut count = 0;
            for (row, &position) in positions.iter().enumerate() {
                rows[count % 64] = row;
                count += usize::from(position != NO_POSITION);
            }
            for &row in &rows[..count] {
                let blocks = values[row * lanes..][..lanes].as_chunks::<LANE_STEP>().0;
                for (block, values) in blocks.iter().enumerate() {
                    let (mask, first) = (zeros_among(values), (block * LANE_STEP) as u32);
                    marks[live] = Marks { mask, first, position: positions[row] };
                    live += usize::from(mask != 0);
                }
            }
        }
        while live > 0 {
            for i in 0..std::mem::take(&mut live) {
                let Marks { mask, first, position } = marks[i];
                self.push((first + mask.trailing_zeros()) as usize, position);
                marks[live] = Marks { mask: mask & (mask - 1), first, position };
                live += usize::from(mask & (mask - 1) != 0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::Poly;
    use crate::algebra::testing::{distinct_elements, in_field, random_positions};

    fn check<S: Symbol>(order: u64, n: usize, r: usize, count: usize) {
        in_field::<S>(order, |cx, rng| {
            // Every other shape has its points in a smaller subspace, with 0 among them.
            let points = match r % 2 {
                0 => distinct_elements(&cx, n, rng),
                _ => cx.elements().take(n).collect(),
            };
            let inverses: Vec<S> = (0..n).map(|_| cx.random_nonzero(rng)).collect();
            let (cosets, words) =
                (Cosets::new(cx, &points, &inverses, r), cx.random_vector(count * n, rng));
            let mut expected = Vec::new();
            for word in words.chunks(n) {
                let mut terms: Vec<S> =
                    word.iter().zip(&inverses).map(|(&c, &v)| cx.div(c, v)).collect();
                let start = expected.len();
                for _ in 0..r {
                    expected.insert(start, cx.dot(&terms, &vec![S::ONE; n]));
                    cx.mul_slice(&mut terms, &points);
                }
            }
            assert_eq!(cosets.syndromes(cx, &words, r), expected, "{n} points of {order}");

            let mut roots: Vec<_> =
                (0..64).map(|lane| random_positions(n, lane % (r + 1), rng)).collect();
            let poly = |roots: &Vec<usize>| {
                Poly::from_roots(cx, &roots.iter().map(|&at| points[at]).collect::<Vec<_>>())
                    .padded(r + 1)
            };
            let polys: Vec<S> = roots.iter().flat_map(poly).collect();
            let zeros = cosets.zeros(cx, &cx.transposed(&polys, r + 1), 64);
            for (lane, roots) in roots.iter_mut().enumerate() {
                let found = zeros.positions.iter().skip(lane).step_by(64).take(zeros.counts[lane]);
                let mut found: Vec<usize> = found.map(|&at| at as usize).collect();
                found.sort_unstable();
                roots.sort_unstable();
                assert_eq!(found, *roots, "{n} points of {order}");
            }
        });
    }

    #[test]
    fn sums_and_zeros_are_those_of_the_definitions() {
        for (order, n, r, count) in
            [(2, 2, 1, 33), (16, 16, 15, 32), (64, 20, 5, 70), (256, 204, 16, 300)]
        {
            check::<u8>(order, n, r, count);
        }
        for (order, n, r, count) in
            [(1024, 544, 30, 140), (4096, 300, 41, 33), (16384, 100, 4, 65), (512, 90, 70, 32)]
        {
            check::<u16>(order, n, r, count);
        }
    }
}
