//! Products in fields with too few points: over the integers, modulo up to three primes that have
//! long transforms. An element of an extension is a polynomial in z, and Kronecker's substitution
//! lays its digits along x with room for their products.

use std::sync::LazyLock;

use super::in_field;
use super::shape::Shape;
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

/// 63·2^25 + 1, 15·2^27 + 1 and 27·2^26 + 1.
static PRIMES: LazyLock<[Field<u32>; 3]> =
    LazyLock::new(|| [2113929217, 2013265921, 1811939329].map(Field::prime));

/// The primes whose product exceeds every coefficient, and the shape of the product modulo each.
fn lifted<S: Symbol>(field: &Field<S>, shape: Shape) -> (&'static [Field<u32>], Shape) {
    let terms = shape.inner * shape.left_len.min(shape.right_len) * field.degree();
    let largest = terms as u128 * u128::from(field.characteristic() - 1).pow(2);
    let product = |count: usize| {
        PRIMES[..count].iter().map(|prime| u128::from(prime.order())).product::<u128>()
    };
    let count = (1..3).find(|&count| product(count) > largest).unwrap_or(3);
    let stride = 2 * field.degree() - 1;
    (
        &PRIMES[..count],
        Shape { left_len: shape.left_len * stride, right_len: shape.right_len * stride, ..shape },
    )
}

/// In nanoseconds.
pub(super) fn cost<S: Symbol>(field: &Field<S>, shape: Shape) -> Option<f64> {
    (!field.is_custom()).then(|| {
        let (primes, shape) = lifted(field, shape);
        let conversions = 1.5 * (shape.entries() * shape.len()) as f64;
        primes.len() as f64 * (conversions + in_field::plan(&primes[0], shape).1)
    })
}

pub(super) fn multiply<S: Symbol>(
    cx: Cx<S>,
    shape: Shape,
    left: &[&[S]],
    right: &[&[S]],
) -> Vec<Vec<S>> {
    let (primes, long) = lifted(&cx, shape);
    let stride = long.left_len / shape.left_len;
    let _room = cx.reserve::<u32>(
        (primes.len() + 1) * long.entries() * long.len(),
        "a product of polynomials",
    );
    let modulo = |prime: &Field<u32>| {
        let lift = |entries: &[&[S]], lanes| -> Vec<Vec<u32>> {
            entries.iter().map(|entry| spread(&cx, entry, lanes, prime.characteristic())).collect()
        };
        let (left, right) = (lift(left, 1), lift(right, shape.lanes));
        let [left, right] =
            [&left, &right].map(|entries| entries.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let (method, _) = in_field::plan(prime, long);
        in_field::multiply(Cx::new(prime, cx.work), long, method, &left, &right)
    };
    let mut residues: Vec<_> = primes.iter().map(modulo).collect();

    let recombine = |row: usize| {
        let mut digits: Vec<_> =
            residues.iter_mut().map(|rows| std::mem::take(&mut rows[row])).collect();
        let (mut sum, mut weight) = (vec![S::ZERO; digits[0].len()], S::ONE);
        // Garner's mixed-radix digits, each added at once with its weight in the field.
        for (i, prime) in primes.iter().enumerate() {
            cx.check();
            let (digit, later) = digits[i..].split_first_mut().expect("a digit for each prime");
            cx.add_scaled(&mut sum, weight, &cx.integers(digit));
            weight = cx.mul(weight, cx.integer(prime.characteristic().into()));
            for (residue, other) in later.iter_mut().zip(&primes[i + 1..]) {
                other.sub_slice(residue, &other.integers(digit));
                other.scale(residue, other.inv(other.integer(prime.characteristic().into())));
            }
        }
        if stride == 1 {
            return sum;
        }
        let powers: Vec<S> = cx.powers(cx.root()).take(stride).collect();
        let offsets: Vec<usize> = (0..stride).map(|digit| digit * shape.lanes).collect();
        let mut product = vec![S::ZERO; shape.len() * shape.lanes];
        for (row, digits) in
            product.chunks_exact_mut(shape.lanes).zip(sum.chunks(stride * shape.lanes))
        {
            cx.combine(row, shape.lanes, &powers, digits, &offsets);
        }
        product
    };
    (0..shape.rows).map(recombine).collect()
}

/// The digits of each row of lanes as rows of their own, modulo `prime`, then rows of zeros.
fn spread<S: Symbol>(field: &Field<S>, entry: &[S], lanes: usize, prime: u32) -> Vec<u32> {
    let stride = 2 * field.degree() - 1;
    if stride == 1 {
        return entry.iter().map(|c| c.get().min(c.get().wrapping_sub(prime))).collect();
    }
    let mut digits = vec![0; entry.len() * stride];
    for (rows, symbols) in digits.chunks_exact_mut(stride * lanes).zip(entry.chunks_exact(lanes)) {
        for (lane, &symbol) in symbols.iter().enumerate() {
            field.digits(symbol).enumerate().for_each(|(i, digit)| rows[i * lanes + lane] = digit);
        }
    }
    digits
}
