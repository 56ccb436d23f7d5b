//! The family `goppa`: the words c over a subfield with Σ cᵢ/(x − αᵢ) ≡ 0 modulo a polynomial g.
//!
//! Over GF(r), a factor of g whose multiplicity is −1 modulo r may be taken once more, and the code
//! stays the same (Sugiyama, Kasahara, Hirasawa and Namekawa). The enclosing GRS code has those
//! further checks. For a binary code and a squarefree g, they make it the code of g².

use super::family::Member;
use super::grs;
use super::inputs::check_length;
use super::reed_solomon::checked_by;
use super::spec::{CodeSpec, FieldSpec, GoppaSpec};
use super::subfield::Defining;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Domain, Poly};
use crate::algebra::text::{Term, canonical_polynomial, parse_polynomial};
use crate::algebra::{Cx, Error, Result};

pub(super) fn build<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    spec: &GoppaSpec,
    alphabet: u64,
) -> Result<Member<S>> {
    let (polynomial, text) =
        monic_polynomial(cx, &spec.polynomial).map_err(|error| error.at("/polynomial"))?;
    let mut normalised = GoppaSpec { field, polynomial: text, support: None, n: None };
    let support = support(cx, spec, &polynomial, &mut normalised)?;

    let (n, degree, mut enlarged) = (support.len(), polynomial.len() - 1, polynomial.clone());
    let only_zero = format!(
        "with a polynomial of degree {degree} and {n} positions, the code has no word but 0; lower the degree, or take \
         a larger support: more than {} positions always suffice",
        degree * cx.order().ilog(alphabet) as usize
    );
    let only_zero = Error::invalid_spec("/polynomial", only_zero);
    if degree >= n {
        return Err(only_zero);
    }
    for (factor, multiplicity) in polynomial.squarefree_factors(cx) {
        if (multiplicity as u64 + 1).is_multiple_of(alphabet) {
            enlarged = enlarged.mul(cx, &factor);
        }
    }
    let checks = enlarged.len() - 1;
    if checks >= n {
        return Err(only_zero);
    }
    let mut duals = values_at(cx, &enlarged, &support);
    cx.invert_all(&mut duals);
    let monomials = checked_by(cx, support, &duals, n - checks);
    Ok(Member {
        polynomial: (alphabet == 2 && checks == 2 * degree).then_some(Defining::Goppa(polynomial)),
        only_zero: Some(only_zero),
        ..Member::new(CodeSpec::Goppa(normalised), monomials)
    })
}

/// With its canonical spelling.
fn monic_polynomial<S: Symbol>(cx: Cx<S>, text: &str) -> Result<(Poly<S>, String)> {
    let terms = parse_polynomial(text, &['x'], cx.field)?;
    let degree = terms.iter().map(|&([i, ..], _)| i as usize).max().unwrap_or(0);
    if degree == 0 || degree as u64 >= cx.order() {
        let detail = format!(
            "the polynomial has degree {degree} in x; give one of positive degree, below the field's {} elements",
            cx.order()
        );
        return Err(Error::invalid_spec("", detail));
    }
    let _room = cx.reserve::<Term>(2 * degree, "the Goppa polynomial");
    let mut coefficients = vec![S::ZERO; degree + 1];
    terms.iter().for_each(|&([i, ..], c)| coefficients[i as usize] = S::new(c));
    let polynomial = Poly::new(coefficients).monic(&cx);
    let terms: Vec<Term> = polynomial.iter().zip(0..).map(|(c, i)| ([i, 0, 0], c.get())).collect();
    let text = canonical_polynomial(&terms, &['x'], cx.characteristic())?;
    Ok((polynomial, text))
}

fn values_at<S: Symbol>(cx: Cx<S>, polynomial: &Poly<S>, points: &[S]) -> Vec<S> {
    let _room = cx.reserve::<S>(4 * points.len(), "the code's points");
    Domain::new(cx, points.to_vec()).evaluate(cx, polynomial)
}

/// The symbols that are not roots, rising: all of them, or more than `wanted`.
fn default_support<S: Symbol>(cx: Cx<S>, polynomial: &Poly<S>, wanted: usize) -> Vec<S> {
    let _room = cx.reserve::<S>(2 * (wanted + polynomial.len()), "the code's points");
    let first: Vec<S> = cx.elements().take(wanted + polynomial.len()).collect();
    let values = values_at(cx, polynomial, &first);
    first.into_iter().zip(values).filter(|(_, value)| !value.is_zero()).map(|(at, _)| at).collect()
}

/// The first default points, spelt out, are the same spec.
fn support<S: Symbol>(
    cx: Cx<S>,
    spec: &GoppaSpec,
    polynomial: &Poly<S>,
    normalised: &mut GoppaSpec,
) -> Result<Vec<S>> {
    let given = spec.support.as_deref().map(|given| given_support(cx, given, spec.n, polynomial));
    let given = given.transpose()?;
    let n = given.as_ref().map(Vec::len).or(spec.n);
    check_length(n.unwrap_or(cx.order() as usize), "/n")?;
    let mut default = default_support(cx, polynomial, n.unwrap_or(cx.order() as usize));
    if let Some(given) = given.filter(|given| !default.starts_with(given)) {
        normalised.support = spec.support.clone();
        return Ok(given);
    }
    let n = n.unwrap_or(default.len());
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

fn given_support<S: Symbol>(
    cx: Cx<S>,
    given: &[u32],
    n: Option<usize>,
    polynomial: &Poly<S>,
) -> Result<Vec<S>> {
    check_length(given.len(), "/support")?;
    if let Some(n) = n.filter(|&n| n != given.len()) {
        let detail = format!(
            "n is {n}, and the support lists {} symbols; make them agree, or leave `n` out",
            given.len()
        );
        return Err(Error::invalid_spec("/n", detail));
    }
    let support = grs::distinct_symbols(cx, given, "support")?;
    if let Some(i) = values_at(cx, polynomial, &support).iter().position(|value| value.is_zero()) {
        let detail = format!(
            "the support's symbol {} is a root of the polynomial; remove it, or leave `support` out",
            given[i]
        );
        return Err(Error::invalid_spec(format!("/support/{i}"), detail));
    }
    Ok(support)
}
