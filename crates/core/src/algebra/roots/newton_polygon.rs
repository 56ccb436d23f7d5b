//! Gao and Shokrollahi, "Computing Roots of Polynomials over Function Fields of Curves": Newton
//! polygons separate the roots (Algorithm 2.8), and Hensel lifting completes each once it is simple
//! (Algorithm 2.2, here with the precision doubled at each step).

use super::series::SeriesPoly;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// The roots `known + r`, where r is a root of `shifted` whose valuation is at least `least`.
struct Branch<S> {
    known: Poly<S>,
    shifted: SeriesPoly<S>,
    least: usize,
}

/// The first `wanted` terms of each root of `q`, and perhaps of some near misses. None if the
/// precision does not settle that many.
pub(super) fn roots<S: Symbol>(
    cx: Cx<S>,
    q: &SeriesPoly<S>,
    wanted: usize,
) -> Option<Vec<Poly<S>>> {
    let mut found = Vec::new();
    let mut branches = vec![Branch { known: Poly::zero(), shifted: q.clone(), least: 0 }];
    while let Some(Branch { known, shifted, least }) = branches.pop() {
        // A coefficient that is 0 as far as it is known has at least the precision for valuation.
        let valuation = |c: &Poly<S>| c.valuation().unwrap_or(shifted.precision);
        let heights: Vec<usize> = shifted.coefficients.iter().map(valuation).collect();
        let mut slope = Some(least);
        while let Some(w) = slope {
            cx.check();
            if w >= wanted {
                found.push(known.clone());
                break;
            }
            let stretched = shifted.substitute(cx, &[], w).primitive_part()?;
            let form = stretched.residue();
            let derivative = form.derivative(&cx);
            for term in form.roots(cx).into_iter().filter(|term| !term.is_zero()) {
                let mut root = known.clone();
                if derivative.evaluate(&cx, term).is_zero() {
                    let step = Poly::monomial(term, w);
                    root.add_assign(&cx, &step);
                    branches.push(Branch {
                        known: root,
                        shifted: shifted.substitute(cx, &step, 0),
                        least: w + 1,
                    });
                } else {
                    root.add_term_multiple(
                        &cx,
                        S::ONE,
                        w,
                        &hensel_lift(cx, &stretched, term, wanted - w)?,
                    );
                    found.push(root);
                }
            }
            slope = form.valuation().and_then(|vertex| next_slope(&heights, vertex));
        }
    }
    Some(found)
}

/// The valuation, rounded up, of the roots on the polygon's edge to the left of `vertex`.
fn next_slope(heights: &[usize], vertex: usize) -> Option<usize> {
    let slopes = (0..vertex).map(|j| (heights[j] - heights[vertex]).div_ceil(vertex - j));
    slopes.min()
}

/// The root that begins with a simple root of the residue, to `wanted` terms.
fn hensel_lift<S: Symbol>(
    cx: Cx<S>,
    q: &SeriesPoly<S>,
    first: S,
    wanted: usize,
) -> Option<Poly<S>> {
    if wanted == 1 {
        return Some(Poly::constant(first));
    }
    if q.precision < wanted {
        return None;
    }
    let half = wanted.div_ceil(2);
    let mut root = hensel_lift(cx, q, first, half)?;
    let (mut value, mut slope) = (Poly::zero(), Poly::zero());
    for coefficient in q.coefficients.iter().rev() {
        cx.check();
        slope = slope.mul_truncated(cx, &root, half).add(&cx, &value.truncated(half));
        value = value.mul_truncated(cx, &root, wanted).add(&cx, &coefficient.truncated(wanted));
    }
    let correction =
        value.high(half).mul_truncated(cx, &slope.inverse_series(cx, half), wanted - half);
    root.add_term_multiple(&cx, cx.neg(S::ONE), half, &correction);
    Some(root)
}
