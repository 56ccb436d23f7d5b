//! Finds a parity's header, wherever its copies stand and though all of them be damaged.

use std::io;
use std::ops::ControlFlow;

use super::header::{HeaderBytes, MAGIC};
use super::medium::{PIECE_BYTES, Source, read_padded};
use super::{Failure, Header, Result};
use crate::algebra::Work;

/// A header, and the packet's number with its check.
pub(super) const LABEL_BYTES: usize = Header::BYTES + 6;
/// The most damaged copies that vote, and the most different headers that are counted.
const MOST_COPIES: usize = 31;
/// Bytes that are searched for the magic's start at once.
const RUN: usize = 64;

pub(super) type Label = [u8; LABEL_BYTES];

/// Visits what follows each occurrence of the magic, from the last to the first.
pub(super) fn labels(
    source: &dyn Source,
    work: &Work,
    visit: &mut dyn FnMut(u64, &Label) -> ControlFlow<()>,
) -> io::Result<()> {
    let piece = source.size().min(PIECE_BYTES as u64).max(1).next_multiple_of(RUN as u64);
    let mut buffer = vec![0; piece as usize + LABEL_BYTES];
    for start in (0..source.size().div_ceil(piece)).rev().map(|number| number * piece) {
        work.check();
        read_padded(source, start as i64, &mut buffer)?;
        for run in (0..piece as usize).step_by(RUN).rev() {
            // With no early exit, the compiler compares whole vectors.
            let pairs = buffer[run..run + RUN].iter().zip(&buffer[run + 1..=run + RUN]);
            if !pairs.fold(false, |any, (&a, &b)| any | (a == MAGIC[0]) & (b == MAGIC[1])) {
                continue;
            }
            for at in (run..run + RUN).rev().filter(|&at| buffer[at..].starts_with(&MAGIC)) {
                let label = buffer[at..].first_chunk().expect("room for a label after the piece");
                if visit(start + at as u64, label).is_break() {
                    return Ok(());
                }
            }
        }
    }
    Ok(())
}

/// The last header in a file followed by its parity. Earlier ones may be the file's own contents.
pub(super) fn last_header(body: &dyn Source, work: &Work) -> Result<Header> {
    let mut last = None;
    headers(body, work, &mut |header| {
        last = Some(header);
        ControlFlow::Break(())
    })?;
    Header::parse(&last.ok_or(Failure::NoHeader)?)
}

/// The header with the most copies in a parity. Others may have come with a misplaced write.
pub(super) fn commonest_header(parity: &dyn Source, work: &Work) -> Result<Header> {
    let mut tally: Vec<(HeaderBytes, u64)> = Vec::new();
    headers(parity, work, &mut |header| {
        match tally.iter().position(|(known, _)| *known == header) {
            Some(index) => tally[index].1 += 1,
            None if tally.len() < MOST_COPIES => tally.push((header, 1)),
            None => {}
        }
        ControlFlow::Continue(())
    })?;
    Header::parse(&tally.iter().max_by_key(|(_, count)| count).ok_or(Failure::NoHeader)?.0)
}

/// Visits each sound copy, from the last to the first, and each that damaged ones agree on.
fn headers(
    source: &dyn Source,
    work: &Work,
    visit: &mut dyn FnMut(HeaderBytes) -> ControlFlow<()>,
) -> io::Result<()> {
    let is_sound = |bytes: &HeaderBytes| !matches!(Header::parse(bytes), Err(Failure::NoHeader));
    let mut damaged: Vec<HeaderBytes> = Vec::new();
    labels(source, work, &mut |_, label| {
        let mut copy: HeaderBytes = *label.first_chunk().expect("a label starts with a header");
        if !is_sound(&copy) && damaged.len() < MOST_COPIES {
            damaged.push(copy);
            copy = majority(&damaged);
        }
        if is_sound(&copy) { visit(copy) } else { ControlFlow::Continue(()) }
    })
}

/// Bit by bit.
fn majority(copies: &[HeaderBytes]) -> HeaderBytes {
    std::array::from_fn(|i| {
        let votes = |bit: &u8| copies.iter().filter(|copy| copy[i] & bit != 0).count();
        (0..8).map(|shift| 1u8 << shift).filter(|bit| 2 * votes(bit) > copies.len()).sum()
    })
}
