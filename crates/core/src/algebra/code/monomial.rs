//! Messages as coefficients of monomials, on a C_ab curve or the line: Beelen, Rosenkilde and
//! Solomatov, "Fast Encoding of AG Codes over C_ab Curves", Algorithms 2 and 5.

use std::sync::Arc;

use super::encoder::{Encoder, EncodingMethod};
use super::evaluation::EvaluationCode;
use super::exchanged::Exchanged;
use super::lanes::{Group, PADDED_WORDS, most_lanes, padded, through_lanes};
use super::short::ShortEncoder;
use crate::algebra::bivariate::{StripTransform, Terms};
use crate::algebra::curve::{CabRing, FunctionRing, fibre_sizes};
use crate::algebra::field::{Symbol, is_zero};
use crate::algebra::poly::Poly;
use crate::algebra::{Arrange, Cx, Lazy};

pub struct MonomialEncoder<S> {
    pub ring: CabRing<S>,
    pub code: Arc<EvaluationCode<S>>,
    /// The same code over F[y], if b < a.
    pub(super) exchanged: Option<Exchanged<S>>,
    /// For each power of y, the number of powers of x in a message.
    lengths: Vec<usize>,
    /// i·a + j for each message symbol's xⁱyʲ, by rising pole order.
    slots: Vec<u32>,
    /// The same for words that go one at a time.
    terms: Lazy<Terms>,
    reduction: Lazy<Reduction<S>>,
}

/// The reduction by the Gröbner basis as a matrix, for a grid that lacks only a few points.
struct Reduction<S> {
    /// The slots of the monomials that an interpolant may have and a normal form may not.
    reducible: Vec<usize>,
    /// A column for each: its normal form, less itself.
    corrections: Vec<S>,
}

/// The most symbols in a [`Reduction`], and the most monomials.
const REDUCTION_LIMITS: [usize; 2] = [1 << 22, 256];

/// (i, j) for each xⁱyʲ with i below `lengths[j]`, by rising a·i + b·j, where a is the number of lengths.
pub(super) fn by_pole_order(lengths: &[usize], b: usize) -> impl Iterator<Item = (usize, usize)> {
    let a = lengths.len();
    // Orders rise with the level ⌊order / a⌋, and within a level with the class b·j mod a.
    let mut classes: Vec<_> =
        (0..a).filter(|&j| lengths[j] > 0).map(|j| (j, b * j / a, lengths[j])).collect();
    classes.arrange_by_key(|&(j, ..)| b * j % a);
    let first_from = |classes: &[(usize, usize, usize)], level: usize| {
        classes
            .iter()
            .filter(|(_, start, len)| start + len > level)
            .map(|&(_, start, _)| level.max(start))
            .min()
    };
    let (mut level, mut class) = (0, 0);
    std::iter::from_fn(move || {
        loop {
            let Some(&(j, start, len)) = classes.get(class) else {
                (level, class) = (first_from(&classes, level + 1)?, 0);
                continue;
            };
            class += 1;
            if (start..start + len).contains(&level) {
                return Some((level - start, j));
            }
        }
    })
}

impl<S: Symbol> MonomialEncoder<S> {
    /// `code` must be on `ring`.
    pub fn new(cx: Cx<S>, ring: CabRing<S>, code: Arc<EvaluationCode<S>>) -> Self {
        let lengths = code.message_lengths(cx);
        let _room = cx.reserve::<u32>(lengths.iter().sum(), "the message's monomials");
        let slots = by_pole_order(&lengths, ring.curve().b())
            .map(|(i, j)| (i * lengths.len() + j) as u32)
            .collect();
        Self {
            ring,
            code,
            exchanged: None,
            lengths,
            slots,
            terms: Lazy::default(),
            reduction: Lazy::default(),
        }
    }

    /// The ring and the code with x and y exchanged, if that has fewer basis functions, or else
    /// its own. The exchanged code is all of L(G), even if this one keeps only some monomials.
    pub fn of_least_rank(&self) -> (&CabRing<S>, &Arc<EvaluationCode<S>>) {
        self.exchanged.as_ref().map_or((&self.ring, &self.code), |other| (&other.ring, &other.code))
    }

