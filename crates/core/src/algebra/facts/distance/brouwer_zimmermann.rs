//! Brouwer and Zimmermann's enumeration. Once the levels up to w are searched on an information set,
//! any word that was not seen has more than w nonzero symbols there, and over disjoint sets these
//! add up. In a cyclic code every shift of one set serves, so such a word weighs (w + 1)·n/k or more.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Record, level};
use crate::algebra::Cx;
use crate::algebra::facts::{Size, StandardForm};
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;

/// Codes with more disjoint sets have so few rows that one set, taken further, does as well.
const MOST_SETS: usize = 128;

/// The next level of one set.
#[derive(Clone, Copy)]
pub struct Step {
    set: usize,
    pub cost: f64,
}

#[derive(Clone, Copy)]
struct Set {
    /// How many of its positions belong to earlier sets. Until it is made, the least possible.
    borrowed: usize,
    /// The levels up to this are searched.
    done: usize,
}

struct Progress {
    size: Size,
    is_cyclic: bool,
    sets: Vec<Set>,
    /// That of making a set.
    set_cost: f64,
}

impl Progress {
    /// What a set adds to the bound at this level.
    fn share(&self, set: Set, level: usize) -> usize {
        match level {
            0 => 0,
            _ if level == self.size.k => self.size.n + 1,
            _ if self.is_cyclic => ((level + 1) * self.size.n).div_ceil(self.size.k),
            _ => (level + 1).saturating_sub(set.borrowed),
        }
    }

    fn bound(&self) -> usize {
        self.sets.iter().map(|&set| self.share(set, set.done)).sum()
    }

    /// Plans the sets after the first `made`, which have left so many positions free.
    fn plan_sets(&mut self, made: usize, free: usize, most: usize) {
        let k = self.size.k;
        let planned = (0..free).step_by(k).map(|used| k.saturating_sub(free - used));
        self.sets.truncate(made);
        self.sets.extend(planned.map(|borrowed| Set { borrowed, done: 0 }).take(most - made));
    }

    fn next_step(&self, target: usize, upper: usize, mut most_cost: f64) -> Option<Step> {
        let deepest = self.sets.iter().map(|set| set.done).max()?;
        // The cost of a set's levels up to each.
        let (mut totals, mut best) = (vec![0.0], None);
        for top in 1..=self.size.k {
            let cost = level::cost(self.size, top, upper);
            if top > deepest && cost > most_cost {
                break;
            }
            totals.push(totals[top - 1] + cost + if top == 1 { self.set_cost } else { 0.0 });
            // Either as few sets as possible go to the top, or all go to the level below it first.
            for levels in [[top, top], [top - 1, top]] {
                if let Some((cost, set)) = self.cost_of_reaching(target, levels, &totals)
                    && cost < most_cost
                {
                    let done = self.sets[set].done;
                    most_cost = cost;
                    best = Some(Step { set, cost: totals[done + 1] - totals[done] });
                }
            }
        }
        best
    }

    /// Raises one set after another to each of `levels`, until the bound is `target`. Gives the
    /// cost, and the set among those that is furthest behind.
    fn cost_of_reaching(
        &self,
        target: usize,
        levels: [usize; 2],
        totals: &[f64],
    ) -> Option<(f64, usize)> {
        let mut sets = self.sets.clone();
        let (mut bound, mut cost, mut behind) = (self.bound(), 0.0, (usize::MAX, 0));
        for level in levels {
            for (i, set) in sets.iter_mut().enumerate() {
                let gain = self.share(*set, level).saturating_sub(self.share(*set, set.done));
                if gain == 0 {
                    continue;
                }
                behind = behind.min((set.done, i));
                (bound, cost) = (bound + gain, cost + totals[level] - totals[set.done]);
                set.done = level;
                if bound >= target {
                    return Some((cost, behind.1));
                }
            }
        }
        None
    }
}

pub struct Enumeration<'a, S> {
    cx: Cx<'a, S>,
    first: &'a StandardForm<S>,
    others: Vec<(StandardForm<S>, Reservation)>,
    /// The columns of `first` that no set has taken.
    free: Vec<usize>,
    most_sets: usize,
    progress: Progress,
}

impl<'a, S: Symbol> Enumeration<'a, S> {
    pub fn new(cx: Cx<'a, S>, first: &'a StandardForm<S>, is_cyclic: bool) -> Self {
        let size = first.size(cx);
        // In their own order, the last positions tend to be dependent, as a few fibres of a curve.
        let mut free: Vec<usize> = (0..size.redundancy()).collect();
        free.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(0));
        let fitting = cx.work.memory_limit() / 4 / StandardForm::<S>::bytes(size);
        let most_sets = if is_cyclic { 1 } else { fitting.clamp(1, MOST_SETS) };
        let set_cost = size.smaller_side().k as f64 * first.exchange_cost(cx);
        let sets = vec![Set { borrowed: 0, done: 0 }];
        let mut progress = Progress { size, is_cyclic, sets, set_cost };
        progress.plan_sets(1, free.len(), most_sets);
        Self { cx, first, others: Vec::new(), free, most_sets, progress }
    }

    /// No word that was not seen is lighter.
    pub fn bound(&self) -> usize {
        self.progress.bound()
    }

    /// The first step of the cheapest way to a bound of `target`, if that costs less than `most_cost`.
    pub fn next_step(&self, target: usize, upper: usize, most_cost: f64) -> Option<Step> {
        self.progress.next_step(target, upper, most_cost)
    }

    pub fn take(&mut self, step: Step, record: &Record) {
        // Sets are made in order, and the planned ones change with each.
        let set = step.set.min(self.others.len() + 1);
        if set > self.others.len() {
            self.make_set();
        }
        let form = set.checked_sub(1).map_or(self.first, |other| &self.others[other].0);
        let done = &mut self.progress.sets[set].done;
        *done += 1;
        level::search(self.cx, form, *done, record);
    }

    /// Takes as many free positions as are independent.
    fn make_set(&mut self) {
        let (cx, size) = (self.cx, self.progress.size);
        let room = cx.reserve::<u8>(StandardForm::<S>::bytes(size), "an information set");
        let (mut form, mut old_rows): (_, Vec<usize>) = (self.first.clone(), (0..size.k).collect());
        self.free.retain(|&column| {
            let found = old_rows.iter().position(|&row| !form.parity.row(row)[column].is_zero());
            found.map(|i| form.exchange(cx, old_rows.swap_remove(i), column)).is_none()
        });
        self.others.push((form, room));
        self.progress.sets[self.others.len()].borrowed = old_rows.len();
        let free = if old_rows.len() == size.k { 0 } else { self.free.len() };
        self.progress.plan_sets(self.others.len() + 1, free, self.most_sets);
    }
}
