//! Congruences that all the weights of a code obey, which round a lower bound up.

use crate::algebra::Cx;
use crate::algebra::facts::invariants::hull_dimension;
use crate::algebra::facts::packing::Packing;
use crate::algebra::facts::standard_form::weight;
use crate::algebra::facts::{StandardForm, binomial};
use crate::algebra::field::Symbol;

/// The most operations on machine words that one congruence is worth.
const MOST_OPERATIONS: f64 = 5e7;

/// Each weight is 0 or `residue` modulo `modulus`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PossibleWeights {
    pub modulus: usize,
    pub residue: usize,
}

impl PossibleWeights {
    pub fn of<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>) -> Self {
        let size = form.size(cx);
        let is_self_orthogonal = |exponent| {
            let operations = (size.k as f64).powi(2) * size.n as f64 / 64.0;
            size.k <= size.redundancy()
                && operations < MOST_OPERATIONS
                && hull_dimension(cx, form, exponent) == size.k
        };
        // Modulo the characteristic, a weight is Σ cᵢ² over GF(3), and Σ cᵢ·cᵢ² over GF(4).
        let modulus = match size.alphabet {
            2 => return Self::of_binary(cx, form),
            3 if is_self_orthogonal(1) => 3,
            4 if is_self_orthogonal(2) => 2,
            _ => 1,
        };
        Self { modulus, residue: 0 }
    }

    /// A sum of rows weighs Σ (−2)^(|T| − 1)·|∩T| over their subsets T. In a basis with at most one
    /// odd row, the modulus is to divide every term but that row's weight. So a punctured doubly
    /// even code, as many BCH codes are, has weights 0 and 3 modulo 4.
    fn of_binary<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>) -> Self {
        let size = form.size(cx);
        let is_odd = |row: usize| weight(form.parity.row(row)).is_multiple_of(2);
        let odd = (0..size.k).find(|&row| is_odd(row));
        let odd_weight = odd.map_or(0, |row| 1 + weight(form.parity.row(row)));
        let packing = Packing::new(2, size.n);
        let is_worthwhile = |bits: usize| {
            let subsets: f64 = (1..=bits).map(|count| binomial(size.k, count)).sum();
            1 << bits <= size.n && subsets * (packing.size() as f64) < MOST_OPERATIONS
        };
        let mut bits = 1;
        if is_worthwhile(2) {
            let _room = cx.reserve::<u64>(2 * size.k * packing.size(), "the generator matrix");
            let packed = |row: usize| {
                cx.check();
                let partner = odd.filter(|&odd| odd != row && is_odd(row));
                let terms: Vec<_> =
                    partner.into_iter().chain([row]).map(|i| (i as u32, S::ONE)).collect();
                let (mut word, mut packed) = (form.codeword(cx, &terms), Vec::new());
                word.resize(packing.width, S::ZERO);
                packing.pack(&word, &mut packed);
                packed
            };
            let rows: Vec<Vec<u64>> = (0..size.k).map(packed).collect();
            let all_divide = |bits: usize| {
                (0..size.k).all(|i| {
                    cx.check();
                    terms_vanish(&rows[i], Some(i) != odd, &rows[..i], bits)
                })
            };
            while is_worthwhile(bits + 1) && all_divide(bits + 1) {
                bits += 1;
            }
        }
        Self { modulus: 1 << bits, residue: odd_weight % (1 << bits) }
    }

    /// The least possible weight from this one on.
    pub fn at_least(self, weight: usize) -> usize {
        (weight..=weight + self.modulus).find(|&weight| self.allows(weight)).unwrap_or(weight)
    }

    /// The greatest possible weight below this one.
    pub fn below(self, weight: usize) -> usize {
        (0..weight).rfind(|&weight| self.allows(weight)).unwrap_or(0)
    }

    fn allows(self, weight: usize) -> bool {
        [0, self.residue].contains(&(weight % self.modulus))
    }
}

/// Whether 2^bits divides the weight of `common`, if that `counts`, and half as much each time
/// that one more of `rows` is met with it.
fn terms_vanish(common: &[u64], counts: bool, rows: &[Vec<u64>], bits: usize) -> bool {
    let weight: u32 = common.iter().map(|bits| bits.count_ones()).sum();
    if counts && (weight.trailing_zeros() as usize) < bits {
        return false;
    }
    let mut smaller = Vec::new();
    bits == 1
        || rows.iter().enumerate().all(|(i, row)| {
            smaller.clear();
            smaller.extend(common.iter().zip(row).map(|(a, b)| a & b));
            terms_vanish(&smaller, true, &rows[..i], bits - 1)
        })
}
