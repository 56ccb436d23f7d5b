//! Fast Fourier transforms across lanes: additive in extension fields, multiplicative in prime ones.

mod additive;
mod expansion;
mod layers;
mod ntt;
mod subspace;

use std::sync::OnceLock;

pub use additive::{AdditiveFft, Butterflies};
use ntt::Ntt;
pub use subspace::Subspace;

use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

/// The transforms that products use, kept with their field.
#[derive(Default)]
struct Attached<S> {
    additive: OnceLock<AdditiveFft<S>>,
    ntt: [OnceLock<Ntt<S>>; ntt::MAX_LEVELS + 1],
}

/// Evaluation and interpolation at radix^levels points of the transform's own choice.
#[derive(Clone, Copy)]
pub enum Transform<'a, S> {
    Additive(&'a AdditiveFft<S>, usize),
    Ntt(&'a Ntt<S>),
}

impl<'a, S: Symbol> Transform<'a, S> {
    /// The radix, and the most levels that the field has points for.
    pub fn shape(field: &Field<S>) -> (usize, usize) {
        match field.degree() {
            _ if field.is_custom() => (2, 0),
            1 => (2, ntt::MAX_LEVELS.min((field.order() - 1).trailing_zeros() as usize)),
            degree => (field.characteristic() as usize, degree),
        }
    }

    /// The cost of a transform for each symbol, in passes of a multiply-add.
    pub fn passes(field: &Field<S>, levels: usize) -> f64 {
        let (radix, levels) = (Self::shape(field).0 as f64, levels as f64);
        match field.degree() {
            1 => levels,
            _ => levels * radix * (0.7 + levels / 10.0),
        }
    }

    pub fn new(field: &'a Field<S>, levels: usize) -> Self {
        let attached = field.attachment::<Attached<S>>();
        if field.degree() == 1 {
            return Self::Ntt(attached.ntt[levels].get_or_init(|| Ntt::new(field, levels)));
        }
        let whole_field = || AdditiveFft::new(field, Subspace::whole(field), &[S::ZERO]);
        Self::Additive(attached.additive.get_or_init(whole_field), levels)
    }

    pub fn point(self, field: &Field<S>, slot: usize) -> S {
        match self {
            Self::Additive(fft, _) => fft.subspace().elements()[slot],
            Self::Ntt(ntt) => ntt.point(field, slot),
        }
    }

    /// The points that it visits to give `len` coefficients: all of them, unless it can be truncated.
    pub fn points(field: &Field<S>, levels: usize, len: usize) -> usize {
        match field.characteristic() {
            2 => len,
            _ => Self::shape(field).0.pow(levels as u32),
        }
    }

    /// From `len` coefficients, and then zeros, to the values at [`Transform::points`].
    pub fn evaluate(self, cx: Cx<S>, data: &mut [S], [len, points]: [usize; 2], lanes: usize) {
        match self {
            Self::Additive(fft, _) if points * lanes < data.len() => {
                fft.evaluate_first(cx, data, [len, points], lanes)
            }
            Self::Additive(fft, levels) => fft.evaluate(cx, levels, data, len, lanes),
            Self::Ntt(ntt) => ntt.evaluate(cx, data, len, lanes),
        }
    }

    /// From those values, and then zeros, to as many coefficients.
    pub fn interpolate(self, cx: Cx<S>, data: &mut [S], points: usize, lanes: usize) {
        match self {
            Self::Additive(fft, _) if points * lanes < data.len() => {
                fft.interpolate_first(cx, data, points, lanes)
            }
            Self::Additive(fft, levels) => fft.interpolate(cx, levels, data, points, lanes),
            Self::Ntt(ntt) => ntt.interpolate(cx, data, lanes),
        }
    }
}
