//! How a function on a curve is held. `ring` explains twists and their bases.

use crate::algebra::poly::Poly;

/// Coordinates in the Apéry basis of a twist: always μ of them.
pub type Function<S> = Vec<Poly<S>>;

/// The multiple of G whose poles a function may have.
pub type Twist = i64;

/// Power series in a local parameter of a place.
#[derive(Clone)]
pub struct Expansion<S> {
    pub x: Poly<S>,
    pub basis: Vec<Poly<S>>,
}
