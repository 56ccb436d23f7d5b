//! Polynomials in T whose coefficients are power series in t, known to a finite precision.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

#[derive(Clone)]
pub(super) struct SeriesPoly<S> {
    /// Of T⁰, T¹, ..., each cut to the precision.
    pub coefficients: Vec<Poly<S>>,
    pub precision: usize,
}

impl<S: Symbol> SeriesPoly<S> {
    pub fn new(coefficients: &[Poly<S>], precision: usize) -> Self {
        let cut = coefficients.iter().map(|c| c.truncated(precision));
        Self::trimmed(cut.collect(), precision)
    }

    fn trimmed(mut coefficients: Vec<Poly<S>>, precision: usize) -> Self {
        while coefficients.last().is_some_and(Poly::is_zero) {
            coefficients.pop();
        }
        Self { coefficients, precision }
    }

    /// Divided by the highest power of t that divides it. None if it is 0 as far as it is known.
    pub fn primitive_part(mut self) -> Option<Self> {
        let valuation = self.coefficients.iter().filter_map(Poly::valuation).min()?;
        if valuation > 0 {
            self.coefficients.iter_mut().for_each(|c| *c = c.high(valuation));
            self.precision -= valuation;
        }
        Some(self)
    }

    /// The polynomial in T that is left at t = 0.
    pub fn residue(&self) -> Poly<S> {
        Poly::new(self.coefficients.iter().map(|c| c.coefficient(0)).collect())
    }

    /// self(offset + t^stretch·T), by repeated synthetic division.
    pub fn substitute(&self, cx: Cx<S>, offset: &[S], stretch: usize) -> Self {
        let (mut coefficients, len) = (self.coefficients.clone(), self.coefficients.len());
        // The coefficient of T^j gains t^(j·stretch), so the high ones need less precision, or none.
        let kept = (0..len).take_while(|j| j * stretch < self.precision).count();
        let valuation = offset.iter().position(|c| !c.is_zero());
        for j in 0..kept {
            let precision = self.precision - j * stretch;
            if let Some(valuation) = valuation.filter(|&valuation| valuation < precision) {
                let room = precision - valuation;
                let factor = &offset[valuation..offset.len().min(precision)];
                for i in (j + 1..len).rev() {
                    cx.check();
                    let (lower, upper) = coefficients.split_at_mut(i);
                    let (sum, source) = (&mut lower[i - 1], &upper[0][..room.min(upper[0].len())]);
                    if let [c] = factor {
                        sum.add_term_multiple(&cx, *c, valuation, source);
                    } else {
                        let product = Poly::product(cx, factor, source);
                        sum.add_term_multiple(
                            &cx,
                            S::ONE,
                            valuation,
                            &product[..room.min(product.len())],
                        );
                    }
                }
            }
            if stretch > 0 && j > 0 {
                coefficients[j] = coefficients[j].truncated(precision).shifted(j * stretch);
            }
        }
        coefficients.truncate(kept);
        Self::trimmed(coefficients, self.precision)
    }
}
