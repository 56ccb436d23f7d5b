//! Encoding a code that is short for its curve, on the grid of its [`Staircase`].

use super::lanes::through_lanes;
use crate::algebra::Cx;
use crate::algebra::curve::Staircase;
use crate::algebra::field::Symbol;

pub(super) struct ShortEncoder<'a, S> {
    staircase: &'a Staircase<S>,
    /// The slot of each message symbol.
    slots: Vec<u32>,
}

impl<'a, S: Symbol> ShortEncoder<'a, S> {
    /// `monomials` are (i, j) for each message symbol's xⁱyʲ.
    pub fn new(
        staircase: &'a Staircase<S>,
        monomials: &mut dyn Iterator<Item = (usize, usize)>,
    ) -> Self {
        Self { staircase, slots: monomials.map(|m| staircase.slot(m) as u32).collect() }
    }

    pub fn encode(&self, cx: Cx<S>, messages: &[S], codewords: &mut [S]) {
        let (grid, k) = (self.staircase.grid(cx), self.slots.len());
        let u_len = self.slots.iter().max().map_or(0, |&slot| slot as usize / grid.height() + 1);
        through_lanes(
            cx,
            [messages.len() / k, grid.slots()],
            messages,
            codewords,
            |group, data| {
                let lanes = group.input.len() / k;
                data[..u_len * grid.height() * lanes].fill(S::ZERO);
                cx.interleave(data, &self.slots, group.input);
                grid.evaluate_slots(cx, data, u_len, lanes);
                cx.deinterleave_out(data, grid.slot_of(), group.output, group.streaming);
            },
        );
    }

    /// The staircase must be a semi-grid.
    pub fn unencode(&self, cx: Cx<S>, words: &[S], messages: &mut [S], valid: &mut [bool]) {
        let (grid, n) = (self.staircase.grid(cx), words.len() / valid.len().max(1));
        through_lanes(cx, [valid.len(), grid.slots()], words, messages, |group, data| {
            let lanes = group.input.len() / n;
            cx.interleave(data, grid.slot_of(), group.input);
            grid.interpolate_slots(cx, data, lanes);
            cx.deinterleave_out(data, &self.slots, group.output, group.streaming);
            for &slot in &self.slots {
                data[slot as usize * lanes..][..lanes].fill(S::ZERO);
            }
            let valid = &mut valid[group.first..][..lanes];
            valid.fill(true);
            for row in data[..n * lanes].chunks_exact(lanes) {
                valid.iter_mut().zip(row).for_each(|(valid, c)| *valid &= c.is_zero());
            }
        });
    }
}
