//! A single polynomial as the list of its coefficients, by rising pole order.
//!
//! [`StripTransform`] wants the coefficients by powers of x and y instead, and this moves them
//! between the two orders without a table of every term. Apart from its two ends, the list falls
//! into *levels* of a terms: one for each power of y, and each x times its like in the level
//! before. So the terms of one power of y are a apart in the list, and one row apart in their
//! strip: a strided copy.

use std::ops::Range;

use super::strips::StripTransform;
use crate::algebra::Cx;
use crate::algebra::field::{Aligned, Symbol, is_zero};

/// The levels that are moved at a time, within the first-level cache.
const CACHED_LEVELS: usize = 64;

pub struct Terms {
    /// For each power of y, the number of powers of x.
    lengths: Vec<usize>,
    /// The terms that make whole levels, and the (i, j) of each xⁱyʲ in the first.
    levels: Range<usize>,
    first_level: Vec<[u32; 2]>,
    /// The other terms: the place in the list, i and j.
    ends: Vec<[u32; 3]>,
}

impl Terms {
    /// `slots` has i·a + j for each term xⁱyʲ, where a is the number of `lengths`.
    pub fn new<S: Symbol>(cx: Cx<S>, slots: &[u32], lengths: &[usize]) -> Self {
        let a = lengths.len();
        let (mut longest, mut start) = (0..0, 0);
        for term in a..slots.len() {
            if slots[term] != slots[term - a] + a as u32 {
                start = term + 1 - a;
            } else if term + 1 - start > longest.len() {
                longest = start..term + 1;
            }
        }
        let levels = longest.start..longest.end - longest.len() % a;
        let _room = cx.reserve::<[u32; 3]>(slots.len() - levels.len(), "the message's monomials");
        let monomial = |slot: &u32| [slot / a as u32, slot % a as u32];
        let end = |term: usize| {
            let [i, j] = monomial(&slots[term]);
            [term as u32, i, j]
        };
        Self {
            lengths: lengths.to_vec(),
            first_level: slots[levels.clone()].iter().take(a).map(monomial).collect(),
            ends: (0..levels.start).chain(levels.end..slots.len()).map(end).collect(),
            levels,
        }
    }

    pub fn bytes(&self) -> usize {
        16 * self.lengths.len() + size_of_val(&self.ends[..])
    }

    fn x_len(&self) -> usize {
        self.lengths.iter().copied().max().unwrap_or(0)
    }

    pub fn evaluate<S: Symbol>(
        &self,
        cx: Cx<S>,
        transform: StripTransform<S>,
        terms: &[S],
        values: &mut [S],
    ) {
        let a = self.lengths.len();
        let fill = |columns: Range<usize>, strip: &mut [S]| {
            let width = columns.len();
            for (run, terms) in terms[self.levels.clone()].chunks(CACHED_LEVELS * a).enumerate() {
                let levels = terms.len() / a;
                for (class, &monomial) in self.first_level.iter().enumerate() {
                    if let Some(start) = place_in(&columns, monomial) {
                        let strip = &mut strip[start + run * CACHED_LEVELS * width..];
                        copy_spaced((strip, width), (&terms[class..], a), levels);
                    }
                }
            }
            for &[term, i, j] in &self.ends {
                if let Some(place) = place_in(&columns, [i, j]) {
                    strip[place] = terms[term as usize];
                }
            }
        };
        transform.evaluate(cx, self.x_len(), fill, values);
    }

    /// Tells whether the interpolant has no other terms. Only then are these right.
    pub fn interpolate<S: Symbol>(
        &self,
        cx: Cx<S>,
        transform: StripTransform<S>,
        values: &[S],
        terms: &mut [S],
    ) -> bool {
        let (a, x_len) = (self.lengths.len(), self.x_len());
        let check = |columns: Range<usize>, strip: Aligned<S>| {
            let width = columns.len();
            let ends_in_time = |(column, &len): (usize, &usize)| {
                (len..x_len).all(|i| strip[i * width + column].is_zero())
            };
            let mut lengths = self.lengths[columns.clone()].iter().enumerate();
            (is_zero(&strip[x_len * width..]) && lengths.all(ends_in_time))
                .then_some((columns, strip))
        };
        let strips: Option<Vec<_>> =
            transform.interpolate(cx, values, x_len, check).into_iter().collect();
        let Some(strips) = strips else {
            return false;
        };
        // For each power of y, its strip from its first coefficient on, and that strip's width.
        let columns: Vec<(&[S], usize)> = (strips.iter())
            .flat_map(|(columns, strip)| (0..columns.len()).map(|j| (&strip[j..], columns.len())))
            .collect();
        let runs = terms[self.levels.clone()].chunks_mut(CACHED_LEVELS * a).enumerate();
        cx.work.map_if_long(transform.nanoseconds(), runs, |(run, terms)| {
            let levels = terms.len() / a;
            for (class, &[i, j]) in self.first_level.iter().enumerate() {
                let (column, width) = columns[j as usize];
                let column = &column[(i as usize + run * CACHED_LEVELS) * width..];
                copy_spaced((&mut terms[class..], a), (column, width), levels);
            }
        });
        for &[term, i, j] in &self.ends {
            let (column, width) = columns[j as usize];
            terms[term as usize] = column[i as usize * width];
        }
        true
    }
}

/// Where xⁱyʲ stands in the strip of these powers of y, if it is there.
fn place_in(columns: &Range<usize>, [i, j]: [u32; 2]) -> Option<usize> {
    let (i, j) = (i as usize, j as usize);
    columns.contains(&j).then(|| i * columns.len() + j - columns.start)
}

/// Each side is given with the distance between its symbols.
#[inline]
fn copy_spaced<S: Symbol>((to, step): (&mut [S], usize), (from, gap): (&[S], usize), count: usize) {
    for i in 0..count {
        to[i * step] = from[i * gap];
    }
}
