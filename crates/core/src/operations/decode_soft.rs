//! Decoding one word from reliabilities that are given as numbers.

use super::batch::widen;
use crate::algebra::code::{AnyCode, Parameters};
use crate::algebra::decode::{
    Likelihoods, Reliabilities, SoftDecoder, SoftOptions, SoftPlan, soft_plan,
};
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

pub enum SoftWord {
    /// ln(P(0)/P(1)) for each bit, from each symbol's most significant.
    Llrs(Vec<f64>),
    /// For each position, a number for each symbol.
    Probabilities(Vec<Vec<f64>>),
}

pub struct SoftDecoding {
    pub plan: SoftPlan,
    /// Likeliest first, then by message.
    pub candidates: Vec<Candidate>,
    /// Whether the first is proven likelier than every other codeword.
    pub is_most_likely: bool,
}

pub struct Candidate {
    pub message: Vec<u32>,
    pub codeword: Vec<u32>,
    pub log_likelihood: f64,
}

/// What a candidate takes beside its symbols, in symbols.
const CANDIDATE_SYMBOLS: usize = 32;

/// How a word would be decoded, and at what cost.
pub fn plan(code: &AnyCode, options: &SoftOptions, work: &Work) -> Result<SoftPlan> {
    with_code!(code, code => soft_plan(code, options, work))
}

/// `hold` is told how many symbols the candidates will take, before they do.
pub fn decode(
    code: &AnyCode,
    options: &SoftOptions,
    word: &SoftWord,
    hold: &dyn Fn(usize),
    work: &Work,
) -> Result<SoftDecoding> {
    let parameters = code.parameters();
    let (joined, _room);
    let numbers = match word {
        SoftWord::Llrs(llrs) => {
            check_llrs(parameters, llrs)?;
            Reliabilities::DoubleLlrs(llrs)
        }
        SoftWord::Probabilities(rows) => {
            check_probabilities(parameters, rows)?;
            _room = work.reserve(rows.len() * size_of_val(&rows[0][..]), "the probabilities");
            joined = rows.concat();
            Reliabilities::Probabilities(&joined)
        }
    };
    let likelihoods = Likelihoods::new(numbers, parameters.alphabet);
    with_code!(code, code => {
        let decoder = SoftDecoder::new(code, options, work)?;
        let decoded = decoder.decode_likelihoods(likelihoods, work)?;
        hold(decoded.candidates(0).len() * (parameters.n + parameters.k + CANDIDATE_SYMBOLS));
        let mut candidates: Vec<Candidate> = Vec::new();
        for found in decoded.candidates(0) {
            work.check();
            // Rounding must not put two that are as good as equal out of order.
            let ceiling = candidates.last().map_or(0.0, |last| last.log_likelihood);
            candidates.push(Candidate {
                message: widen(found.message),
                codeword: widen(found.codeword),
                log_likelihood: likelihoods.log_likelihood(found.codeword).min(ceiling),
            });
        }
        let (plan, is_most_likely) = (decoder.plan().clone(), decoded.is_most_likely(0));
        Ok(SoftDecoding { plan, candidates, is_most_likely })
    })
}

/// The bits of a symbol. An error points to `pointer`.
pub(super) fn bits(&Parameters { alphabet, .. }: &Parameters, pointer: &str) -> Result<usize> {
    if alphabet.is_power_of_two() {
        return Ok(alphabet.ilog2() as usize);
    }
    let detail = format!(
        "LLRs need an alphabet of 2^b symbols, and this code's has {alphabet}; send \
         `probabilities` to decode/soft"
    );
    Err(Error::unsupported(pointer, detail))
}

fn check_llrs(parameters: &Parameters, llrs: &[f64]) -> Result<()> {
    let (n, bits, found) = (parameters.n, bits(parameters, "/llrs")?, llrs.len());
    if found != n * bits {
        let detail = format!(
            "a word of this code has {n} symbols of {bits} bits, and so {0} LLRs, not {found}; send {0}",
            n * bits
        );
        return Err(Error::new(ErrorKind::WrongLength, detail).at("/llrs"));
    }
    llrs.iter().position(|llr| llr.is_nan()).map_or(Ok(()), |at| {
        let detail = format!("LLR {at} is NaN; give 0 for a bit of which nothing is known");
        Err(Error::new(ErrorKind::SymbolOutOfRange, detail).at(format!("/llrs/{at}")))
    })
}

fn check_probabilities(
    &Parameters { n, alphabet, .. }: &Parameters,
    rows: &[Vec<f64>],
) -> Result<()> {
    if rows.len() != n {
        let detail = format!(
            "a word of this code has {n} positions, not {}; send a list of {alphabet} numbers for each",
            rows.len()
        );
        return Err(Error::new(ErrorKind::WrongLength, detail).at("/probabilities"));
    }
    for (position, row) in rows.iter().enumerate() {
        let fault = |kind, detail: String, within: &str| {
            Err(Error::new(kind, detail).at(format!("/probabilities/{position}{within}")))
        };
        if row.len() as u64 != alphabet {
            let detail = format!(
                "position {position} has {} numbers; send {alphabet}, one for each symbol",
                row.len()
            );
            return fault(ErrorKind::WrongLength, detail, "");
        }
        if let Some(symbol) = row.iter().position(|number| !(0.0..=f64::MAX).contains(number)) {
            let detail = format!(
                "the probability of symbol {symbol} at position {position} is {:?}; give a finite \
                 number that is not negative, and not a logarithm",
                row[symbol]
            );
            return fault(ErrorKind::SymbolOutOfRange, detail, &format!("/{symbol}"));
        }
        if row.iter().all(|&number| number == 0.0) {
            let detail = format!(
                "every probability at position {position} is 0; give equal positive ones where \
                 nothing is known"
            );
            return fault(ErrorKind::SymbolOutOfRange, detail, "");
        }
    }
    Ok(())
}
