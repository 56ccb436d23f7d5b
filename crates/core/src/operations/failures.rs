//! What to say when words of a batch fail.

use crate::algebra::code::{AnyCode, CodeSpec};
use crate::algebra::{Error, ErrorKind};
use crate::with_code;

/// An error lists no more words than this, and its text no more than the other.
const LISTED_WORDS: usize = 65536;
const QUOTED_WORDS: usize = 10;

pub(super) struct Failures {
    first: Vec<usize>,
    count: usize,
    total: usize,
}

impl Failures {
    /// None if no word has failed.
    pub fn among(failed: impl ExactSizeIterator<Item = bool>) -> Option<Self> {
        let total = failed.len();
        let mut indices = failed.enumerate().filter_map(|(index, failed)| failed.then_some(index));
        let first: Vec<usize> = indices.by_ref().take(LISTED_WORDS).collect();
        let count = first.len() + indices.count();
        (count > 0).then_some(Self { first, count, total })
    }

    pub fn are_all(&self) -> bool {
        self.count == self.total
    }

    /// `complaint` follows "3 of the 5 words".
    pub fn into_error(self, code: &AnyCode, kind: ErrorKind, complaint: &str) -> Error {
        let quoted: Vec<_> = self.first.iter().take(QUOTED_WORDS).map(usize::to_string).collect();
        let more = if self.count > quoted.len() { ", …" } else { "" };
        let Self { count, total, .. } = self;
        let mut detail =
            format!("{count} of the {total} words ({}{more}) {complaint}", quoted.join(", "));
        if self.are_all() {
            detail = format!("{detail}; {}", likely_cause(code));
        }
        Error::new(kind, detail).in_words(self.first)
    }
}

/// When every word fails, another code is likelier than a bad channel.
pub(super) fn likely_cause(code: &AnyCode) -> String {
    let has_modulus = with_code!(code, code => code.field.degree()) > 1;
    let conventions = match (code.spec().base(), has_modulus) {
        (CodeSpec::ReedSolomon(_) | CodeSpec::Bch(_), true) => {
            "`modulus`, `first_root` and `generator`"
        }
        (CodeSpec::ReedSolomon(_) | CodeSpec::Bch(_), false) => "`first_root` and `generator`",
        (_, true) => "`modulus` and order of positions",
        (_, false) => "order of positions",
    };
    format!("as every word failed, check that the code has the sender's {conventions}")
}
