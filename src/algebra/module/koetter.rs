//! Kötter's iteration: from the identity, a basis meets one linear condition after another.

use super::Weights;
use super::packed::{self, Packed};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::trimmed;

/// Rows start and end on multiples of this, as the ragged ends of a multiply-add are slow.
pub const ALIGNMENT: usize = 64;

/// Writes the discrepancies of x·v over a copy of those of v, the second argument. Both start at
/// the condition given, and those before it are zero.
pub type TimesX<'a, S> = &'a dyn Fn(&mut [S], &[S], usize);

/// The basis, in weak Popov form, of the vectors that meet every condition. Row i leads in column
/// i, and `weights.shifts[i]` becomes its degree.
///
/// `discrepancies` has a row for each condition: its value on each unit vector. Once v meets the
/// conditions before number c, (x − `roots[c]`)·v must meet that one too. `times_x` may be asked
/// for conditions past the last, up to the next multiple of [`ALIGNMENT`].
pub fn basis<S: Symbol>(
    cx: Cx<S>,
    discrepancies: &[S],
    roots: &[S],
    times_x: TimesX<S>,
    weights: &mut Weights,
) -> Vec<Packed<S>> {
    let (columns, count) = (weights.shifts.len(), roots.len());
    // A row is its discrepancies and then its packed vector, so that one multiply-add updates both.
    let start = count.next_multiple_of(ALIGNMENT);
    let mut allowance = 2 * (start + columns + ALIGNMENT);
    let mut _room = cx.reserve::<S>(columns.saturating_mul(allowance), "an interpolation basis");
    let by_row = cx.transposed(discrepancies, columns);
    let unit_row = |i: usize| {
        let mut row = vec![S::ZERO; start + columns.next_multiple_of(ALIGNMENT)];
        row[..count].copy_from_slice(&by_row[i * count..][..count]);
        row[start + i] = S::ONE;
        row
    };
    let mut rows: Vec<Vec<S>> = (0..columns).map(unit_row).collect();
    let mut before = Vec::new();

    for (condition, &root) in roots.iter().enumerate() {
        cx.check();
        let failing = (0..columns).filter(|&i| !rows[i][condition].is_zero());
        let Some(least) = failing.min_by_key(|&i| weights.shifts[i]) else {
            continue;
        };
        let mut pivot = std::mem::take(&mut rows[least]);
        let (from, unit) = (condition / ALIGNMENT * ALIGNMENT, cx.neg(cx.inv(pivot[condition])));
        if pivot.len() + columns + ALIGNMENT > allowance {
            allowance += allowance / 2;
            _room = cx.reserve::<S>(columns.saturating_mul(allowance), "an interpolation basis");
        }
        for row in
            rows.iter_mut().filter(|row| row.get(condition).is_some_and(|value| !value.is_zero()))
        {
            row.resize(row.len().max(pivot.len()), S::ZERO);
            let factor = cx.mul(row[condition], unit);
            cx.add_scaled(&mut row[from..], factor, &pivot[from..]);
        }

        let end = start + trimmed(&pivot[start..]).len();
        pivot[from..].clone_into(&mut before);
        pivot.resize(pivot.len().max((end + columns).next_multiple_of(ALIGNMENT)), S::ZERO);
        times_x(&mut pivot[from..start], &before[..start - from], from);
        pivot.copy_within(start..end, start + columns);
        pivot[start..start + columns].fill(S::ZERO);
        cx.add_scaled(&mut pivot[from..], cx.neg(root), &before);
        rows[least] = pivot;
        weights.shifts[least] += weights.scale as i64;
    }

    let vector = |row: Vec<S>| {
        let mut vector = row[start..].to_vec();
        packed::trim(&mut vector, columns);
        vector
    };
    rows.into_iter().map(vector).collect()
}
