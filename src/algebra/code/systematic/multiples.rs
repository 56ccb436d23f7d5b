//! The systematic form of the multiples of a polynomial, as a long BCH code with many checks has it:
//! the parities are a remainder, in quasi-linear time and with no table.

use super::form::{End, Form, ParityMap};
use super::subfield::{narrowed, widened};
use crate::algebra::Cx;
use crate::algebra::code::alphabet::Subfield;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::{Modulus, Poly};

struct Multiples {
    field: Field<u8>,
    /// Reversed if the message is at the word's end, so that it always has the high powers.
    divisor: Modulus<u8>,
    k: usize,
    end: End,
}

impl<S: Symbol> Form<S> {
    /// Words have the highest degree first. The polynomial's degree must be from 1 to n − 1, and its
    /// constant term must not be 0.
    pub fn of_multiples(
        cx: Cx<S>,
        subfield: &Subfield<S>,
        polynomial: &Poly<S>,
        n: usize,
        end: End,
    ) -> Self {
        let (field, k) = (subfield.narrow(), n + 1 - polynomial.len());
        let divisor = Poly::new(narrowed(&field, polynomial));
        let (divisor, first) = match end {
            End::First => (divisor, 0),
            End::Last => (divisor.reversed(divisor.len()).monic(&field), n - k),
        };
        let divisor = Modulus::new(Cx::new(&field, cx.work), divisor);
        let information = (first as u32..).take(k).collect();
        Self::new(information, n, Box::new(Multiples { field, divisor, k, end }))
    }
}

impl<S: Symbol> ParityMap<S> for Multiples {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let (cx, lanes) = (Cx::new(&self.field, cx.work), messages.len() / self.k);
        if lanes == 0 {
            return Vec::new();
        }
        let degree = self.divisor.degree();
        let _room = cx.reserve::<u8>(2 * (self.k + degree) * lanes, "a batch of words");
        let powers = |first: usize, len: usize| -> Vec<u32> {
            (0..len).map(|i| (first + self.end.opposite().nth(i, len)) as u32).collect()
        };
        let mut rows = vec![0; (self.k + degree) * lanes];
        cx.interleave(&mut rows, &powers(degree, self.k), &narrowed(&self.field, messages));
        self.divisor.divide_lanes(cx, &mut rows, lanes);
        let mut parities = vec![0; degree * lanes];
        cx.deinterleave(&rows, &powers(0, degree), &mut parities);
        cx.scale(&mut parities, cx.neg(1));
        widened(&parities)
    }

    fn method(&self) -> EncodingMethod {
        EncodingMethod::Univariate
    }

    fn bytes(&self) -> usize {
        self.field.bytes() + 2 * self.divisor.degree()
    }
}