    /// (i, j) for each message symbol's xⁱyʲ.
    pub fn monomials(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        let a = self.lengths.len();
        self.slots.iter().map(move |&slot| (slot as usize / a, slot as usize % a))
    }

    pub fn function_of(&self, message: &[S]) -> Vec<Poly<S>> {
        let mut rows: Vec<Vec<S>> = self.lengths.iter().map(|&len| vec![S::ZERO; len]).collect();
        self.monomials().zip(message).for_each(|((i, j), &c)| rows[j][i] = c);
        rows.into_iter().map(Poly::new).collect()
    }

    /// Reads the message of a function in normal form, and tells whether that is all of it.
    fn read_message(&self, f: &[Poly<S>], message: &mut [S]) -> bool {
        self.monomials().zip(message).for_each(|((i, j), c)| *c = f[j].coefficient(i));
        f.iter().zip(&self.lengths).all(|(row, &len)| row.len() <= len)
    }

    fn x_len(&self) -> usize {
        self.lengths.iter().copied().max().unwrap_or(0)
    }

    /// The way to encode on the footprint's own grid, if that is quicker.
    fn short(&self, cx: Cx<S>) -> Option<ShortEncoder<'_, S>> {
        let staircase = self.code.staircase(cx).filter(|staircase| staircase.evaluates_sooner())?;
        self.code
            .multipliers()
            .is_none()
            .then(|| ShortEncoder::new(staircase, &mut self.monomials()))
    }

    /// Unencodes without the curve's own grid and basis, and tells whether that was the quicker way.
    fn unencode_narrowly(
        &self,
        cx: Cx<S>,
        words: &[S],
        messages: &mut [S],
        valid: &mut [bool],
    ) -> bool {
        let staircase = self.code.staircase(cx).filter(|staircase| staircase.interpolates_sooner());
        let exchanged = self.exchanged.as_ref().filter(|exchanged| exchanged.interpolates_sooner());
        if let Some(staircase) = staircase.filter(|staircase| staircase.is_semi_grid()) {
            ShortEncoder::new(staircase, &mut self.monomials())
                .unencode(cx, words, messages, valid);
            return true;
        }
        // On a grid that is nearly full, many words are quicker side by side.
        let (n, a) = (self.code.n(), self.lengths.len());
        let fills_lanes = || {
            valid.len() >= PADDED_WORDS.end
                && a <= REDUCTION_LIMITS[1]
                && a * fibre_sizes(self.ring.x_values()).len() <= n + REDUCTION_LIMITS[1]
        };
        if (staircase.is_none() && exchanged.is_none()) || fills_lanes() {
            return false;
        }
        let batch = words.chunks_exact(n).zip(messages.chunks_exact_mut(self.slots.len()));
        for ((word, message), valid) in batch.zip(valid) {
            let f = match exchanged.filter(|_| staircase.is_none()) {
                None => Some(self.code.least_interpolant(cx, word)),
                // If m ≥ n, the two bases may not agree on which function is the reduced one.
                Some(exchanged) => exchanged.function_of(cx, self.ring.curve(), word).map(|f| {
                    match self.read_message(&f, message) {
                        true => f,
                        false => self.code.vanishing(cx).normal_form(cx, f),
                    }
                }),
            };
            *valid = f.is_some_and(|f| self.read_message(&f, message));
        }
        true
    }

    /// What takes the words of such a batch one at a time, if that is quicker.
    fn strip_transform(&self, cx: Cx<S>, words: usize) -> Option<(StripTransform<'_, S>, &Terms)> {
        let grid = self.ring.grid(cx);
        let transform = grid.strip_transform(most_lanes(cx, words, grid.slots()))?;
        let terms = |cx: Cx<S>| Terms::new(cx, &self.slots, &self.lengths);
        Some((transform, self.terms.get_or_build(cx, terms)))
    }

    /// Whether these words are quicker in a group filled up with zero words than one at a time.
    fn pads(&self, cx: Cx<S>, words: usize) -> bool {
        let by_strips = self.ring.grid(cx).strip_transform(words).is_some();
        size_of::<S>() == 1 && PADDED_WORDS.contains(&words) && by_strips
    }

    /// Brings every lane to normal form at once, unless a word at a time is quicker.
    fn reduce_lanes(&self, cx: Cx<S>, data: &mut [S], lanes: usize) -> bool {
        let (grid, a) = (self.ring.grid(cx), self.lengths.len());
        let x_count = grid.x_domain().points().len();
        let (missing, [most_symbols, most_missing]) =
            (a * x_count - self.code.n(), REDUCTION_LIMITS);
        // On a semi-grid the interpolant is already reduced (Proposition V.4).
        if missing == 0 {
            return true;
        }
        if lanes < 16 || missing > most_missing || missing * a * x_count > most_symbols {
            return false;
        }
        let Reduction { reducible, corrections } = self.reduction.get_or_build(cx, |cx| {
            let (vanishing, _room) = (
                self.code.vanishing(cx),
                cx.reserve::<S>(missing * a * x_count, "a reduction table"),
            );
            let reducible: Vec<usize> =
                (0..a * x_count).filter(|slot| slot / a >= vanishing.degrees()[slot % a]).collect();
            let mut corrections = vec![S::ZERO; a * x_count * missing];
            for (column, &slot) in reducible.iter().enumerate() {
                let mut monomial = vec![Poly::zero(); a];
                monomial[slot % a] = Poly::monomial(S::ONE, slot / a);
                for (j, row) in vanishing.normal_form(cx, monomial).iter().enumerate() {
                    row.iter()
                        .enumerate()
                        .for_each(|(i, &c)| corrections[(i * a + j) * missing + column] = c);
                }
                corrections[slot * missing + column] = cx.neg(S::ONE);
            }
            Reduction { reducible, corrections }
        });
        let excess: Vec<S> =
            reducible.iter().flat_map(|slot| &data[slot * lanes..][..lanes]).copied().collect();
        cx.add_matrix_product(&mut data[..a * x_count * lanes], corrections, &excess, lanes);
        true
    }

    /// Clears `valid` for each lane with a coefficient outside the message.
    fn check_support(&self, data: &[S], valid: &mut [bool]) {
        let (a, lanes) = (self.lengths.len(), valid.len());
        let mut note = |rows: &[S]| {
            if is_zero(rows) {
                return;
            }
            for row in rows.chunks(lanes) {
                valid.iter_mut().zip(row).for_each(|(valid, c)| *valid &= c.is_zero());
            }
        };
        let (ragged, beyond) = data.split_at(self.x_len() * a * lanes);
        note(beyond);
        for (j, &len) in self.lengths.iter().enumerate() {
            (len..self.x_len()).for_each(|i| note(&ragged[(i * a + j) * lanes..][..lanes]));
        }
    }
}

