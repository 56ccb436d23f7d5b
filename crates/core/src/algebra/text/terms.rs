//! The field that terms take their coefficients from, and the order in which they are listed.

use super::Term;

/// What text needs of GF(p^degree). The symbol Σ cᵢ pⁱ stands for Σ cᵢ zⁱ.
pub trait SymbolField {
    fn characteristic(&self) -> u32;
    fn degree(&self) -> u32;
    fn add_symbols(&self, a: u32, b: u32) -> u32;
    fn mul_symbols(&self, a: u32, b: u32) -> u32;
    fn has_conway_modulus(&self) -> bool;

    fn size(&self) -> u64 {
        u64::from(self.characteristic()).pow(self.degree())
    }
}

pub(super) fn sort_canonically(terms: &mut [Term]) {
    terms.sort_unstable_by_key(|&([i, j, k], _)| std::cmp::Reverse([k, j, i]));
}
