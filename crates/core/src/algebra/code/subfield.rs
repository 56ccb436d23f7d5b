//! Subfield subcodes: the words of any code that lie in a proper subfield.

use std::sync::Arc;

use super::alphabet::Subfield;
use super::context::{Checks, Code, Construction, PoleAmongPositions};
use super::parameters::Parameters;
use super::power_sums::inverse_duals;
use super::systematic::{End, Form, Systematic};
use crate::algebra::Cx;
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// A BCH code whose table would be larger divides by its polynomial, which is then as quick.
const BCH_TABLE_BYTES: usize = 16 << 20;

pub struct Subcode<S> {
    pub enclosing: Arc<Code<S>>,
    pub subfield: Arc<Subfield<S>>,
    pub polynomial: Option<Defining<S>>,
}

/// What a classical family knows beyond its GRS code.
pub enum Defining<S> {
    /// The squarefree polynomial of a binary Goppa code. Its square defines the enclosing code.
    Goppa(Poly<S>),
    /// The generator polynomial of a BCH code, in the subfield's symbols.
    Bch(Poly<S>),
}

impl<S: Symbol> Subcode<S> {
    /// None if 0 is its only word.
    pub(super) fn into_code(self, cx: Cx<S>) -> Option<Code<S>> {
        let form = Some(self.form(cx, End::First)).filter(|form| !form.information().is_empty())?;
        let (enclosing, alphabet) = (self.enclosing.clone(), self.subfield.field.order());
        let whole = enclosing.parameters.clone();
        let johnson = |distance| subfield_johnson_radius(whole.n, distance, alphabet);
        let mut list_radius = match self.polynomial {
            // Wu's decoder takes each parity of the error count apart, and so gains as if from a
            // distance one greater.
            Some(Defining::Goppa(_)) => johnson(whole.designed_distance + 1),
            _ => johnson(whole.n.saturating_sub(enclosing.divisor_degree())).max(whole.list_radius),
        };
        let evaluation = match self.subfield.renumbers() {
            true => Arc::new(enclosing.evaluation.renumbered(self.subfield.clone())),
            false => enclosing.evaluation.clone(),
        };
        let construction = match &enclosing.construction {
            Construction::PoleAmongPositions { places, pole } => {
                let pole = self.at_pole(cx, &form, pole);
                let doubting = pole.punctured.as_ref().map(|(code, _)| code.parameters.list_radius);
                let trusting = pole.shortened.iter().map(|code| code.parameters.list_radius);
                let both = trusting.fold(doubting.map_or(0, |radius| radius + 1), usize::min);
                list_radius = list_radius.min(both).max(whole.list_radius);
                Construction::PoleAmongPositions { places: places.clone(), pole: Box::new(pole) }
            }
            _ => Construction::SubfieldSubcode(self),
        };
        Some(Code {
            spec: enclosing.spec.clone(),
            field: cx.field.clone(),
            parameters: Parameters { k: form.information().len(), alphabet, list_radius, ..whole },
            evaluation,
            construction,
            encoder: Arc::new(Systematic::from_form(form)),
            checks: Checks::default(),
        })
    }

    /// The shorter codes that decoders work on are the subcodes of the enclosing code's.
    fn at_pole(
        self,
        cx: Cx<S>,
        form: &Form<S>,
        whole: &PoleAmongPositions<S>,
    ) -> PoleAmongPositions<S> {
        let subcode = |code: &Arc<Code<S>>| {
            let (enclosing, subfield) = (code.clone(), self.subfield.clone());
            Self { enclosing, subfield, polynomial: None }.into_code(cx).map(Arc::new)
        };
        let (position, mut anchor) = (whole.position, vec![S::ZERO; form.n()]);
        let _room = cx.reserve::<S>(form.information().len() * form.n(), "the generator matrix");
        if let Some(row) = form.generator_matrix(cx).rows().find(|row| !row[position].is_zero()) {
            self.subfield.field.add_scaled(
                &mut anchor,
                self.subfield.field.inv(row[position]),
                row,
            );
        }
        let punctured = whole.punctured.as_ref();
        PoleAmongPositions {
            position,
            punctured: punctured
                .and_then(|(code, weights)| Some((subcode(code)?, weights.clone()))),
            shortened: whole.shortened.as_ref().and_then(subcode),
            anchor,
            subcode: Some(self),
        }
    }

    pub(super) fn form(&self, cx: Cx<S>, end: End) -> Form<S> {
        let (subfield, n) = (&self.subfield, self.enclosing.parameters.n);
        let Some(line) = self.enclosing.line(cx).filter(|_| !self.enclosing.is_subcode()) else {
            return Form::of_subfield_subcode(cx, subfield, self.enclosing.form(cx, end), end);
        };
        let (mut scales, powers) = match &self.polynomial {
            Some(Defining::Bch(generator)) if generator.len() > 1 => {
                return Form::of_multiples(cx, subfield, generator, n, end, BCH_TABLE_BYTES);
            }
            Some(Defining::Goppa(polynomial)) => {
                (line.ring.evaluate(cx, std::slice::from_ref(polynomial), 1), polynomial.len() - 1)
            }
            _ => {
                (inverse_duals(cx, &line.ring, line.code.multipliers()), n - line.monomials().len())
            }
        };
        cx.invert_all(&mut scales);
        Form::from_power_sums(cx, subfield, line.ring.x_values(), &scales, powers, end)
    }
}

/// Johnson's radius for `q` symbols: the largest τ below θn with (θn − τ)² > θn·(θn − distance), for θ = 1 − 1/q.
fn subfield_johnson_radius(n: usize, distance: usize, q: u64) -> usize {
    let (q, scaled) = (u128::from(q), u128::from(q - 1) * n as u128);
    let margin =
        scaled.checked_sub(q * distance as u128).map_or(0, |slack| (scaled * slack).isqrt()) + 1;
    (scaled.saturating_sub(margin) / q) as usize
}