impl<S: Symbol> Encoder<S> for MonomialEncoder<S> {
    fn encode(&self, cx: Cx<S>, messages: &[S], codewords: &mut [S]) {
        if let Some(short) = self.short(cx) {
            return short.encode(cx, messages, codewords);
        }
        let (grid, k, n) = (self.ring.grid(cx), self.slots.len(), self.code.n());
        if self.pads(cx, messages.len() / k) {
            let encode = |messages: &[S], codewords: &mut [S]| self.encode(cx, messages, codewords);
            return padded(cx, messages.len() / k, messages, codewords, encode);
        }
        let multiply = |codewords: &mut [S]| {
            if let Some(multipliers) = self.code.multipliers() {
                codewords.chunks_exact_mut(n).for_each(|word| cx.mul_slice(word, multipliers));
            }
        };
        if let Some((transform, terms)) = self.strip_transform(cx, messages.len() / k) {
            return cx.with_standby(transform.nanoseconds(), |cx| {
                for (message, word) in messages.chunks_exact(k).zip(codewords.chunks_exact_mut(n)) {
                    terms.evaluate(cx, transform, message, word);
                    multiply(word);
                }
            });
        }
        // The powers of x that a message has with every power of y.
        let whole_rows = self.lengths.iter().copied().min().unwrap_or(0);
        let shape = [messages.len() / k, grid.slots()];
        through_lanes(cx, shape, messages, codewords, |group, data| {
            let lanes = group.input.len() / k;
            let row = self.lengths.len() * lanes;
            data[whole_rows * row..self.x_len() * row].fill(S::ZERO);
            cx.interleave(data, &self.slots, group.input);
            grid.evaluate_slots(cx, data, self.x_len(), lanes);
            let streaming = group.streaming && self.code.multipliers().is_none();
            cx.deinterleave_out(data, grid.slot_of(), group.output, streaming);
            multiply(group.output);
        });
    }

