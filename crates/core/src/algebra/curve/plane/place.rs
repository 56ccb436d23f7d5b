//! Rational places, as labels name them.

use std::fmt;

use crate::algebra::field::Symbol;

/// What a label says before its `#`. The whole line at infinity is one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Site<S> {
    Affine(S, S),
    Infinity,
}

/// A rational place. It displays as its label, and sorts in the default order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place<S> {
    pub site: Site<S>,
    /// None for the only rational place at its site.
    pub number: Option<u16>,
}

impl<S: Symbol> Place<S> {
    pub(super) fn all_at(site: Site<S>, count: usize) -> Vec<Self> {
        let place = |i: usize| Self { site, number: (count > 1).then_some(i as u16) };
        (0..count).map(place).collect()
    }
}

impl<S: Symbol> fmt::Display for Place<S> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.site {
            Site::Affine(x, y) => write!(f, "[{x},{y}]")?,
            Site::Infinity => write!(f, "inf")?,
        }
        self.number.map_or(Ok(()), |number| write!(f, "#{number}"))
    }
}
