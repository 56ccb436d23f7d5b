//! List recovery, from lists of numbers.

use super::batch::widen;
use super::decode::{Candidate, Decoding};
use crate::algebra::code::{AnyCode, Parameters};
use crate::algebra::decode::recover_from_lists;
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// The codewords that hold a listed symbol at all but `radius` of the positions whose lists are not
/// empty. A list may be in any order, and repeat itself.
pub fn recover(code: &AnyCode, lists: &[Vec<i64>], radius: usize, work: &Work) -> Result<Decoding> {
    let Parameters { n, k, alphabet, .. } = *code.parameters();
    if lists.len() != n {
        let detail = format!(
            "a word of this code has {n} positions, and there are {} lists; send {n}, with [] for an erasure",
            lists.len()
        );
        return Err(Error::new(ErrorKind::WrongLength, detail).at("/lists"));
    }
    let symbols: usize = lists.iter().map(Vec::len).sum();
    let _room = work.reserve(n * size_of::<Vec<u32>>() + symbols * size_of::<u32>(), "the lists");
    let mut sets = Vec::with_capacity(n);
    for (position, list) in lists.iter().enumerate() {
        work.check();
        sets.push(checked(position, list, alphabet)?);
    }
    let (mut candidates, mut rooms) = (Vec::new(), Vec::new());
    let plan = with_code!(code, code => {
        recover_from_lists(code, &sets, radius, work, &mut |found, error_positions| {
            rooms.push(work.reserve((n + k + radius) * size_of::<u32>(), "the candidates"));
            let (message, codeword) = (widen(found.message), widen(found.codeword));
            candidates.push(Candidate { message, codeword, error_positions });
        })
    })?;
    Ok(Decoding { plan, candidates })
}

/// The list's symbols, rising, each once.
fn checked(position: usize, list: &[i64], alphabet: u64) -> Result<Vec<u32>> {
    if let Some(index) = list.iter().position(|&symbol| symbol as u64 >= alphabet) {
        let detail = format!(
            "the list at position {position} holds {}, which is outside the alphabet; use 0 to {}",
            list[index],
            alphabet - 1
        );
        let pointer = format!("/lists/{position}/{index}");
        return Err(Error::new(ErrorKind::SymbolOutOfRange, detail).at(pointer));
    }
    let mut set: Vec<u32> = list.iter().map(|&symbol| symbol as u32).collect();
    set.sort_unstable();
    set.dedup();
    Ok(set)
}