    fn unencode(&self, cx: Cx<S>, words: &[S], messages: &mut [S], valid: &mut [bool]) {
        if self.code.multipliers().is_none() && self.unencode_narrowly(cx, words, messages, valid) {
            return;
        }
        let (grid, k, n) = (self.ring.grid(cx), self.slots.len(), self.code.n());
        if self.pads(cx, valid.len()) {
            return padded(cx, valid.len(), words, messages, |words, messages| {
                let mut all = [false; PADDED_WORDS.end];
                self.unencode(cx, words, messages, &mut all);
                valid.copy_from_slice(&all[..valid.len()]);
            });
        }
        // A reduction can bring any degree down to a message's.
        let is_full = n == grid.x_domain().points().len() * grid.height();
        let x_len = if is_full { self.x_len() } else { grid.x_domain().slots() };
        if let Some((transform, terms)) = self.strip_transform(cx, valid.len()) {
            let words = words.chunks_exact(n).zip(messages.chunks_exact_mut(k)).zip(valid);
            return cx.with_standby(transform.nanoseconds(), |cx| {
                for ((word, message), valid) in words {
                    let values = self.code.values_of(cx, word);
                    *valid = match is_full {
                        true => terms.interpolate(cx, transform, &values, message),
                        false => {
                            self.read_message(&self.code.least_interpolant(cx, &values), message)
                        }
                    };
                }
            });
        }
        through_lanes(cx, [valid.len(), grid.slots()], words, messages, |group, data| {
            let Group { first, input: words, output: messages, streaming } = group;
            let lanes = words.len() / n;
            cx.interleave(data, grid.slot_of(), &self.code.values_of(cx, words));
            grid.interpolate_short(cx, data, x_len, lanes);
            let valid = &mut valid[first..][..lanes];
            if self.reduce_lanes(cx, data, lanes) {
                cx.deinterleave_out(data, &self.slots, messages, streaming);
                valid.fill(true);
                return self.check_support(data, valid);
            }
            let (a, vanishing) = (self.ring.rank(), self.code.vanishing(cx));
            let _room = cx.reserve::<S>(data.len(), "a batch of words");
            let rows = cx.transposed(data, a * lanes);
            for (lane, (message, valid)) in messages.chunks_exact_mut(k).zip(valid).enumerate() {
                let rows = rows.chunks_exact(grid.slots() / a).skip(lane).step_by(lanes);
                *valid = self.read_message(
                    &vanishing.normal_form(cx, rows.map(Poly::from_slice).collect()),
                    message,
                );
            }
        });
    }

    fn method(&self) -> EncodingMethod {
        if self.ring.curve().b() == 0 {
            EncodingMethod::Univariate
        } else {
            EncodingMethod::Bivariate
        }
    }

    fn parts(&self) -> Vec<(&'static str, usize)> {
        let mut parts = self.ring.parts();
        if let Some(exchanged) = &self.exchanged {
            // The code reports the parts of the exchanged one as its own.
            let written: usize = self.code.parts().iter().map(|(_, bytes)| bytes).sum();
            parts.push(("exchanged_curve", exchanged.bytes() + written));
        }
        let terms = self.terms.get().map_or(0, Terms::bytes);
        parts.push(("monomials", size_of_val(&self.slots[..]) + terms));
        parts.extend(
            self.reduction
                .get()
                .map(|table| ("reduction_table", size_of_val(&table.corrections[..]))),
        );
        parts
    }
}
