//! List recovery for codes of tiny dimension, where the last radii would need a vast multiplicity:
//! try every message but for its last symbol, and let the listed symbols vote for that one.

use crate::algebra::Cx;
use crate::algebra::code::{Code, Parameters};
use crate::algebra::decode::Proposals;
use crate::algebra::field::Symbol;
use crate::algebra::module::Estimate;

/// Seconds to cast and count one vote.
const VOTE: f64 = 2e-8;

pub(super) fn estimate<S: Symbol>(code: &Code<S>, symbols: usize) -> Estimate {
    let Parameters { n, k, alphabet, .. } = code.parameters;
    let seconds = (alphabet as f64).powf(k as f64 - 1.0) * (symbols + n) as f64 * VOTE;
    Estimate { seconds, bytes: ((k + 3) * n + symbols) * size_of::<S>() }
}

/// `agreements` must be more than a codeword that is not 0 has zeros.
pub(super) fn propose<S: Symbol>(
    cx: Cx<S>,
    code: &Code<S>,
    lists: &[Vec<u32>],
    agreements: usize,
) -> Proposals<S> {
    let Parameters { n, k, alphabet, .. } = code.parameters;
    let cx = code.alphabet_cx(cx.work);
    let _room = cx.reserve::<S>((k + 3) * n, "the generator matrix");
    let generator = code.generator_matrix(cx.work);
    let last = generator.row(k - 1);
    let inverses: Vec<S> = last.iter().map(|&c| if c.is_zero() { c } else { cx.inv(c) }).collect();
    let (mut message, mut votes, mut proposals) = (vec![S::ZERO; k], vec![], Proposals::default());
    loop {
        cx.check();
        let (word, mut settled) = (generator.apply(&cx, &message), 0);
        votes.clear();
        for ((list, &symbol), &inverse) in lists.iter().zip(&word).zip(&inverses) {
            if inverse.is_zero() {
                settled += usize::from(list.binary_search(&symbol.get()).is_ok());
            } else {
                votes.extend(list.iter().map(|&it| cx.mul(cx.sub(S::new(it), symbol), inverse)));
            }
        }
        votes.sort_unstable();
        for alike in votes.chunk_by(S::eq).filter(|alike| settled + alike.len() >= agreements) {
            let mut codeword = word.clone();
            cx.add_scaled(&mut codeword, alike[0], last);
            proposals.push(0, &codeword);
            drop(cx.reserve::<S>(2 * proposals.codewords.len(), "the candidates"));
        }
        let Some(digit) = message[..k - 1].iter().position(|c| c.to_u64() + 1 < alphabet) else {
            return proposals;
        };
        message[..digit].fill(S::ZERO);
        message[digit] = S::new(message[digit].get() + 1);
    }
}
