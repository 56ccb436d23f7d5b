//! Bases of an evaluation code and of its dual, the latter from the vanishing basis V.
//!
//! If f takes the values w at the places, then f·V⁻¹ is a polynomial vector plus
//! s = Σ wᵢ·ρᵢ/(x − xᵢ), for residues ρᵢ that depend on the places alone. The normal form of f is s·V,
//! and its order is the greatest of those of the sⱼ·Vⱼ. So w is a codeword just when each sⱼ is small
//! enough at infinity: when Σ wᵢ·ρᵢⱼ·xᵢ^e = 0 for each e below row j's degree less the message's
//! length in coordinate j. On the line these are the power sums.

use super::evaluation::EvaluationCode;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Domain;

/// Whether [`parity_checks`] applies. With only some of the monomials, V must be diagonal.
pub(super) fn gives_parity_checks<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> bool {
    !code.has_limits() || code.vanishing(cx).principal(cx).is_some()
}

/// A basis of the dual code. The caller reserves its memory.
pub(super) fn parity_checks<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> Matrix<S> {
    let degrees = code.footprint(cx).iter().zip(code.message_lengths(cx));
    let counts: Vec<usize> = degrees.map(|(degree, len)| degree.saturating_sub(len)).collect();
    let coordinates: Vec<usize> = (0..counts.len()).filter(|&j| counts[j] > 0).collect();
    let counts: Vec<usize> = coordinates.iter().map(|&j| counts[j]).collect();
    times_powers(cx, &residues(cx, code, &coordinates), &counts, code.ring().x_values())
}

/// The codewords of the monomials that a message has. The caller reserves their memory.
pub(super) fn generators<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> Matrix<S> {
    let (ring, lengths) = (code.ring(), code.message_lengths(cx));
    let coordinates: Vec<usize> = (0..lengths.len()).filter(|&j| lengths[j] > 0).collect();
    let _room = cx.reserve::<S>(coordinates.len() * code.n(), "the generator matrix");
    let mut rows = Matrix::zero(coordinates.len(), code.n());
    for place in 0..code.n() {
        cx.check();
        let values = ring.basis_values(cx, 1, place);
        coordinates.iter().enumerate().for_each(|(i, &j)| rows.row_mut(i)[place] = values[j]);
    }
    scale_columns(cx, &mut rows, code.multipliers());
    let counts: Vec<usize> = coordinates.iter().map(|&j| lengths[j]).collect();
    times_powers(cx, &rows, &counts, ring.x_values())
}

/// Weights whose sum over a codeword is its function's coefficient of order 0, which is that of
/// x^`power` in this coordinate. A message must have that monomial.
pub(super) fn leading_weights<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    [coordinate, power]: [usize; 2],
) -> Vec<S> {
    let exponent = code.vanishing(cx).degrees()[coordinate] - 1 - power;
    let residues = residues(cx, code, &[coordinate]).into_entries();
    let weight = |(residue, &x): (S, &S)| cx.mul(residue, cx.pow(x, exponent as u64));
    residues.into_iter().zip(code.ring().x_values()).map(weight).collect()
}

/// Each row times as many powers of x as its count.
fn times_powers<S: Symbol>(cx: Cx<S>, rows: &Matrix<S>, counts: &[usize], xs: &[S]) -> Matrix<S> {
    let height = counts.iter().sum();
    let mut entries = Vec::with_capacity(height * xs.len());
    for (row, &count) in rows.rows().zip(counts) {
        entries.extend_from_slice(row);
        for _ in 1..count {
            cx.check();
            let end = entries.len();
            entries.extend_from_within(end - xs.len()..);
            cx.mul_slice(&mut entries[end..], xs);
        }
    }
    Matrix::new(height, xs.len(), entries)
}

fn scale_columns<S: Symbol>(cx: Cx<S>, rows: &mut Matrix<S>, factors: Option<&[S]>) {
    (0..rows.height()).for_each(|i| cx.mul_slice(rows.row_mut(i), factors.unwrap_or_default()));
}

/// A row for each of these coordinates j, of the ρᵢⱼ over the column multipliers.
///
/// ρᵢ·V/(x − xᵢ) is a function, with the value 1 at place i and 0 on the rest of its fibre. So
/// ρᵢ·V(xᵢ) = 0, and ρᵢ·V′(xᵢ) has those values: a linear system for each fibre. V is M·T for the
/// polynomial M of the full fibres. On one of those V′ is M′·T, and elsewhere M·T′ will do.
pub(super) fn residues<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    coordinates: &[usize],
) -> Matrix<S> {
    let (ring, n, count) = (code.ring(), code.n(), coordinates.len());
    if count == 0 {
        return Matrix::zero(0, n);
    }
    let (vanishing, rank) = (code.vanishing(cx), ring.rank());
    let _room = cx.reserve::<S>((count + 8) * n + 4 * rank * rank, "the code's parity checks");
    let mut residues = Matrix::zero(count, n);
    let mut xs = ring.x_values().to_vec();
    xs.sort_unstable();
    xs.dedup();
    let (domain, product) = (Domain::new(cx, xs), vanishing.full_product(cx).poly());
    let scales = [product, &product.derivative(&cx)].map(|poly| domain.evaluate(cx, poly));
    let mut scales = scales[0].iter().zip(&scales[1]);
    let places: Vec<usize> = (0..n).collect();
    vanishing.on_fibres(cx, ring, &places, true, &mut |fibre, basis, [cofactor, slope]| {
        let (&value, &derivative) = scales.next().expect("one for each fibre");
        let (is_full, height) = (fibre.len() == rank, fibre.len());
        let (scale, values, skipped) = match is_full {
            true => (cx.inv(derivative), cofactor.mul(cx, basis), 0),
            false => (cx.inv(value), slope.mul(cx, basis), rank),
        };
        let mut system = Matrix::zero(rank, skipped + height + count);
        for i in 0..rank {
            system.row_mut(i)[..skipped].copy_from_slice(&cofactor.row(i)[..skipped]);
            system.row_mut(i)[skipped..][..height].copy_from_slice(values.row(i));
        }
        for (column, &j) in coordinates.iter().enumerate() {
            system.row_mut(j)[skipped + height + column] = scale;
        }
        system.row_reduce(cx);
        // T(xᵢ) lacks one pivot for each place, and those fall on the values.
        for (&place, row) in fibre.iter().zip(system.rows().skip(rank - height)) {
            for (i, &residue) in row[skipped + height..].iter().enumerate() {
                residues.row_mut(i)[place] = residue;
            }
        }
    });
    scale_columns(cx, &mut residues, code.inverse_multipliers());
    residues
}
