//! Vectors over F[x] in lanes, so that a multiplication table is a few long slices.

use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::{Modulus, Poly, multiply_lanes, trimmed};

/// Changes of basis have entries this short, mostly zero, and are best applied term by term.
const SHORT_LEN: usize = 4;

/// Coefficient `a` of entry `i` stands at `a · width + i`. The top row is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vector<S> {
    width: usize,
    data: Vec<S>,
}

impl<S: Symbol> Vector<S> {
    pub fn new(width: usize, mut data: Vec<S>) -> Self {
        data.resize(trimmed(&data).len().next_multiple_of(width), S::ZERO);
        Self { width, data }
    }

    pub fn zero(width: usize) -> Self {
        Self::new(width, Vec::new())
    }

    /// `entry` at `position`, and zeros.
    pub fn single(width: usize, position: usize, entry: &[S]) -> Self {
        Self::from_entries(width, [(position, entry)])
    }

    pub fn from_polys(entries: &[Poly<S>]) -> Self {
        Self::from_entries(entries.len(), entries.iter().map(|e| &e[..]).enumerate())
    }

    pub fn from_entries<'e>(
        width: usize,
        entries: impl IntoIterator<Item = (usize, &'e [S])>,
    ) -> Self {
        let mut data = Vec::new();
        for (position, entry) in entries {
            data.resize(data.len().max(entry.len() * width), S::ZERO);
            for (row, &c) in data.chunks_exact_mut(width).zip(entry) {
                row[position] = c;
            }
        }
        Self::new(width, data)
    }

    pub fn entry(&self, position: usize) -> Poly<S> {
        Poly::new(self.rows().map(|row| row[position]).collect())
    }

    pub fn to_polys(&self) -> Vec<Poly<S>> {
        (0..self.width).map(|i| self.entry(i)).collect()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn data(&self) -> &[S] {
        &self.data
    }

    /// The coefficients of each power of x.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, S> {
        self.data.chunks_exact(self.width)
    }

    /// The length of the longest entry.
    pub fn len(&self) -> usize {
        self.data.len() / self.width
    }

    pub fn is_zero(&self) -> bool {
        self.data.is_empty()
    }

    /// The greatest degree plus weight, and the last position that attains it.
    pub fn leading(&self, weights: &[i64]) -> Option<(i64, usize)> {
        let degree = |i: usize| self.rows().rposition(|row| !row[i].is_zero());
        (0..weights.len()).filter_map(|i| Some((degree(i)? as i64 + weights[i], i))).max()
    }

    /// self + c·x^shift·other
    pub fn plus(mut self, field: &Field<S>, c: S, shift: usize, other: &Self) -> Self {
        let start = shift * self.width;
        let len = self.data.len().max(start + other.data.len());
        self.data.resize(len, S::ZERO);
        field.add_scaled(&mut self.data[start..], c, &other.data);
        Self::new(self.width, self.data)
    }

    pub fn times(&self, cx: Cx<S>, factor: &[S]) -> Self {
        Self::single(1, 0, factor).apply(cx, std::slice::from_ref(self))
    }

    /// self × matrix
    pub fn apply(&self, cx: Cx<S>, matrix: &[Self]) -> Self {
        product(cx, std::slice::from_ref(self), matrix).swap_remove(0)
    }

    pub fn div_rem(&self, cx: Cx<S>, divisor: &Modulus<S>) -> (Self, Self) {
        let mut data = self.data.clone();
        divisor.divide_lanes(cx, &mut data, self.width);
        let quotient = data.split_off(data.len().min(divisor.degree() * self.width));
        (Self::new(self.width, quotient), Self::new(self.width, data))
    }

    pub fn rem(&self, cx: Cx<S>, divisor: &Modulus<S>) -> Self {
        self.div_rem(cx, divisor).1
    }

