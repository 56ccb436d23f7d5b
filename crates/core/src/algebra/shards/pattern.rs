//! The shards at hand and those wanted, sorted by their part in a systematic form.

use std::sync::Arc;

use crate::algebra::Cx;
use crate::algebra::code::Code;
use crate::algebra::code::systematic::{End, Form, complement};
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

pub struct Pattern<'a, S> {
    /// Rising.
    pub have: &'a [usize],
    /// None of them is at hand.
    pub want: &'a [usize],
    /// That of the code at these positions alone, where it is used in place of the whole code's.
    pub local_form: Option<Arc<Form<S>>>,
    /// The positions of the form's message and of its parities, rising.
    pub information: Vec<usize>,
    pub parities: Vec<usize>,
    /// Those of the former that are not at hand, and those of the latter that are.
    pub missing: Vec<usize>,
    pub checks: Vec<usize>,
}

impl<'a, S: Symbol> Pattern<'a, S> {
    pub fn new(cx: Cx<S>, code: &Code<S>, have: &'a [usize], want: &'a [usize]) -> Self {
        let (local_form, positions) = local_form(cx, code, have, want).unzip();
        let form = local_form.as_deref().unwrap_or_else(|| code.shard_form(cx));
        let position = |&i: &u32| positions.as_ref().map_or(i as usize, |all| all[i as usize]);
        let information: Vec<usize> = form.information().iter().map(position).collect();
        let parities: Vec<usize> =
            complement(form.information(), form.n()).iter().map(position).collect();
        let (mut missing, mut checks) = (information.clone(), parities.clone());
        missing.retain(|position| have.binary_search(position).is_err());
        checks.retain(|position| have.binary_search(position).is_ok());
        Self { have, want, local_form, information, parities, missing, checks }
    }

    pub fn form<'f>(&'f self, cx: Cx<S>, code: &'f Code<S>) -> &'f Form<S> {
        self.local_form.as_deref().unwrap_or_else(|| code.shard_form(cx))
    }
}

/// The form of the code at a few positions, and those, if that is quicker than the whole code's. On
/// f fibres only the first f powers of x matter, so a local repair costs the same at any length.
fn local_form<S: Symbol>(
    cx: Cx<S>,
    code: &Code<S>,
    have: &[usize],
    want: &[usize],
) -> Option<(Arc<Form<S>>, Vec<usize>)> {
    let (k, count) = (code.parameters.k, have.len() + want.len());
    let monomials = code.construction.monomials()?;
    if !(1..k).contains(&count) || code.construction.is_subfield_subcode() {
        return None;
    }
    let mut positions = [have, want].concat();
    positions.sort_unstable();
    let pick = |values: &[S]| positions.iter().map(|&i| values[i]).collect::<Vec<S>>();
    let (xs, ys) = (pick(monomials.ring.x_values()), pick(monomials.ring.y_values()));
    let mut fibres = xs.clone();
    fibres.sort_unstable();
    fibres.dedup();
    let mut lengths = monomials.code.message_lengths(cx);
    lengths.iter_mut().for_each(|len| *len = fibres.len().min(*len));
    let height: usize = lengths.iter().sum();
    let reduction = (height * count) as f64 * (1.0 + height.min(count) as f64 * cx.symbol_cost());
    if reduction > (k - have.len()) as f64 * code.shard_form(cx).cost(cx) {
        return None;
    }
    let _room = cx.reserve::<S>(2 * height * count, "the matrix that rebuilds the shards");
    let first = monomials.code.multipliers().map_or(vec![S::ONE; count], pick);
    let mut rows = Matrix::zero(0, count);
    push_monomials(cx, &mut rows, first, [&xs, &ys], &lengths);
    Some((Arc::new(Form::from_generator(cx, rows, End::First)), positions))
}

/// Adds the rows `first`·xⁱyʲ, for each i below `lengths[j]`.
pub fn push_monomials<S: Symbol>(
    cx: Cx<S>,
    rows: &mut Matrix<S>,
    mut first: Vec<S>,
    [xs, ys]: [&[S]; 2],
    lengths: &[usize],
) {
    for &len in lengths {
        let mut row = first.clone();
        for _ in 0..len {
            cx.check();
            rows.push_row(&row);
            cx.mul_slice(&mut row, xs);
        }
        cx.mul_slice(&mut first, ys);
    }
}
