//! The families `alternant` and `goppa`: the words of a GRS code that lie in the prime field.

use std::sync::Arc;

use super::context::{Checks, Code, Construction};
use super::grs;
use super::inputs::check_length;
use super::monomial::MonomialEncoder;
use super::parameters::Parameters;
use super::power_sums::inverse_duals;
use super::reed_solomon::checked_by;
use super::spec::{CodeSpec, FieldSpec, GoppaSpec, GrsSpec};
use super::systematic::{End, Form, Systematic};
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Domain, Poly};
use crate::algebra::text::{Term, canonical_polynomial, parse_polynomial};
use crate::algebra::{Cx, Error, Result};

pub(super) fn alternant<S: Symbol>(cx: Cx<S>, field: FieldSpec, spec: &GrsSpec) -> Result<Code<S>> {
    let (enclosing, spec) = grs::from_spec(cx, field, spec, "grs_k")?;
    let detail = format!(
        "no word of the GRS code of dimension {} lies in the prime field, other than 0; raise `grs_k`",
        spec.k
    );
    subcode(cx, CodeSpec::Alternant(spec), enclosing, None)
        .ok_or_else(|| Error::invalid_spec("/grs_k", detail))
}

pub(super) fn goppa<S: Symbol>(cx: Cx<S>, field: FieldSpec, spec: &GoppaSpec) -> Result<Code<S>> {
    if cx.characteristic() != 2 {
        let detail = format!(
            "a binary Goppa code needs a field of 2^m elements, not {}; take one, or use the family `alternant`",
            cx.order()
        );
        return Err(Error::invalid_spec("/field", detail));
    }
    let (polynomial, text) =
        squarefree_polynomial(cx, &spec.polynomial).map_err(|error| error.at("/polynomial"))?;
    // A symbol is its own index here.
    let values = Domain::new(cx, cx.elements().collect()).evaluate(cx, &polynomial);
    let mut normalised = GoppaSpec { field, polynomial: text, support: None, n: None };
    let support = support(cx, spec, &values, &mut normalised)?;

    let (n, degree) = (support.len(), polynomial.len() - 1);
    let only_zero = || {
        let detail = format!(
            "with a polynomial of degree {degree} and {n} positions, the code has no word but 0; lower the degree, or take \
             a larger support: more than {} positions always suffice",
            degree * cx.degree()
        );
        Error::invalid_spec("/polynomial", detail)
    };
    if 2 * degree >= n {
        return Err(only_zero());
    }
    // A squarefree g and g² give the same binary code, and g² has twice the checks.
    let duals: Vec<S> =
        support.iter().map(|point| cx.inv(cx.pow(values[point.index()], 2))).collect();
    let enclosing = checked_by(cx, support, &duals, n - 2 * degree);
    subcode(cx, CodeSpec::Goppa(normalised), enclosing, Some(polynomial)).ok_or_else(only_zero)
}

/// Monic, with its canonical spelling.
fn squarefree_polynomial<S: Symbol>(cx: Cx<S>, text: &str) -> Result<(Poly<S>, String)> {
    let refuse = |detail: String| Err(Error::invalid_spec("", detail));
    let terms = parse_polynomial(text, &['x'], cx.field)?;
    let degree = terms.iter().map(|&([i, ..], _)| i as usize).max().unwrap_or(0);
    if degree == 0 || 2 * degree as u64 >= cx.order() {
        return refuse(format!(
            "the polynomial has degree {degree} in x; give one of positive degree, below half the field's {} elements",
            cx.order()
        ));
    }
    let mut coefficients = vec![S::ZERO; degree + 1];
    terms.iter().for_each(|&([i, ..], c)| coefficients[i as usize] = S::new(c));
    let polynomial = Poly::new(coefficients).monic(&cx);
    // The polynomial may be a secret, so the refusal does not quote its factors.
    let repeated = polynomial.gcd(cx, &polynomial.derivative(&cx)).len() - 1;
    if repeated > 0 {
        return refuse(format!(
            "the polynomial is not squarefree: it shares a factor of degree {repeated} with its derivative; \
             give one with no repeated factor, such as an irreducible one"
        ));
    }
    let terms: Vec<Term> = polynomial.iter().zip(0..).map(|(c, i)| ([i, 0, 0], c.get())).collect();
    let text = canonical_polynomial(&terms, &['x'], 2)?;
    Ok((polynomial, text))
}

