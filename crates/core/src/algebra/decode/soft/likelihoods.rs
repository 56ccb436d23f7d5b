//! What a receiver knows of each position, and the probabilities of symbols that follow from it.
//!
//! Logarithms and powers come from `libm`, so that results are the same on every platform.

use std::ops::Range;

use crate::algebra::field::Symbol;

/// Penalties are logarithms of ratios times this power of 2, so that no sum of them overflows.
const SCALE: f64 = 1.0 / (1u64 << 40) as f64;

/// Whole words end to end. No number is NaN.
#[derive(Clone, Copy)]
pub enum Reliabilities<'w> {
    /// ln(P(0)/P(1)) for each bit, from each symbol's most significant. It may be infinite.
    Llrs(&'w [f32]),
    DoubleLlrs(&'w [f64]),
    /// At each position a finite number for each symbol. None is negative, and not all are 0.
    Probabilities(&'w [f64]),
}

/// The symbol that each pattern of 8 bits stands for, and the pattern of each symbol.
pub type Labels = [[u8; 256]; 2];

/// Reliabilities, with the size of their alphabet. Positions count on from word to word.
#[derive(Clone, Copy)]
pub struct Likelihoods<'w> {
    numbers: Reliabilities<'w>,
    /// The numbers at a position.
    width: usize,
    /// Unless a symbol's bits are its own.
    labels: Option<&'w Labels>,
}

impl<'w> Likelihoods<'w> {
    /// LLRs need an alphabet of 2^b symbols.
    pub fn new(numbers: Reliabilities<'w>, alphabet: u64) -> Self {
        if let Reliabilities::Probabilities(_) = numbers {
            return Self { numbers, width: alphabet as usize, labels: None };
        }
        assert!(alphabet.is_power_of_two(), "{alphabet} symbols have no bits");
        Self { numbers, width: alphabet.ilog2() as usize, labels: None }
    }

    /// For LLRs of bytes that were sent in another basis.
    pub fn labelled(self, labels: Option<&'w Labels>) -> Self {
        Self { labels, ..self }
    }

    pub fn positions(self) -> usize {
        let len = match self.numbers {
            Reliabilities::Llrs(all) => all.len(),
            Reliabilities::DoubleLlrs(all) | Reliabilities::Probabilities(all) => all.len(),
        };
        len / self.width
    }

    pub fn at(self, positions: Range<usize>) -> Self {
        let range = positions.start * self.width..positions.end * self.width;
        let numbers = match self.numbers {
            Reliabilities::Llrs(all) => Reliabilities::Llrs(&all[range]),
            Reliabilities::DoubleLlrs(all) => Reliabilities::DoubleLlrs(&all[range]),
            Reliabilities::Probabilities(all) => Reliabilities::Probabilities(&all[range]),
        };
        Self { numbers, ..self }
    }

    /// Writes the likeliest symbol at each position, and its *margin*: the penalty of the next.
    pub(super) fn decide(self, symbols: &mut [u32], margins: &mut [f64]) {
        match self.numbers {
            Reliabilities::Llrs(all) => decide_bits(all, self.width, symbols, margins),
            Reliabilities::DoubleLlrs(all) => decide_bits(all, self.width, symbols, margins),
            Reliabilities::Probabilities(all) => {
                for (position, row) in all.chunks_exact(self.width).enumerate() {
                    let first = likeliest(row, None);
                    symbols[position] = first;
                    margins[position] = self.penalty(position, first, likeliest(row, Some(first)));
                }
            }
        }
        if self.labels.is_some() {
            symbols.iter_mut().for_each(|bits| *bits = self.symbol(*bits));
        }
    }

    /// The likeliest symbol after the hard decision.
    pub(super) fn runner_up(self, position: usize, decision: u32) -> u32 {
        if let Some(row) = self.row(position) {
            return likeliest(row, Some(decision));
        }
        let weakest = (0..self.width).min_by_key(|&bit| self.llr(position, bit).abs().to_bits());
        self.symbol(self.bits(decision) ^ (1 << weakest.unwrap_or(0)))
    }

    /// A multiple of ln(P(decision)/P(symbol)).
    pub(in crate::algebra::decode) fn penalty(
        self,
        position: usize,
        decision: u32,
        symbol: u32,
    ) -> f64 {
        if let Some(row) = self.row(position) {
            let [best, own] = [decision, symbol].map(|symbol| libm::log(row[symbol as usize]));
            return SCALE * (best - own).abs();
        }
        let (mut wrong, mut sum) = (self.bits(decision) ^ self.bits(symbol), 0.0);
        while wrong != 0 {
            sum += SCALE * self.llr(position, wrong.trailing_zeros() as usize).abs();
            wrong &= wrong - 1;
        }
        sum
    }

    /// ln P of a possible codeword, or the least finite number if it is below that.
    pub fn log_likelihood<S: Symbol>(self, codeword: &[S]) -> f64 {
        let terms = codeword.iter().enumerate().map(|(i, symbol)| self.log(i, symbol.get()));
        terms.fold(0.0, |sum, term| sum + term).max(f64::MIN)
    }

    /// ln P of a symbol.
    fn log(self, position: usize, symbol: u32) -> f64 {
        if let Some(row) = self.row(position) {
            let (best, total) = normal(row);
            return libm::log(row[symbol as usize]) - libm::log(best) - libm::log(total);
        }
        let of_bit = |bit: usize| {
            let llr = self.llr(position, bit);
            let against =
                if ((self.bits(symbol) >> bit) & 1 == 1) == (llr < 0.0) { 0.0 } else { llr.abs() };
            -against - libm::log1p(libm::exp(-llr.abs()))
        };
        (0..self.width).map(of_bit).sum()
    }

    fn symbol(self, bits: u32) -> u32 {
        self.labels.map_or(bits, |[symbols, _]| symbols[bits as usize].into())
    }

    fn bits(self, symbol: u32) -> u32 {
        self.labels.map_or(symbol, |[_, patterns]| patterns[symbol as usize].into())
    }

    /// The numbers at a position, unless they are LLRs.
    fn row(self, position: usize) -> Option<&'w [f64]> {
        match self.numbers {
            Reliabilities::Probabilities(all) => Some(&all[position * self.width..][..self.width]),
            _ => None,
        }
    }

    /// Bit 0 is the least significant.
    fn llr(self, position: usize, bit: usize) -> f64 {
        let index = (position + 1) * self.width - 1 - bit;
        match self.numbers {
            Reliabilities::Llrs(all) => all[index].into(),
            Reliabilities::DoubleLlrs(all) | Reliabilities::Probabilities(all) => all[index],
        }
    }
}

