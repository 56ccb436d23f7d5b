//! A proper subfield GF(r) of a code's field, as its alphabet.
//!
//! Words hold the subfield's own symbols, 0 to r − 1. These extend to a numbering of the whole field:
//! Σ cⱼ·zʲ, with the cⱼ in the subfield, has the symbol Σ cⱼ·rʲ. That respects sums, so words are
//! added in either field alike, and only products need the subfield or a change of numbering.

use std::sync::Arc;

use crate::algebra::extension::conway_polynomial;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::{Cx, Error, Result};

pub struct Subfield<S> {
    pub field: Field<S>,
    /// The element of each symbol, and the symbol of each element. In a prime subfield they agree.
    numbering: Option<[Vec<S>; 2]>,
}

impl<S: Symbol> Subfield<S> {
    /// None for the whole field.
    pub(super) fn new(cx: Cx<S>, order: u64) -> Result<Option<Arc<Self>>> {
        let p = cx.characteristic();
        let degrees = (1..=cx.degree()).filter(|&degree| cx.degree().is_multiple_of(degree));
        let orders: Vec<u64> = degrees.map(|degree| u64::from(p).pow(degree as u32)).collect();
        if !orders.contains(&order) {
            let orders: Vec<String> = orders.iter().map(u64::to_string).collect();
            let detail = format!(
                "the field of {} elements has no subfield of {order}; use one of {}",
                cx.order(),
                orders.join(", ")
            );
            return Err(Error::invalid_spec("/subfield", detail));
        }
        if order == cx.order() {
            return Ok(None);
        }
        if order == u64::from(p) {
            return Ok(Some(Arc::new(Self { field: Field::prime(p), numbering: None })));
        }
        if cx.modulus() != conway_polynomial(p, cx.degree()) {
            let detail = format!(
                "the symbols of the subfield of {order} elements are defined only under the default \
                 modulus; leave `modulus` out, or take the prime subfield {p}"
            );
            return Err(Error::invalid_spec("/subfield", detail));
        }
        let field = Field::new(p, &conway_polynomial(p, order.ilog(p.into()) as usize));
        let root = cx.pow(cx.root(), (cx.order() - 1) / (order - 1));
        let mut elements = vec![S::ZERO];
        for digit in 0..cx.degree() {
            let [high, low] = [digit / field.degree(), digit % field.degree()];
            let unit = cx.mul(cx.pow(cx.root(), high as u64), cx.pow(root, low as u64));
            for lower in 0..elements.len() * (p as usize - 1) {
                elements.push(cx.add(elements[lower], unit));
            }
        }
        let mut symbols = vec![S::ZERO; elements.len()];
        cx.elements().zip(&elements).for_each(|(symbol, at)| symbols[at.index()] = symbol);
        Ok(Some(Arc::new(Self { field, numbering: Some([elements, symbols]) })))
    }

    /// Whether its symbols are other than its elements' in the whole field.
    pub fn renumbers(&self) -> bool {
        self.numbering.is_some()
    }

    pub fn to_elements(&self, symbols: &mut [S]) {
        self.numbering.iter().for_each(|[elements, _]| look_up(elements, symbols));
    }

    pub fn to_symbols(&self, elements: &mut [S]) {
        self.numbering.iter().for_each(|[_, symbols]| look_up(symbols, elements));
    }

    /// The same field in bytes, whose kernels are the quickest. A proper subfield always fits them.
    pub(super) fn narrow(&self) -> Field<u8> {
        Field::new(self.field.characteristic(), self.field.modulus())
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self.numbering.iter().flatten().map(|table| size_of_val(&table[..]));
        self.field.bytes() + tables.sum::<usize>()
    }
}

fn look_up<S: Symbol>(table: &[S], values: &mut [S]) {
    values.iter_mut().for_each(|value| *value = table[value.index()]);
}
