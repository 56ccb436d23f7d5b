//! Points in characteristic 2 whose x lie in a coset of one additive subgroup, and whose fibres lie
//! in cosets of another: those of the line, and of curves A(y) = B(x) with A additive, such as the
//! Hermitian and norm-trace ones. Both passes of an evaluation are then one network of butterflies.

use crate::algebra::Cx;
use crate::algebra::curve::{CabRing, FunctionRing};
use crate::algebra::field::Symbol;
use crate::algebra::poly::transform::{AdditiveFft, Butterflies, Subspace};

/// The most slots for each point.
const SPARSEST: usize = 16;

/// Slot i·height + j is point j of fibre i. The subgroups' bases follow the order of the points, so
/// that points by rising symbols have rising slots.
pub struct AdditiveGrid<S> {
    pub butterflies: Butterflies<S>,
    /// The slot of each point.
    pub slot_of: Vec<u32>,
    /// Each fibre's x, and the y of its first slot if it has a point.
    pub fibres: Vec<(S, Option<S>)>,
    /// What each slot of a fibre adds to that y.
    pub offsets: Vec<S>,
}

impl<S: Symbol> AdditiveGrid<S> {
    pub fn new(cx: Cx<S>, ring: &CabRing<S>) -> Option<Self> {
        let (xs, ys, height) = (ring.x_values(), ring.y_values(), ring.rank());
        let is_additive = |&(i, j, _): &(usize, usize, S)| j == 0 || i == 0 && j.is_power_of_two();
        if cx.characteristic() != 2 || !ring.curve().terms().iter().all(is_additive) {
            return None;
        }
        let _room = cx.reserve::<u32>(3 * cx.order() as usize + xs.len(), "a plan for the points");
        let differences = &mut xs.iter().map(|&x| cx.sub(x, xs[0]));
        let across = Subspace::as_listed(&cx, differences, SPARSEST * xs.len() / height)?;
        let fibre_of = |x: S| across.index_of(cx.sub(x, xs[0])).expect("in the span");
        let mut fibres: Vec<_> =
            across.elements().iter().map(|&x| (cx.add(x, xs[0]), None)).collect();
        let mut offset = |(&x, &y): (&S, &S)| cx.sub(y, *fibres[fibre_of(x)].1.get_or_insert(y));
        let offsets: Vec<S> = xs.iter().zip(ys).map(&mut offset).collect();
        let along = Subspace::as_listed(&cx, &mut offsets.iter().copied(), height)
            .filter(|along| along.elements().len() == height)?;
        let slot = |(&x, &offset): (&S, &S)| {
            (fibre_of(x) * height + along.index_of(offset).expect("in the span")) as u32
        };
        let slot_of = xs.iter().zip(&offsets).map(slot).collect();
        let _twiddles = cx.reserve::<S>(fibres.len() * (height + 4), "a plan for the points");
        let shifts: Vec<S> = fibres.iter().map(|fibre| fibre.1.unwrap_or_default()).collect();
        let offsets = along.elements().to_vec();
        let (in_x, in_y) =
            (AdditiveFft::new(&cx, across, &xs[..1]), AdditiveFft::new(&cx, along, &shifts));
        Some(Self { butterflies: Butterflies::of_plane(&cx, in_x, in_y), slot_of, fibres, offsets })
    }

    pub fn slots(&self) -> usize {
        1 << self.butterflies.levels()
    }

    pub fn bytes(&self) -> usize {
        self.butterflies.bytes() + size_of_val(&self.slot_of[..]) + size_of_val(&self.fibres[..])
    }
}
