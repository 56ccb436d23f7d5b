//! A record of the steps that [`Pairs`](super::pairs::Pairs) takes. Division needs only the least
//! locator's A, so no A is carried through the steps, and that one is worked out from the record.
//!
//! Call a locator between two rises of its order a *state*. When the order rises, the state ends
//! and becomes a reducer, of which later states gain multiples c·x^e. The wanted locator is a sum of
//! multiples of the first μ states. Let a state's *share* be its factor in that sum, a polynomial in
//! x. The wanted state has share 1, and any other has Σ c·x^e·(share of the state that gained it),
//! over its uses. Its users all end later, so one pass backwards finds every share.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

pub(super) struct History<S> {
    /// The present state of each locator. They are numbered as they begin.
    states: Vec<u32>,
    ended: Vec<Ended>,
    /// By class of reducer.
    uses: Vec<Uses<S>>,
}

/// A state that has become a reducer.
struct Ended {
    state: u32,
    order: i64,
    /// The class that it became the reducer of, and its first use there.
    class: usize,
    first_use: usize,
}

/// The uses of the reducers of one class, in order: the c of each, and where it went.
struct Uses<S> {
    factors: Vec<S>,
    /// The state that gained the multiple, and the order of the power of x in it.
    targets: Vec<(u32, u32)>,
}

impl<S: Symbol> History<S> {
    /// Whether noting the steps costs less than carrying A through them, at this many errors.
    pub fn is_quicker(cx: Cx<S>, rank: usize, errors: usize) -> bool {
        // The nanoseconds that a step spends on A, against those of noting it.
        rank > 2 && errors as f64 * cx.symbol_cost() > 2.0 + 40.0 / rank as f64
    }

    /// About the bytes that it needs.
    pub fn bytes(rank: usize, levels: usize) -> usize {
        rank * levels * 2 * (size_of::<S>() + 8) + levels * size_of::<Ended>()
    }

    pub fn new(rank: usize, levels: usize) -> Self {
        let uses = |_| Uses {
            factors: Vec::with_capacity(2 * levels),
            targets: Vec::with_capacity(2 * levels),
        };
        Self {
            states: (0..rank as u32).collect(),
            ended: Vec::new(),
            uses: (0..rank).map(uses).collect(),
        }
    }

    /// A locator of this `order` gains `c` times a reducer whose top is `rise` above its own.
    #[inline(always)]
    pub fn note(&mut self, locator: usize, order: i64, class: usize, c: S, rise: i64) {
        let (uses, state) = (&mut self.uses[class], self.states[locator]);
        uses.factors.push(c);
        if rise <= 0 {
            return uses.targets.push((state, -rise as u32));
        }
        // The new state is c·reducer + x^e·(the old state). The second term is the old state's first
        // use as the reducer of this class.
        let next = (self.states.len() + self.ended.len()) as u32;
        uses.targets.extend([(next, 0), (next, rise as u32)]);
        self.ended.push(Ended { state, order, class, first_use: uses.factors.len() });
        uses.factors.push(S::ONE);
        self.states[locator] = next;
    }

    /// A locator of this `order`, as a multiple of each of those that the history began with.
    pub fn locator(mut self, cx: Cx<S>, locator: usize, order: i64) -> Vec<Poly<S>> {
        let (rank, vector) = (self.states.len(), cx.vector_len());
        let terms_above = |below: i64| (order - below) as usize / rank + 1;
        // order / rank, by a product, as it is needed for every use.
        let reciprocal = (1u64 << 32).div_ceil(rank as u64);
        let exponent = |order: u32| ((u64::from(order) * reciprocal) >> 32) as usize;
        // The shares lie among zeros, so that a product by x is an offset.
        let orders = self.uses.iter().flat_map(|uses| &uses.targets).map(|&(_, order)| order);
        let margin = exponent(orders.max().unwrap_or(0));
        let longest = terms_above(0).next_multiple_of(vector);
        let (stride, states) = (margin + longest, rank + self.ended.len());
        let _room = cx.reserve::<S>(states * stride, "the decoder's basis");
        let (mut shares, mut sum) = (vec![S::ZERO; states * stride], vec![S::ZERO; longest]);
        let start = |state: u32| state as usize * stride + margin;
        shares[start(self.states[locator])] = S::ONE;
        let mut offsets = Vec::new();
        for ended in self.ended.iter().rev() {
            cx.check();
            let Uses { factors, targets } = &mut self.uses[ended.class];
            if ended.order <= order {
                let sum = &mut sum[..terms_above(ended.order).next_multiple_of(vector)];
                let uses = targets[ended.first_use..].iter();
                offsets.clear();
                offsets.extend(uses.map(|&(state, order)| start(state) - exponent(order)));
                sum.fill(S::ZERO);
                cx.combine(sum, sum.len(), &factors[ended.first_use..], &shares, &offsets);
                shares[start(ended.state)..][..sum.len()].copy_from_slice(sum);
            }
            factors.truncate(ended.first_use);
            targets.truncate(ended.first_use);
        }
        (0..rank as u32).map(|state| Poly::from_slice(&shares[start(state)..][..longest])).collect()
    }
}