/// `values` are the polynomial's at every symbol. The first default points, spelt out, are the same spec.
fn support<S: Symbol>(
    cx: Cx<S>,
    spec: &GoppaSpec,
    values: &[S],
    normalised: &mut GoppaSpec,
) -> Result<Vec<S>> {
    let is_root = |point: &S| values[point.index()].is_zero();
    let mut default: Vec<S> = cx.elements().filter(|point| !is_root(point)).collect();
    let mut n = spec.n.unwrap_or(default.len());
    if let Some(given) = &spec.support {
        check_length(given.len(), "/support")?;
        if spec.n.is_some_and(|n| n != given.len()) {
            let detail = format!(
                "n is {n}, and the support lists {} symbols; make them agree, or leave `n` out",
                given.len()
            );
            return Err(Error::invalid_spec("/n", detail));
        }
        let support = grs::distinct_symbols(cx, given, "support")?;
        if let Some(i) = support.iter().position(is_root) {
            let detail = format!(
                "the support's symbol {} is a root of the polynomial; remove it, or leave `support` out",
                given[i]
            );
            return Err(Error::invalid_spec(format!("/support/{i}"), detail));
        }
        if !default.starts_with(&support) {
            normalised.support = Some(given.clone());
            return Ok(support);
        }
        n = given.len();
    }
    check_length(n, "/n")?;
    if n > default.len() {
        let detail = format!(
            "n is {n}, and only {} symbols are not roots of the polynomial; give at most that, or leave `n` out",
            default.len()
        );
        return Err(Error::invalid_spec("/n", detail));
    }
    normalised.n = (n < default.len()).then_some(n);
    default.truncate(n);
    Ok(default)
}

/// None if 0 is its only word.
fn subcode<S: Symbol>(
    cx: Cx<S>,
    spec: CodeSpec,
    enclosing: MonomialEncoder<S>,
    goppa: Option<Poly<S>>,
) -> Option<Code<S>> {
    let (enclosing, alphabet) = (Arc::new(enclosing), cx.characteristic().into());
    let whole = Parameters::of(cx, &enclosing.code);
    let encoder = match cx.degree() {
        1 => Systematic::from_monomials(cx, &enclosing),
        _ => Systematic::from_form(form(cx, &enclosing, goppa.as_ref(), End::First)),
    };
    let k = encoder.information_set().len();
    // Wu's decoder takes each parity of the error count apart, and so gains as if from a distance one greater.
    let list_radius = subfield_johnson_radius(
        whole.n,
        whole.designed_distance + usize::from(goppa.is_some()),
        alphabet,
    );
    let list_radius = match goppa {
        Some(_) => list_radius,
        None => list_radius.max(whole.list_radius),
    };
    let evaluation = enclosing.code.clone();
    let construction = match cx.degree() {
        1 => Construction::of_monomials(enclosing),
        _ => Construction::SubfieldSubcode { enclosing, goppa },
    };
    (k > 0).then(|| Code {
        spec,
        field: cx.field.clone(),
        parameters: Parameters { k, alphabet, genus: None, list_radius, ..whole },
        evaluation,
        construction,
        encoder: Arc::new(encoder),

        checks: Checks::default(),
    })
}

/// The subcode's systematic form.
pub(super) fn form<S: Symbol>(
    cx: Cx<S>,
    enclosing: &MonomialEncoder<S>,
    goppa: Option<&Poly<S>>,
    end: End,
) -> Form<S> {
    let (ring, code) = (&enclosing.ring, &enclosing.code);
    let (mut scales, powers) = match goppa {
        Some(polynomial) => {
            (ring.evaluate(cx, std::slice::from_ref(polynomial), 1), polynomial.len() - 1)
        }
        None => {
            (inverse_duals(cx, ring, code.multipliers()), code.n() - enclosing.monomials().len())
        }
    };
    cx.invert_all(&mut scales);
    Form::from_subfield_checks(cx, ring.x_values(), &scales, powers, end)
}

/// Johnson's radius for `q` symbols: the largest τ below θn with (θn − τ)² > θn·(θn − distance), for θ = 1 − 1/q.
fn subfield_johnson_radius(n: usize, distance: usize, q: u64) -> usize {
    let (q, scaled) = (u128::from(q), u128::from(q - 1) * n as u128);
    let margin =
        scaled.checked_sub(q * distance as u128).map_or(0, |slack| (scaled * slack).isqrt()) + 1;
    (scaled.saturating_sub(margin) / q) as usize
}
