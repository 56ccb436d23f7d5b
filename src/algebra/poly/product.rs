//! Products of polynomials and of matrices of them.
//!
//! There is one routine, on a left matrix of polynomials and a right one whose columns are lanes.
//! It takes the cheapest of three methods: term by term; a transform in x^L, whose values are
//! residues of length L, so that short rows still fill a vector and small fields never run out of
//! points; or the same over the integers. The last two are in `residues` and `lift`.

use super::transform::Transform;
use super::{Poly, lift, padded_rows, residues};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

/// Terms of the left factor that one pass of the schoolbook product takes.
const PASS: usize = 32;
/// Nanoseconds to fetch one constant of a sum of products.
const TERM_COST: f64 = 0.7;

/// The sizes of a product: `rows × inner` times `inner × lanes`, with entries this long at most.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub rows: usize,
    pub inner: usize,
    pub lanes: usize,
    pub left_len: usize,
    pub right_len: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum ProductMethod {
    Schoolbook,
    Transform { levels: usize, residue: usize },
    Lift,
}

impl Shape {
    pub fn len(self) -> usize {
        self.left_len + self.right_len - 1
    }

    /// The polynomials in both factors and the product.
    pub fn entries(self) -> usize {
        self.rows * self.inner + (self.rows + self.inner) * self.lanes
    }

    /// The cheapest method, and its nanoseconds.
    pub fn plan<S: Symbol>(self, field: &Field<S>, may_lift: bool) -> (ProductMethod, f64) {
        let (symbol, vector) = (field.symbol_cost(), if size_of::<S>() == 1 { 64 } else { 32 });
        let terms = |count: usize, len: usize| {
            let width = (len * self.lanes).next_multiple_of(vector);
            (self.rows * self.inner) as f64 * count as f64 * (TERM_COST + symbol * width as f64)
        };
        let schoolbook = terms(self.left_len, self.right_len + PASS.min(self.left_len) - 1);
        let mut best = (ProductMethod::Schoolbook, schoolbook);
        if schoolbook < 1000.0 {
            return best;
        }
        let (radix, most) = Transform::shape(field);
        for levels in 1..=most {
            let points = radix.pow(levels as u32);
            let mut residue = self.len().div_ceil(points);
            // Whole vectors, as the ends of rows are slow.
            while !(residue * self.lanes).is_multiple_of(16) && residue * self.lanes < 256 {
                residue += 1;
            }
            let visited = Transform::points(field, levels, self.len().div_ceil(residue));
            // A truncated transform still passes over the points that it leaves out.
            let transforms = (self.entries() * residue) as f64
                * (0.15 * (points + visited) as f64
                    + symbol * Transform::passes(field, levels) * visited as f64);
            let calls = (40 + 4 * (levels * radix + self.rows + self.inner)) as f64;
            // Residues of one symbol are moved by a transpose, and others one at a time.
            let moves = (self.rows * self.inner * self.left_len.div_ceil(residue)) as f64
                * if residue == 1 { 0.5 } else { 4.0 };
            let cost =
                500.0 + moves + transforms + visited as f64 * (calls + terms(residue, residue));
            if cost < best.1 {
                best = (ProductMethod::Transform { levels, residue }, cost);
            }
            if points >= self.len() {
                break;
            }
        }
        match may_lift.then(|| lift::cost(field, self)).flatten() {
            Some(cost) if cost < best.1 => (ProductMethod::Lift, cost),
            _ => best,
        }
    }
}

/// Each row of the product, as `shape.len()` rows of lanes. `left` is row-major.
pub(super) fn multiply<S: Symbol>(
    cx: Cx<S>,
    shape: Shape,
    method: ProductMethod,
    left: &[&[S]],
    right: &[&[S]],
) -> Vec<Vec<S>> {
    let _room = cx.reserve::<S>(shape.rows * shape.lanes * shape.len(), "a product of polynomials");
    match method {
        ProductMethod::Schoolbook => schoolbook(cx, shape, left, right),
        ProductMethod::Transform { levels, residue } => {
            residues::multiply(cx, shape, [levels, residue], left, right)
        }
        ProductMethod::Lift => lift::multiply(cx, shape, left, right),
    }
}

fn schoolbook<S: Symbol>(cx: Cx<S>, shape: Shape, left: &[&[S]], right: &[&[S]]) -> Vec<Vec<S>> {
    let Shape { lanes, left_len, right_len, .. } = shape;
    // Each entry of the right factor lies between margins of zeros, so that shifts are offsets.
    let pass = PASS.min(left_len);
    let (margin, stride) = ((pass - 1) * lanes, (pass - 1 + right_len) * lanes);
    let _room = cx.reserve::<S>(shape.inner * stride, "a product of polynomials");
    let mut padded = vec![S::ZERO; shape.inner * stride + margin + 64];
    for (k, entry) in right.iter().enumerate() {
        padded[margin + k * stride..][..entry.len()].copy_from_slice(entry);
    }
    let multiply_row = |row: &[&[S]]| {
        let terms = pass * shape.inner;
        let (mut factors, mut offsets) = (Vec::with_capacity(terms), Vec::with_capacity(terms));
        let mut product = vec![S::ZERO; shape.len() * lanes];
        for start in (0..left_len).step_by(pass) {
            cx.check();
            factors.clear();
            offsets.clear();
            for (k, entry) in row.iter().enumerate().filter(|&(k, _)| !right[k].is_empty()) {
                let terms = &entry[start.min(entry.len())..(start + pass).min(entry.len())];
                factors.extend_from_slice(terms);
                offsets.extend((0..terms.len()).map(|e| margin + k * stride - e * lanes));
            }
            let width = (pass.min(left_len - start) - 1 + right_len) * lanes;
            cx.combine(&mut product[start * lanes..][..width], width, &factors, &padded, &offsets);
        }
        product
    };
    let nanoseconds = (left.len() * left_len * stride) as f64 * cx.symbol_cost();
    cx.work.map_if_long(nanoseconds, left.chunks_exact(shape.inner), multiply_row)
}

