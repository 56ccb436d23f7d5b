//! Products of polynomials and of matrices of them.
//!
//! There is one routine, on a left matrix of polynomials and a right one whose columns are lanes.
//! It takes the cheapest of three methods: term by term; a transform in x^L, whose values are
//! residues of length L, so that short rows still fill a vector and small fields never run out of
//! points; or the same over the integers. The last two are in `residues` and `lift`.

mod in_field;
mod lift;
mod residues;
mod shape;

pub(super) use in_field::InField;
pub(super) use shape::Shape;

use super::{Poly, padded_rows};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

#[derive(Clone, Copy, Debug)]
pub(super) enum ProductMethod {
    InField(InField),
    Lift,
}

/// The cheapest method, and its nanoseconds.
fn plan<S: Symbol>(field: &Field<S>, shape: Shape) -> (ProductMethod, f64) {
    let (method, cost) = in_field::plan(field, shape);
    match (cost >= in_field::TOO_CHEAP_TO_PLAN).then(|| lift::cost(field, shape)).flatten() {
        Some(lifted) if lifted < cost => (ProductMethod::Lift, lifted),
        _ => (ProductMethod::InField(method), cost),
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
        ProductMethod::InField(method) => in_field::multiply(cx, shape, method, left, right),
        ProductMethod::Lift => lift::multiply(cx, shape, left, right),
    }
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
        None => multiply(cx, shape, plan(&cx, shape).0, left, right),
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
    (plan(field, shape).1 + 30.0 * shape.entries() as f64) * 1e-9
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
