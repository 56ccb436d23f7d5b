//! What [`Laps`](super::laps::Laps) did to its rows, from which one locator is multiplied out.
//!
//! The wanted locator is a sum of multiples of the rows as they were before any lap. A row's *share*
//! is its factor in that sum, a polynomial in z. One pass backwards takes the shares to the start.

use super::tableau::whole_vector;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

pub struct Record<S> {
    a: usize,
    locators: usize,
    /// For each lap, a row for each active locator and a column for each reducer that is not bare.
    pub factors: Vec<S>,
    /// The locators and reducers that changed places, before the product of their lap.
    exchanges: Vec<[u32; 2]>,
    laps: Vec<Lap>,
}

struct Lap {
    active: usize,
    reducers: usize,
    /// Of all the rows before it.
    least_degree: usize,
    exchanges_end: usize,
}

impl<S: Symbol> Record<S> {
    pub fn new(a: usize, locators: usize, laps: usize) -> Self {
        Self {
            a,
            locators,
            factors: Vec::with_capacity(laps * a * locators),
            exchanges: Vec::with_capacity(laps * locators),
            laps: Vec::with_capacity(laps),
        }
    }

    pub fn exchange(&mut self, locator: usize, reducer: usize) {
        self.exchanges.push([locator as u32, reducer as u32]);
    }

    pub fn end_lap(&mut self, active: usize, reducers: usize, least_degree: i64) {
        let (least_degree, exchanges_end) = (least_degree.max(0) as usize, self.exchanges.len());
        self.laps.push(Lap { active, reducers, least_degree, exchanges_end });
    }

    /// The shares of the first locators in this last one, which has this degree, and their length.
    pub fn shares(&self, cx: Cx<S>, locator: usize, degree: usize) -> (Vec<S>, usize) {
        let (a, vector) = (self.a, whole_vector(cx));
        let widened = |rows: &[S], count: usize, [width, wider]: [usize; 2], margin: usize| {
            let mut copy = vec![S::ZERO; margin + count * wider];
            for (to, from) in copy[margin..].chunks_exact_mut(wider).zip(rows.chunks_exact(width)) {
                to[..width].copy_from_slice(from);
            }
            copy
        };
        // Before lap l, the reducers' shares start at l. So they gain their z without a move.
        let (mut of_locators, mut of_reducers) =
            (vec![S::ZERO; self.locators], vec![S::ZERO; self.laps.len() + a]);
        of_locators[locator] = S::ONE;
        let (mut width, mut offsets) = (1, Vec::new());
        let (mut factors, mut transpose) = (&self.factors[..], vec![S::ZERO; a * self.locators]);
        let rows: Vec<u32> = (0..a as u32).collect();
        for (l, lap) in self.laps.iter().enumerate().rev() {
            cx.check();
            let rise = degree.saturating_sub(lap.least_degree);
            if offsets.is_empty() || rise >= a * width {
                let wider = (rise / a + 1).next_multiple_of(vector);
                of_locators = widened(&of_locators, self.locators, [width, wider], 0);
                of_reducers = widened(&of_reducers[l + 1..], lap.reducers, [width, wider], l + 1);
                (width, offsets) = (wider, (0..self.locators).map(|i| i * wider).collect());
            }

            let (earlier, own) = factors.split_at(factors.len() - lap.active * lap.reducers);
            let transpose = &mut transpose[..own.len()];
            factors = earlier;
            cx.interleave(transpose, &rows[..lap.reducers], own);
            let of_reducers = &mut of_reducers[l..][..lap.reducers * width];
            cx.combine(of_reducers, width, transpose, &of_locators, &offsets[..lap.active]);
            let first = l.checked_sub(1).map_or(0, |earlier| self.laps[earlier].exchanges_end);
            for &[locator, reducer] in self.exchanges[first..lap.exchanges_end].iter().rev() {
                of_locators[locator as usize * width..][..width]
                    .swap_with_slice(&mut of_reducers[reducer as usize * width..][..width]);
            }
        }
        (of_locators, width)
    }
}
