//! Light words from random information sets: Lee and Brickell's search of the first few levels, on
//! sets that Canteaut and Chabaud's walk reaches by exchanging positions.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Record, level};
use crate::algebra::Cx;
use crate::algebra::facts::{StandardForm, ln_binomial};
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;

/// This search's cost beside a proof, as a share of the proof's.
const SHARE: f64 = 0.5;
/// Beside a proof it stops once a lighter word would have come up this many times on average.
const ENOUGH_SIGHTINGS: f64 = 3.0;
/// The most that a thread does before the plan is made anew.
const LONGEST_TURN: f64 = 2e8;

struct Walk<S> {
    form: StandardForm<S>,
    rng: Xoshiro256PlusPlus,
    _room: Reservation,
}

impl<S: Symbol> Walk<S> {
    fn step(&mut self, cx: Cx<S>) {
        let (k, r) = (self.form.information.len(), self.form.redundancy.len());
        let (first, column) = (self.rng.random_range(0..k), self.rng.random_range(0..r));
        let mut rows = (first..k).chain(0..first);
        if let Some(row) = rows.find(|&row| !self.form.parity.row(row)[column].is_zero()) {
            self.form.exchange(cx, row, column);
        }
    }
}

/// What is done on each set.
struct Round {
    levels: usize,
    cost: f64,
    /// That a given word, just lighter than the best so far, is among those searched.
    chance: f64,
}

pub struct RandomSets<'a, S> {
    cx: Cx<'a, S>,
    start: &'a StandardForm<S>,
    /// One for each thread that has taken part.
    walks: Vec<Walk<S>>,
    /// The exchanges from one set to the next.
    steps: usize,
    /// How many words of its weight each word brings with it.
    images: f64,
    spent: f64,
    sightings: f64,
}

impl<'a, S: Symbol> RandomSets<'a, S> {
    pub fn new(cx: Cx<'a, S>, start: &'a StandardForm<S>, is_cyclic: bool) -> Self {
        let size = start.size(cx);
        let images = if is_cyclic { size.n as f64 } else { 1.0 };
        let steps = size.smaller_side().k / 2 + 1;
        Self { cx, start, walks: Vec::new(), steps, images, spent: 0.0, sightings: 0.0 }
    }

    /// What it is still due to spend beside a proof of this cost.
    pub fn budget_beside(&self, proof: f64) -> Option<f64> {
        let budget = SHARE * proof - self.spent;
        (budget > 0.0 && self.sightings < ENOUGH_SIGHTINGS).then_some(budget)
    }

    /// Searches one set or more, for about `budget` or one turn.
    pub fn search(&mut self, budget: f64, record: &Record) {
        let (cx, steps, bytes) =
            (self.cx, self.steps, StandardForm::<S>::bytes(self.start.size(self.cx)));
        let fitting = (cx.work.memory_limit() / 8 / bytes).max(1);
        let threads = cx.work.threads_for(budget).min(fitting);
        let turn = LONGEST_TURN.min(budget / threads as f64);
        let round = self.best_round(record.upper(), turn);
        let rounds = (turn / round.cost).ceil();
        for seed in self.walks.len()..threads {
            let _room = cx.reserve::<u8>(bytes, "an information set");
            let rng = Xoshiro256PlusPlus::seed_from_u64(seed as u64);
            self.walks.push(Walk { form: self.start.clone(), rng, _room });
        }
        let (serial, upper) = (cx.work.serial(), record.upper());
        let taken = cx.work.map(&mut self.walks[..threads], |walk| {
            let (cx, mut taken) = (Cx::new(cx.field, &serial), 0.0);
            // A lighter word changes the plan.
            while taken < rounds && record.upper() == upper {
                (0..steps).for_each(|_| walk.step(cx));
                for level in 1..=round.levels {
                    if !record.is_settled() {
                        level::search(cx, &walk.form, level, record);
                    }
                }
                taken += 1.0;
            }
            taken
        });
        let taken: f64 = taken.iter().sum();
        self.spent += taken * round.cost;
        self.sightings += taken * round.chance * self.images;
    }

    /// The one with the best chance for its cost, which passes `most_cost` only if all do.
    fn best_round(&self, upper: usize, most_cost: f64) -> Round {
        let (size, weight) = (self.start.size(self.cx), upper - 1);
        let chance = |level: usize| {
            let ways = ln_binomial(size.k, level) + ln_binomial(size.redundancy(), weight - level);
            (ways - ln_binomial(size.n, weight)).exp()
        };
        let moving = self.steps as f64 * self.start.exchange_cost(self.cx);
        let mut best =
            Round { levels: 1, cost: moving + level::cost(size, 1, upper), chance: chance(1) };
        let (mut cost, mut total) = (best.cost, best.chance);
        for levels in 2..=size.k.min(weight) {
            (cost, total) = (cost + level::cost(size, levels, upper), total + chance(levels));
            if cost > most_cost {
                break;
            }
            if total / cost > best.chance / best.cost {
                best = Round { levels, cost, chance: total };
            }
        }
        best
    }
}