/// `left` (row-major, with rows as long as `right`) times `right`, whose entries each hold `lanes`
/// interleaved polynomials. So does each entry of the result; all are equally long.
pub fn multiply_lanes<S: Symbol>(
    cx: Cx<S>,
    left: &[&[S]],
    right: &[&[S]],
    lanes: usize,
) -> Vec<Vec<S>> {
    let longest = |entries: &[&[S]]| entries.iter().map(|entry| entry.len()).max().unwrap_or(0);
    let (rows, inner) = (left.len() / right.len(), right.len());
    let shape =
        Shape { rows, inner, lanes, left_len: longest(left), right_len: longest(right) / lanes };
    if shape.left_len == 0 || shape.right_len == 0 {
        return vec![Vec::new(); rows];
    }
    match cx.custom_arithmetic() {
        Some(custom) => custom.multiply_lanes(cx.work, left, right, lanes),
        None => multiply(cx, shape, shape.plan(&cx, true).0, left, right),
    }
}

/// The product of matrices given by rows. `right` must have a row, and rows must not be empty.
pub fn multiply_matrices<S: Symbol>(
    cx: Cx<S>,
    left: &[Vec<Poly<S>>],
    right: &[Vec<Poly<S>>],
) -> Vec<Vec<Poly<S>>> {
    let lanes = right[0].len();
    let longest = |row: &Vec<Poly<S>>| row.iter().map(|entry| entry.len()).max().unwrap_or(0);
    let _room =
        cx.reserve::<S>(right.iter().map(longest).sum::<usize>() * lanes, "a product of matrices");
    let interleave = |row: &Vec<Poly<S>>| {
        let len = longest(row);
        cx.transposed(&padded_rows(row, [lanes, len]), len)
    };
    let right: Vec<Vec<S>> = right.iter().map(interleave).collect();
    let right: Vec<&[S]> = right.iter().map(Vec::as_slice).collect();
    let left: Vec<&[S]> = left.iter().flatten().map(|entry| &entry[..]).collect();
    let separate = |row: Vec<S>| {
        let (len, words) = (row.len() / lanes, cx.transposed(&row, lanes));
        (0..lanes).map(|i| Poly::from_slice(&words[i * len..][..len])).collect()
    };
    multiply_lanes(cx, &left, &right, lanes).into_iter().map(separate).collect()
}

/// Rough seconds for a product of `rows × inner` by `inner × columns`, with entries this long.
pub fn product_seconds<S: Symbol>(
    field: &Field<S>,
    [rows, inner, columns]: [usize; 3],
    lens: [usize; 2],
) -> f64 {
    if let Some(custom) = field.custom_arithmetic() {
        return custom.product_seconds([rows, inner, columns], lens);
    }
    let shape =
        Shape { rows, inner, lanes: columns, left_len: lens[0].max(1), right_len: lens[1].max(1) };
    (shape.plan(field, true).1 + 30.0 * shape.entries() as f64) * 1e-9
}

impl<S: Symbol> Poly<S> {
    pub fn mul(&self, cx: Cx<S>, other: &Self) -> Self {
        Self::product(cx, self, other)
    }

    /// The product of two runs of coefficients.
    pub fn product(cx: Cx<S>, a: &[S], b: &[S]) -> Self {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        if short.len() > 6 {
            return Self::new(multiply_lanes(cx, &[short], &[long], 1).swap_remove(0));
        }
        let mut product = vec![S::ZERO; short.len() + long.len()];
        for (i, &c) in short.iter().enumerate() {
            cx.add_scaled(&mut product[i..], c, long);
        }
        Self::new(product)
    }

    /// self·other mod x^len
    pub fn mul_truncated(&self, cx: Cx<S>, other: &Self, len: usize) -> Self {
        let mut product =
            Self::product(cx, &self[..len.min(self.len())], &other[..len.min(other.len())]).0;
        product.truncate(len);
        Self::new(product)
    }

    pub fn pow(&self, cx: Cx<S>, exponent: u64) -> Self {
        crate::algebra::field::integers::power(Self::one(), self, exponent, |a, b| a.mul(cx, b))
    }

    /// Π (x − root)
    pub fn from_roots(cx: Cx<S>, roots: &[S]) -> Self {
        if roots.len() > 64 {
            let (left, right) = roots.split_at(roots.len() / 2);
            return Self::from_roots(cx, left).mul(cx, &Self::from_roots(cx, right));
        }
        // Highest coefficient first while it grows, so that a factor is one multiply-add.
        let (mut product, mut before) = (vec![S::ZERO; roots.len() + 1], Vec::new());
        product[0] = S::ONE;
        for (i, &root) in roots.iter().enumerate() {
            product[..=i].clone_into(&mut before);
            cx.add_scaled(&mut product[1..], cx.neg(root), &before);
        }
        product.reverse();
        Self(product)
    }
}