/// The symbols at each position of one word as a tree, whose root is the hard decision and in
/// which no symbol is likelier than its parent. So the likeliest of a large alphabet are found
/// without listing it.
pub(super) struct SymbolTrees<'w> {
    word: Likelihoods<'w>,
    /// With LLRs: for each bit, P(wrong)/P(right) of its hard decision.
    odds: Vec<f64>,
}

impl<'w> SymbolTrees<'w> {
    /// The numbers that it keeps for each position, at most.
    pub const ODDS: usize = u32::BITS as usize;

    pub fn new(word: Likelihoods<'w>) -> Self {
        let mut odds = Vec::new();
        for position in (0..word.positions()).filter(|&position| word.row(position).is_none()) {
            odds.extend((0..word.width).map(|bit| libm::exp(-word.llr(position, bit).abs())));
        }
        Self { word, odds }
    }

    /// The probability of the hard decision.
    pub fn root(&self, position: usize) -> f64 {
        1.0 / match self.word.row(position) {
            Some(row) => normal(row).1,
            None => self.odds_at(position).iter().map(|odds| 1.0 + odds).product(),
        }
    }

    /// Gives each child of a symbol, and its probability as a share of that symbol's.
    pub fn children(
        &self,
        position: usize,
        [decision, symbol]: [u32; 2],
        child: &mut dyn FnMut(u32, f64),
    ) {
        match self.word.row(position) {
            Some(row) if symbol == decision => {
                let others = (0..).zip(row).filter(|&(other, _)| other != decision);
                others.for_each(|(other, number)| child(other, number / row[decision as usize]));
            }
            Some(_) => {}
            // A child has one more wrong bit, above the others.
            None => {
                let [decision, own] = [decision, symbol].map(|symbol| self.word.bits(symbol));
                let above = (u32::BITS - (own ^ decision).leading_zeros()) as usize;
                for (bit, &odds) in self.odds_at(position).iter().enumerate().skip(above) {
                    child(self.word.symbol(own ^ (1 << bit)), odds);
                }
            }
        }
    }

    fn odds_at(&self, position: usize) -> &[f64] {
        &self.odds[position * self.word.width..][..self.word.width]
    }
}

trait Llr: Copy + Default + PartialOrd + Into<f64> {
    fn magnitude(self) -> Self;
}

impl Llr for f32 {
    fn magnitude(self) -> Self {
        self.abs()
    }
}

impl Llr for f64 {
    fn magnitude(self) -> Self {
        self.abs()
    }
}

fn decide_bits<L: Llr>(llrs: &[L], width: usize, symbols: &mut [u32], margins: &mut [f64]) {
    #[inline(always)]
    fn each<L: Llr>(llrs: &[L], width: usize, symbols: &mut [u32], margins: &mut [f64]) {
        for ((bits, symbol), margin) in llrs.chunks_exact(width).zip(symbols).zip(margins) {
            let (mut decision, mut least) = (0, bits[0].magnitude());
            for &llr in bits {
                decision = (decision << 1) | u32::from(llr < L::default());
                least = if llr.magnitude() < least { llr.magnitude() } else { least };
            }
            (*symbol, *margin) = (decision, SCALE * least.into());
        }
    }
    // A width that is known to the compiler is unrolled.
    match width {
        1 => each(llrs, 1, symbols, margins),
        4 => each(llrs, 4, symbols, margins),
        8 => each(llrs, 8, symbols, margins),
        _ => each(llrs, width, symbols, margins),
    }
}

/// The first symbol with the greatest number, but for one.
fn likeliest(row: &[f64], except: Option<u32>) -> u32 {
    let (mut best, mut greatest) = (0, -1.0);
    for (symbol, &number) in (0..).zip(row) {
        if number > greatest && Some(symbol) != except {
            (best, greatest) = (symbol, number);
        }
    }
    best
}

/// The greatest number, and the sum of all as a multiple of it, which cannot overflow.
fn normal(row: &[f64]) -> (f64, f64) {
    let best = row.iter().copied().fold(0.0, f64::max);
    (best, row.iter().map(|number| number / best).sum())
}
