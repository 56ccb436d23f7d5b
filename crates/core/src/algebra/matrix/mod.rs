//! Dense linear algebra over a field. Vectors are rows unless a method says otherwise.

mod bits;
mod four_russians;
mod linear_map;

pub use bits::{BitMatrix, bit_plane};
pub use linear_map::{LANE_BYTES, LinearMap, map_in_one_pass};

use super::Cx;
use super::field::{Field, Symbol};

/// Pivots that are cleared from the other rows in one pass, with the sums in registers.
const PANEL: usize = 32;

/// Row-major. Callers reserve the memory of a large one before they make it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix<S> {
    height: usize,
    width: usize,
    entries: Vec<S>,
}

impl<S: Symbol> Matrix<S> {
    pub fn new(height: usize, width: usize, entries: Vec<S>) -> Self {
        assert_eq!(entries.len(), height * width);
        Self { height, width, entries }
    }

    pub fn zero(height: usize, width: usize) -> Self {
        Self::new(height, width, vec![S::ZERO; height * width])
    }

    pub fn identity(size: usize) -> Self {
        let mut identity = Self::zero(size, size);
        identity.entries.iter_mut().step_by(size + 1).for_each(|entry| *entry = S::ONE);
        identity
    }

    /// Short rows are padded with zeros.
    pub fn from_rows(width: usize, rows: impl IntoIterator<Item = impl AsRef<[S]>>) -> Self {
        let mut matrix = Self::zero(0, width);
        rows.into_iter().for_each(|row| matrix.push_row(row.as_ref()));
        matrix
    }

    /// The matrix of a map that takes a batch of vectors, end to end, to their images.
    pub fn of_linear_map(
        cx: Cx<S>,
        [height, width]: [usize; 2],
        map: impl Fn(&[S], &mut [S]),
    ) -> Self {
        let (mut matrix, group) =
            (Self::zero(height, width), ((1 << 18) / height.max(1)).clamp(1, 64));
        for (first, images) in
            (0..).step_by(group).zip(matrix.entries.chunks_mut(group * width.max(1)))
        {
            cx.check();
            let mut units = vec![S::ZERO; images.len() / width * height];
            units[first..].iter_mut().step_by(height + 1).for_each(|entry| *entry = S::ONE);
            map(&units, images);
        }
        matrix
    }

