//! Evaluation and interpolation on any curve as two passes: one in x for each coordinate, and one
//! on each fibre of x, by the values of the basis there (Solomatov, "Computational Aspects of
//! Algebraic Geometry Codes", Algorithm 13, and its inverse).
//!
//! `basis` has a row of values for each place. Functions and values stand in lanes.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Domain;

pub struct Fibres<S> {
    rank: usize,
    /// The distinct values of x.
    domain: Domain<S>,
    /// The places, fibre after fibre, and where each fibre starts and the last one ends.
    places: Vec<u32>,
    starts: Vec<u32>,
}

impl<S: Symbol> Fibres<S> {
    /// There must be a place.
    pub fn new(cx: Cx<S>, xs: &[S], rank: usize) -> Self {
        let _room = cx.reserve::<u32>(5 * xs.len(), "a plan for the places");
        let mut places: Vec<u32> = (0..xs.len() as u32).collect();
        places.sort_by_key(|&place| xs[place as usize]);
        let (mut distinct, mut starts) = (Vec::new(), vec![0]);
        for fibre in places.chunk_by(|&a, &b| xs[a as usize] == xs[b as usize]) {
            starts.push(starts[distinct.len()] + fibre.len() as u32);
            distinct.push(xs[fibre[0] as usize]);
        }
        Self { rank, domain: Domain::new(cx, distinct), places, starts }
    }

    pub fn bytes(&self) -> usize {
        self.domain.bytes() + 4 * (self.places.len() + self.starts.len())
    }

    fn fibres(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.places[ends[0] as usize..ends[1] as usize])
    }

    pub fn evaluate(&self, cx: Cx<S>, basis: &[S], functions: &[S], lanes: usize) -> Vec<S> {
        let (rank, row) = (self.rank, self.rank * lanes);
        let _room =
            cx.reserve::<S>(self.starts.len() * row + self.places.len() * lanes, "an evaluation");
        let coordinates = self.domain.evaluate_lanes(cx, functions, row);
        let offsets: Vec<usize> = (0..row).step_by(lanes).collect();
        let mut values = vec![S::ZERO; self.places.len() * lanes];
        for (fibre, coordinates) in self.fibres().zip(coordinates.chunks_exact(row)) {
            cx.check();
            for place in fibre.iter().map(|&place| place as usize) {
                let basis = &basis[place * rank..][..rank];
                match &mut values[place * lanes..][..lanes] {
                    [value] => *value = cx.dot(basis, coordinates),
                    values => cx.combine(values, lanes, basis, coordinates, &offsets),
                }
            }
        }
        values
    }

    /// For each fibre, the matrix that takes its values to coordinates, with a row for each
    /// coordinate. The basis takes any values on a fibre, by the Chinese remainder theorem.
    pub fn inverses(&self, cx: Cx<S>, basis: &[S]) -> Vec<S> {
        let rank = self.rank;
        let _room = cx.reserve::<S>(basis.len(), "the values of an Apéry basis");
        let mut inverses = vec![S::ZERO; basis.len()];
        for (fibre, &start) in self.fibres().zip(&self.starts) {
            let mut system = Matrix::zero(fibre.len(), rank + fibre.len());
            for (i, &place) in fibre.iter().enumerate() {
                system.row_mut(i)[..rank].copy_from_slice(&basis[place as usize * rank..][..rank]);
                system.row_mut(i)[rank + i] = S::ONE;
            }
            for (pivot, row) in system.row_reduce(cx).into_iter().zip(system.rows()) {
                inverses[start as usize * rank + pivot * fibre.len()..][..fibre.len()]
                    .copy_from_slice(&row[rank..]);
            }
        }
        inverses
    }

    /// Functions with these values, of degree in x below the number of fibres.
    pub fn interpolate(&self, cx: Cx<S>, inverses: &[S], values: &[S], lanes: usize) -> Vec<S> {
        let (rank, row) = (self.rank, self.rank * lanes);
        let _room = cx.reserve::<S>(self.starts.len() * row, "an interpolation");
        let mut coordinates = vec![S::ZERO; self.domain.points().len() * row];
        let (mut offsets, mut column) = (Vec::new(), Vec::new());
        let fibres = self.fibres().zip(&self.starts);
        for ((fibre, &start), coordinates) in fibres.zip(coordinates.chunks_exact_mut(row)) {
            cx.check();
            let inverse = &inverses[start as usize * rank..][..fibre.len() * rank];
            offsets.clear();
            offsets.extend(fibre.iter().map(|&place| place as usize * lanes));
            if lanes > 1 {
                cx.combine(coordinates, lanes, inverse, values, &offsets);
                continue;
            }
            column.clear();
            column.extend(offsets.iter().map(|&place| values[place]));
            for (coordinate, weights) in coordinates.iter_mut().zip(inverse.chunks(fibre.len())) {
                *coordinate = cx.dot(weights, &column);
            }
        }
        self.domain.interpolate_lanes(cx, &coordinates, row)
    }
}
