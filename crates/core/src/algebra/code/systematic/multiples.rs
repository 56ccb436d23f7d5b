//! The systematic form of the multiples of a polynomial, as a BCH code has it. The parities are a
//! remainder: that of a division in quasi-linear time, or the sum of a table's remainders.

use super::form::{End, Form, ParityMap};
use super::subfield::{narrowed, table_bytes, table_of_parities, widened};
use crate::algebra::Cx;
use crate::algebra::code::alphabet::Subfield;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::{Modulus, Poly};

/// Rough nanoseconds a symbol.
const DIVISION_COST: f64 = 50.0;

struct Multiples {
    field: Field<u8>,
    /// Reversed if the message is at the word's end, so that it always has the high powers.
    divisor: Modulus<u8>,
    k: usize,
    end: End,
}

impl<S: Symbol> Form<S> {
    /// Words have the highest degree first. The polynomial's degree must be from 1 to n − 1, and its
    /// constant term must not be 0. It keeps a table if that fits `most_bytes`.
    pub fn of_multiples(
        cx: Cx<S>,
        subfield: &Subfield<S>,
        polynomial: &Poly<S>,
        n: usize,
        end: End,
        most_bytes: usize,
    ) -> Self {
        let (field, k) = (subfield.narrow(), n + 1 - polynomial.len());
        let divisor = Poly::new(narrowed(&field, polynomial));
        let (divisor, first) = match end {
            End::First => (divisor, 0),
            End::Last => (divisor.reversed(divisor.len()).monic(&field), n - k),
        };
        let (information, narrow) = ((first as u32..).take(k).collect(), Cx::new(&field, cx.work));
        if table_bytes(&field, [n - k, k]) <= most_bytes {
            let rows = &mut remainders(narrow, &divisor, k, end);
            let map = table_of_parities(narrow, [n - k, k], rows, end.opposite());
            return Self::new(information, n, map);
        }
        let divisor = Modulus::new(narrow, divisor);
        Self::new(information, n, Box::new(Multiples { field, divisor, k, end }))
    }
}

/// For each power xʲ below the divisor's degree d, its coefficient in the negated remainders of
/// x^d, ..., x^(d + k − 1), in the message's order.
///
/// A product by x moves coefficient j − 1 of a remainder to j, and takes away the top one times the
/// divisor's. The top ones are the series of the divisor's reciprocal.
fn remainders(cx: Cx<u8>, divisor: &Poly<u8>, k: usize, end: End) -> impl Iterator<Item = Vec<u8>> {
    let tops = divisor.reversed(divisor.len()).inverse_series(cx, k).padded(k);
    let mut row = vec![0; k];
    divisor[..divisor.len() - 1].iter().map(move |&c| {
        cx.check();
        row.copy_within(..k - 1, 1);
        row[0] = 0;
        cx.add_scaled(&mut row, c, &tops);
        match end {
            End::First => row.iter().rev().copied().collect(),
            End::Last => row.clone(),
        }
    })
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

    fn cost(&self, _: Cx<S>, [k, redundancy]: [usize; 2]) -> f64 {
        DIVISION_COST * (k + redundancy) as f64
    }

    fn method(&self) -> EncodingMethod {
        EncodingMethod::Univariate
    }

    fn bytes(&self) -> usize {
        self.field.bytes() + 2 * self.divisor.degree()
    }
}