    pub fn push_row(&mut self, row: &[S]) {
        assert!(row.len() <= self.width);
        self.height += 1;
        self.entries.extend_from_slice(row);
        self.entries.resize(self.height * self.width, S::ZERO);
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn entries(&self) -> &[S] {
        &self.entries
    }

    pub fn into_entries(self) -> Vec<S> {
        self.entries
    }

    pub fn row(&self, i: usize) -> &[S] {
        &self.entries[i * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [S] {
        &mut self.entries[i * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[S]> + ExactSizeIterator {
        (0..self.height).map(|i| self.row(i))
    }

    pub fn transposed(&self, field: &Field<S>) -> Self {
        Self::new(self.width, self.height, field.transposed(&self.entries, self.width))
    }

    /// vector × self
    pub fn apply(&self, field: &Field<S>, vector: &[S]) -> Vec<S> {
        let mut image = vec![S::ZERO; self.width];
        field.add_matrix_product(&mut image, vector, &self.entries, self.width);
        image
    }

    pub fn mul(&self, cx: Cx<S>, other: &Self) -> Self {
        assert_eq!(self.width, other.height);
        let mut product = Self::zero(self.height, other.width);
        let rows = ((1 << 24) / other.entries.len().max(1)).max(1);
        let left = self.entries.chunks((rows * self.width).max(1));
        for (dst, left) in product.entries.chunks_mut((rows * other.width).max(1)).zip(left) {
            cx.check();
            cx.add_matrix_product(dst, left, &other.entries, other.width);
        }
        product
    }

    /// Brings it to reduced row echelon form, drops the zero rows, and returns the pivot columns.
    pub fn row_reduce(&mut self, cx: Cx<S>) -> Vec<usize> {
        let width = self.width;
        // Each pivot's column and row. A panel's rows are reduced among themselves as they are found.
        let (mut pivots, mut zero_rows) = (Vec::new(), 0);
        let (mut panel, mut columns, mut factors) = (Vec::new(), Vec::new(), Vec::new());
        let offsets: [usize; PANEL] = std::array::from_fn(|i| i * width);
        let (vector, minus_one) = (cx.vector_len(), cx.neg(S::ONE));
        // Where to start on a row that is zero before `first`: whole vectors are the quickest.
        let start = |first: usize| width.saturating_sub((width - first).next_multiple_of(vector));
        let mut clear = |row: &mut [S], panel: &[S], columns: &[usize], from: usize| {
            factors.clear();
            factors.extend(columns.iter().map(|&column| row[column]));
            cx.scale(&mut factors, minus_one);
            let (panel, offsets) =
                (panel.get(from..).unwrap_or_default(), &offsets[..columns.len()]);
            cx.combine(&mut row[from..], width - from, &factors, panel, offsets);
        };
        let mut from = width;
        for i in 0..self.height {
            cx.check();
            let row = self.row_mut(i);
            clear(row, &panel, &columns, from);
            if let Some(column) = row.iter().position(|c| !c.is_zero()) {
                let (unit, own) = (cx.inv(row[column]), start(column));
                cx.scale(&mut row[own..], unit);
                from = from.min(own);
                for earlier in panel.chunks_exact_mut(width) {
                    let factor = cx.neg(earlier[column]);
                    cx.add_scaled(&mut earlier[own..], factor, &row[own..]);
                }
                panel.extend_from_slice(row);
                columns.push(column);
                pivots.push((column, i));
            } else {
                zero_rows += 1;
            }
            if columns.len() == PANEL || i + 1 == self.height {
                for other in 0..self.height {
                    cx.check();
                    clear(self.row_mut(other), &panel, &columns, from);
                }
                for (&(_, i), row) in
                    pivots[pivots.len() - columns.len()..].iter().zip(panel.chunks(width.max(1)))
                {
                    self.row_mut(i).copy_from_slice(row);
                }
                panel.clear();
                columns.clear();
                from = width;
            }
        }
        if zero_rows > 0 || !pivots.is_sorted() {
            let _room = cx.reserve::<S>(pivots.len() * width, "a row reduction");
            pivots.sort_unstable();
            *self = Self::from_rows(width, pivots.iter().map(|&(_, i)| self.row(i)));
        }
        pivots.into_iter().map(|(column, _)| column).collect()
    }

    pub fn rank(&self, cx: Cx<S>) -> usize {
        self.clone().row_reduce(cx).len()
    }

    /// A basis of the v with self × vᵀ = 0, one for each column without a pivot, which is its last.
    pub fn kernel(mut self, cx: Cx<S>) -> Self {
        let pivots = self.row_reduce(cx);
        let _room = cx.reserve::<S>((self.width - pivots.len()) * self.width, "a kernel");
        let mut kernel = Self::zero(self.width - pivots.len(), self.width);
        for (i, free) in
            (0..self.width).filter(|column| pivots.binary_search(column).is_err()).enumerate()
        {
            cx.check();
            let vector = kernel.row_mut(i);
            vector[free] = S::ONE;
            pivots
                .iter()
                .zip(self.rows())
                .for_each(|(&pivot, row)| vector[pivot] = cx.neg(row[free]));
        }
        kernel
    }

    /// A basis of the v with v × self = 0.
    pub fn left_kernel(&self, cx: Cx<S>) -> Self {
        self.transposed(&cx).kernel(cx)
    }

    /// Some v with v × self = target.
    pub fn solve(&self, cx: Cx<S>, target: &[S]) -> Option<Vec<S>> {
        let mut system = self.clone();
        system.push_row(target);
        let mut system = system.transposed(&cx);
        let pivots = system.row_reduce(cx);
        let mut solution = vec![S::ZERO; self.height];
        for (pivot, row) in pivots.into_iter().zip(system.rows()) {
            *solution.get_mut(pivot)? = row[self.height];
        }
        Some(solution)
    }

    /// The inverse of a square matrix.
    pub fn inverse(&self, cx: Cx<S>) -> Option<Self> {
        let (size, identity) = (self.width, Self::identity(self.width));
        let mut both = Self::from_rows(
            2 * size,
            self.rows().zip(identity.rows()).map(|(a, b)| [a, b].concat()),
        );
        let invertible = both.row_reduce(cx).into_iter().eq(0..size);
        invertible.then(|| Self::from_rows(size, both.rows().map(|row| &row[size..])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::testing::{TestRng, in_each_field};

    #[test]
    fn elimination_finds_ranks_kernels_and_solutions() {
        fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
            for (height, rank, width) in [(0, 0, 3), (3, 0, 0), (4, 4, 4), (9, 3, 5), (90, 70, 100)]
            {
                let mut random = |height, width| {
                    Matrix::new(height, width, cx.random_vector(height * width, rng))
                };
                let matrix = random(height, rank).mul(cx, &random(rank, width));
                let mut reduced = matrix.clone();
                let pivots = reduced.row_reduce(cx);
                assert!(pivots.len() <= rank && pivots.is_sorted());
                for (i, row) in reduced.rows().enumerate() {
                    assert_eq!(row.iter().position(|c| !c.is_zero()), Some(pivots[i]));
                    assert!(
                        pivots
                            .iter()
                            .enumerate()
                            .all(|(j, &pivot)| row[pivot] == S::new((i == j).into()))
                    );
                }
                let kernel = matrix.clone().kernel(cx);
                assert_eq!(
                    matrix.mul(cx, &kernel.transposed(&cx)),
                    Matrix::zero(height, width - pivots.len())
                );
                let target = matrix.apply(&cx, random(1, height).entries());
                assert_eq!(matrix.apply(&cx, &matrix.solve(cx, &target).unwrap()), target);
                if height == width {
                    let product = matrix.inverse(cx).map(|inverse| inverse.mul(cx, &matrix));
                    assert_eq!(product, (pivots.len() == width).then(|| Matrix::identity(width)));
                }
            }
        }
        in_each_field!(check);
    }
}
