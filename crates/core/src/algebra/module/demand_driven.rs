//! The Demand–Driven algorithm: Algorithm 2 of Nielsen, "List Decoding of Algebraic Codes". It is
//! Mulders–Storjohann on key equations, keeping only the Λ of each row and computing a coefficient
//! of Ω when it could be the leading one.
//!
//! Once the higher coefficients of Λ·S mod G are known to vanish, the next is one of Λ·(S/G) as a
//! series in 1/x. So each demand is a dot product, whatever the modulus.

use super::packed::{self, Packed};
use super::row::{Row, unit_row};
use super::weights::{Goal, Weights};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, multiply_matrices};

struct Entry<S> {
    lambda: Packed<S>,
    /// The leading term: its level, its place in the falling columns, and its coefficient.
    level: i64,
    place: usize,
    lead: S,
}

/// The equations' series must be reduced and their moduli monic. `generators` span their solutions.
pub fn least<S: Symbol>(
    cx: Cx<S>,
    series: &[Row<S>],
    moduli: &[Poly<S>],
    generators: Vec<Row<S>>,
    weights: &Weights,
    goal: &Goal,
) -> Option<Row<S>> {
    let (unknowns, levels, falling) = (series.len(), weights.levels(), weights.falling_columns());
    let entry = |row: Row<S>| {
        let (degree, column) = weights.leading(&row).expect("no zero generator");
        let place = falling.iter().position(|&other| other == column).expect("every column");
        Entry {
            lambda: packed::pack(&cx, &row[..unknowns]),
            level: weights.level(degree),
            place,
            lead: row[column].lead(),
        }
    };
    let entries: Vec<Entry<S>> = generators.into_iter().map(entry).collect();
    // No coefficient of a Λ lies above the generators, or beyond the degree of the determinant.
    let determinant: usize = moduli.iter().map(|modulus| modulus.len() - 1).sum();
    let spread = entries.iter().map(|entry| entry.level).max()?
        - levels[..unknowns].iter().min().unwrap_or(&0);
    let terms = spread.max(0) as usize + 1;
    let symbols = determinant + (moduli.len() + entries.len()).saturating_mul(terms);
    let _room = cx.reserve::<S>(unknowns.saturating_mul(symbols), "the key equations");
    // For each equation, the coefficients of 1/x, 1/x², ... in S/G.
    let expand = |(j, modulus): (usize, &Poly<S>)| {
        let (degree, len) = (modulus.len() - 1, modulus.len() + terms);
        let inverse = modulus.reversed(degree + 1).inverse_series(cx, len);
        let column: Row<S> = series
            .iter()
            .map(|row| row[j].reversed(degree).mul_truncated(cx, &inverse, len))
            .collect();
        packed::pack(&cx, &column)
    };
    let fractions: Vec<Packed<S>> = moduli.iter().enumerate().map(expand).collect();
    let coefficient = |entry: &Entry<S>| {
        let column = falling[entry.place];
        let exponent = usize::try_from(entry.level - levels[column]).ok()?;
        let Some(j) = column.checked_sub(unknowns) else {
            return entry.lambda.get(exponent * unknowns + column).copied();
        };
        let skipped = moduli[j].len().checked_sub(exponent + 2)?;
        Some(cx.dot(&entry.lambda, fractions[j].get(skipped * unknowns..)?))
    };

    let mut basis: Vec<Option<Entry<S>>> = falling.iter().map(|_| None).collect();
    for mut entry in entries.into_iter().rev() {
        while let Some(pivot) = &mut basis[entry.place] {
            if entry.level < pivot.level {
                std::mem::swap(&mut entry, pivot);
            }
            let (shift, factor) = (
                (entry.level - pivot.level) as usize * unknowns,
                cx.neg(cx.div(entry.lead, pivot.lead)),
            );
            if !pivot.lambda.is_empty() {
                entry.lambda.resize(entry.lambda.len().max(shift + pivot.lambda.len()), S::ZERO);
                cx.add_scaled(&mut entry.lambda[shift..], factor, &pivot.lambda);
                packed::trim(&mut entry.lambda, unknowns);
            }
            entry.lead = S::ZERO;
            while entry.lead.is_zero() {
                cx.check();
                entry.place = (entry.place + 1) % falling.len();
                entry.level -= i64::from(entry.place == 0);
                entry.lead = coefficient(&entry).unwrap_or_default();
            }
        }
        let place = entry.place;
        basis[place] = Some(entry);
    }

    let leading = |entry: &Option<Entry<S>>| {
        let (level, column) = entry.as_ref().map(|entry| (entry.level, falling[entry.place]))?;
        Some((weights.degree((level - levels[column]) as usize, column), column))
    };
    let best = goal.best(basis.iter().map(leading))?;
    let entry = basis[best].as_ref()?;
    if entry.lambda.is_empty() {
        return Some(unit_row(
            falling.len(),
            falling[entry.place],
            moduli[falling[entry.place] - unknowns].clone(),
        ));
    }
    let mut row = packed::unpack(&cx, &entry.lambda, unknowns);
    if !moduli.is_empty() {
        let products = multiply_matrices(cx, std::slice::from_ref(&row), series).swap_remove(0);
        row.extend(products.iter().zip(moduli).map(|(product, modulus)| product.rem(cx, modulus)));
    }
    Some(row)
}