    /// Each entry reversed at its formal degree: x^degree·entry(1/x).
    pub fn reversed(&self, degree: impl Fn(usize) -> i64) -> Self {
        let mut data = Vec::new();
        for (a, row) in self.rows().enumerate() {
            for (i, &c) in row.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
                let power = usize::try_from(degree(i) - a as i64).expect("a degree bound");
                data.resize(data.len().max((power + 1) * self.width), S::ZERO);
                data[power * self.width + i] = c;
            }
        }
        Self::new(self.width, data)
    }

    /// Cuts it into vectors of this width.
    pub fn split(&self, width: usize) -> Vec<Self> {
        let part = |start: usize| {
            let mut data = Vec::with_capacity(self.len() * width);
            self.rows().for_each(|row| data.extend_from_slice(&row[start..][..width]));
            Self::new(width, data)
        };
        (0..self.width).step_by(width).map(part).collect()
    }

    /// Undoes [`Vector::split`].
    pub fn join(parts: &[Self]) -> Self {
        let (width, whole) = (parts[0].width, parts[0].width * parts.len());
        let mut data = vec![S::ZERO; longest(parts) * whole];
        for (i, part) in parts.iter().enumerate() {
            for (to, from) in data.chunks_exact_mut(whole).zip(part.rows()) {
                to[i * width..][..width].copy_from_slice(from);
            }
        }
        Self::new(whole, data)
    }
}

/// The length of a matrix's longest entry.
pub fn longest<S: Symbol>(matrix: &[Vector<S>]) -> usize {
    matrix.iter().map(Vector::len).max().unwrap_or(0)
}

pub fn bytes<S: Symbol>(matrix: &[Vector<S>]) -> usize {
    matrix.iter().map(|row| size_of_val(row.data())).sum()
}

/// The diagonal matrix with this entry.
pub fn diagonal<S: Symbol>(size: usize, entry: &[S]) -> Vec<Vector<S>> {
    (0..size).map(|i| Vector::single(size, i, entry)).collect()
}

/// The product of matrices given by rows.
pub fn product<S: Symbol>(cx: Cx<S>, left: &[Vector<S>], right: &[Vector<S>]) -> Vec<Vector<S>> {
    let (width, len) = (right[0].width, longest(left) + longest(right));
    let _room = cx.reserve::<S>(left.len() * width * len, "a product of functions");
    if longest(left) > SHORT_LEN {
        let left: Vec<Poly<S>> = left.iter().flat_map(Vector::to_polys).collect();
        let left: Vec<&[S]> = left.iter().map(|entry| &entry[..]).collect();
        let right: Vec<&[S]> = right.iter().map(Vector::data).collect();
        let rows = multiply_lanes(cx, &left, &right, width).into_iter();
        return rows.map(|row| Vector::new(width, row)).collect();
    }
    let combination = |factors: &Vector<S>| {
        cx.check();
        let mut data = vec![S::ZERO; len * width];
        for (a, row) in factors.rows().enumerate() {
            for (&c, vector) in row.iter().zip(right) {
                cx.add_scaled(&mut data[a * width..], c, &vector.data);
            }
        }
        Vector::new(width, data)
    };
    left.iter().map(combination).collect()
}

/// Exchanges rows and columns, with `block` neighbouring columns to each new row's share: entry
/// (i, j·block + k) goes to (j, k·rows + i). With blocks of 1 it is the transpose.
pub fn rotated<S: Symbol>(cx: Cx<S>, matrix: &[Vector<S>], block: usize) -> Vec<Vector<S>> {
    let (whole, width) = (matrix[0].width, block * matrix.len());
    let mut result = vec![Vec::new(); whole / block];
    for coefficients in Vector::join(matrix).rows() {
        cx.check();
        let transpose = cx.transposed(coefficients, whole);
        for (row, share) in result.iter_mut().zip(transpose.chunks_exact(width)) {
            row.extend_from_slice(share);
        }
    }
    let rows = result.into_iter();
    rows.map(|row| Vector::new(width, row)).collect()
}

/// `f` times each function of a basis, given a table whose row i holds the coordinates of all the
/// products with f's i-th basis function, one after another.
pub fn multiples<S: Symbol>(cx: Cx<S>, f: &Vector<S>, table: &[Vector<S>]) -> Vec<Vector<S>> {
    f.apply(cx, table).split(f.width)
}
