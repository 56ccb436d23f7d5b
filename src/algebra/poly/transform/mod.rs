//! Fast Fourier transforms across lanes: additive in extension fields, multiplicative in prime ones.

mod additive;
mod expansion;
mod ntt;
mod subspace;

use std::ops::Range;
use std::sync::OnceLock;

pub use additive::AdditiveFft;
use ntt::Ntt;
pub use subspace::Subspace;

use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

/// Blocks up to this size take all their layers at once, within the first-level cache.
const CACHED_BYTES: usize = 16 << 10;
/// The most layers in one pass over a larger block: the cache has 8 places for each address.
const SPREAD_DEPTH: usize = 3;

/// The layers of a transform on blocks of radix^levels rows. Layer i splits blocks of
/// radix^(i + 1) rows into `radix` parts.
#[derive(Clone, Copy)]
struct Layers<'a, S> {
    radix: usize,
    lanes: usize,
    /// From the narrowest layer to the widest, not the other way.
    inverse: bool,
    /// The most layers that `apply` takes at once.
    depth: usize,
    /// Applies layers to a run of the widest one's blocks, given the number of the first.
    apply: Apply<'a, S>,
}

type Apply<'a, S> = &'a (dyn Fn(Range<usize>, usize, &mut [S]) + Sync);

impl<S: Symbol> Layers<'_, S> {
    /// Depth first, so that each part is finished while it is in the cache. `data` is whole blocks,
    /// from number `first`.
    fn run(&self, cx: Cx<S>, levels: usize, first: usize, data: &mut [S]) {
        if levels == 0 || data.is_empty() {
            return;
        }
        cx.check();
        let block = self.radix.pow(levels as u32) * self.lanes;
        let bytes = size_of_val(data);
        if bytes > CACHED_BYTES && data.len() > block {
            let blocks = data.len() / block;
            let nanoseconds = (data.len() * levels * self.radix) as f64 * cx.symbol_cost();
            let (left, right) = data.split_at_mut(blocks / 2 * block);
            let mut left = || self.run(cx, levels, first, left);
            let mut right = || self.run(cx, levels, first + blocks / 2, right);
            if cx.work.threads_for(nanoseconds) > 1 {
                cx.work.join(left, right);
            } else {
                left();
                right();
            }
            return;
        }
        // Whole passes at the bottom. The rows of a deep pass must be close, or they evict one another.
        let below = match (levels - 1) % self.depth + 1 {
            depth if depth > SPREAD_DEPTH && bytes > CACHED_BYTES => levels - depth / 2,
            depth => levels - depth,
        };
        if !self.inverse {
            (self.apply)(below..levels, first, data);
        }
        self.run(cx, below, first * self.radix.pow((levels - below) as u32), data);
        if self.inverse {
            (self.apply)(below..levels, first, data);
        }
    }
}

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

/// Does the widest layers on a polynomial too short for them, where they only copy it. Returns
/// the levels that are left.
fn replicate<S: Symbol>(data: &mut [S], radix: usize, len: usize, lanes: usize) -> usize {
    let levels = (len.max(1) - 1).checked_ilog(radix).map_or(0, |log| log + 1);
    let (first, rest) = data.split_at_mut(radix.pow(levels) * lanes);
    first[len * lanes..].fill(S::ZERO);
    rest.chunks_exact_mut(first.len()).for_each(|part| part.copy_from_slice(first));
    levels as usize
}
