//! A code as the map from the symbols at an information set to the others, the *parities*.

use std::ops::Range;

use crate::algebra::Cx;
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

/// Which information set: the one found greedily from this end of the word. The first gives the
/// reduced generator matrix, and the last the reduced parity-check matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    First,
    Last,
}

impl End {
    /// The index that is `i`-th of `len` from this end.
    pub fn nth(self, i: usize, len: usize) -> usize {
        match self {
            Self::First => i,
            Self::Last => len - 1 - i,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::First => Self::Last,
            Self::Last => Self::First,
        }
    }
}

pub struct Form<S> {
    /// Rising.
    information: Vec<u32>,
    /// The word, as alternate runs of information and of parities.
    runs: Vec<[Range<usize>; 2]>,
    map: Box<dyn ParityMap<S>>,
}

/// Words side by side on their way through a form: a row of `lanes` symbols for each position.
pub struct Rows<'a, S> {
    pub lanes: usize,
    /// [`Form::scratch_rows`] rows, which hold any symbols.
    pub scratch: &'a mut [S],
    /// Writes some rows of the messages, given the index of the first.
    pub load: &'a mut dyn FnMut(usize, &mut [S]),
    /// Takes some rows of the parities, likewise.
    pub emit: &'a mut dyn FnMut(usize, &[S]),
}

type Words<'a, S> = &'a dyn Fn(&[S]) -> Vec<S>;

impl<S: Symbol> Rows<'_, S> {
    /// By a map of words, for one that does not work across lanes.
    pub(super) fn by_words(self, cx: Cx<S>, [k, redundancy]: [usize; 2], map: Words<S>) {
        let _room = cx.reserve::<S>((k + 2 * redundancy) * self.lanes, "a batch of words");
        let messages = &mut self.scratch[..k * self.lanes];
        (self.load)(0, messages);
        let parities = map(&cx.transposed(messages, self.lanes));
        (self.emit)(0, &cx.transposed(&parities, redundancy));
    }
}

/// One way from messages to their parities.
pub(super) trait ParityMap<S: Symbol>: Send + Sync {
    /// Those of each message, end to end.
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S>;

    /// Writes each message and then its parities, if it can in one pass.
    fn encode_in_one_pass(&self, _: Cx<S>, _messages: &[S], _words: &mut [S]) -> bool {
        false
    }

    /// The parities across lanes. `shape` is k and n − k, here and below.
    fn parity_rows(&self, cx: Cx<S>, shape: [usize; 2], rows: Rows<S>) {
        rows.by_words(cx, shape, &|messages| self.parities(cx, messages));
    }

    fn scratch_rows(&self, _: Cx<S>, [k, redundancy]: [usize; 2]) -> usize {
        k + redundancy
    }

    /// Rough nanoseconds for one word of a batch.
    fn cost(&self, cx: Cx<S>, [k, redundancy]: [usize; 2]) -> f64 {
        (k * redundancy) as f64 * cx.symbol_cost() + (k + redundancy) as f64
    }

    /// Those of each unit message.
    fn table(&self, cx: Cx<S>, shape: [usize; 2]) -> Matrix<S> {
        table_by_encoding(cx, shape, &|units| self.parities(cx, units))
    }

    /// After how many words a table would have been cheaper, if ever.
    fn words_to_repay_table(&self) -> Option<usize> {
        None
    }

    fn method(&self) -> EncodingMethod;

    /// It must not wait.
    fn bytes(&self) -> usize;
}

pub(super) fn table_by_encoding<S: Symbol>(
    cx: Cx<S>,
    shape: [usize; 2],
    parities: Words<S>,
) -> Matrix<S> {
    Matrix::of_linear_map(cx, shape, |units, rows| rows.copy_from_slice(&parities(units)))
}

/// The positions below `n` that are not among these rising ones.
pub fn complement(positions: &[u32], n: usize) -> Vec<u32> {
    let mut taken = positions.iter().peekable();
    (0..n as u32).filter(|position| taken.next_if_eq(&position).is_none()).collect()
}

impl<S: Symbol> Form<S> {
    pub(super) fn new(information: Vec<u32>, n: usize, map: Box<dyn ParityMap<S>>) -> Self {
        let mut runs = vec![[0..0, 0..n]];
        for run in information.chunk_by(|a, b| a + 1 == *b) {
            let (start, end) = (run[0] as usize, run[0] as usize + run.len());
            runs.last_mut().expect("the first run")[1].end = start;
            runs.push([start..end, end..n]);
        }
        runs.retain(|both| both.iter().any(|run| !run.is_empty()));
        Self { information, runs, map }
    }

    pub fn information(&self) -> &[u32] {
        &self.information
    }

    pub fn n(&self) -> usize {
        self.runs.last().map_or(0, |[_, parities]| parities.end)
    }

    fn redundancy(&self) -> usize {
        self.n() - self.information.len()
    }

    fn shape(&self) -> [usize; 2] {
        [self.information.len(), self.redundancy()]
    }

    /// Rough nanoseconds for the parities of one word of a batch.
    pub fn cost(&self, cx: Cx<S>) -> f64 {
        self.map.cost(cx, self.shape())
    }

    pub fn scratch_rows(&self, cx: Cx<S>) -> usize {
        self.map.scratch_rows(cx, self.shape())
    }

    /// The parities of words side by side. There must be a parity.
    pub fn parity_rows(&self, cx: Cx<S>, rows: Rows<S>) {
        self.map.parity_rows(cx, self.shape(), rows);
    }

    pub(super) fn words_to_repay_table(&self) -> Option<usize> {
        self.map.words_to_repay_table()
    }

    pub fn method(&self) -> EncodingMethod {
        self.map.method()
    }

    pub fn bytes(&self) -> usize {
        self.map.bytes() + size_of_val(&self.information[..]) + size_of_val(&self.runs[..])
    }

    /// The parities of each message, end to end.
    pub fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        self.map.parities(cx, messages)
    }

    /// Writes each message's codeword, if it can in one pass.
    pub(super) fn encode_in_one_pass(&self, cx: Cx<S>, messages: &[S], words: &mut [S]) -> bool {
        let starts_with_message =
            matches!(&self.runs[..], [[information, _]] if !information.is_empty());
        starts_with_message && self.map.encode_in_one_pass(cx, messages, words)
    }

    /// Puts messages and parities in their places.
    pub fn merge<'a>(&self, mut messages: &'a [S], mut parities: &'a [S], words: &mut [S]) {
        for word in words.chunks_exact_mut(self.n()) {
            for both in &self.runs {
                for (run, source) in both.iter().zip([&mut messages, &mut parities]) {
                    word[run.clone()].copy_from_slice(&source[..run.len()]);
                    *source = &source[run.len()..];
                }
            }
        }
    }

    pub fn copy_messages(&self, words: &[S], messages: &mut [S]) {
        let mut filled = 0;
        for word in words.chunks_exact(self.n()) {
            for [information, _] in &self.runs {
                messages[filled..][..information.len()].copy_from_slice(&word[information.clone()]);
                filled += information.len();
            }
        }
    }

    /// Copies out each word's message, and returns its parities less those of that message.
    pub fn syndromes(&self, cx: Cx<S>, words: &[S], messages: &mut [S]) -> Vec<S> {
        let (mut syndromes, mut filled) = (Vec::with_capacity(words.len() - messages.len()), 0);
        for word in words.chunks_exact(self.n()) {
            for [information, parities] in &self.runs {
                messages[filled..][..information.len()].copy_from_slice(&word[information.clone()]);
                filled += information.len();
                syndromes.extend_from_slice(&word[parities.clone()]);
            }
        }
        cx.sub_slice(&mut syndromes, &self.parities(cx, messages));
        syndromes
    }

    /// The parities of each unit message.
    pub(super) fn table(&self, cx: Cx<S>) -> Matrix<S> {
        self.map.table(cx, self.shape())
    }

    pub fn generator_matrix(&self, cx: Cx<S>) -> Matrix<S> {
        let _room =
            cx.reserve::<S>(self.information.len() * self.redundancy(), "the generator matrix");
        beside_identity(cx, &self.table(cx), &self.information, self.n())
    }

    /// The matrix that [`Form::syndromes`] applies.
    pub fn parity_check_matrix(&self, cx: Cx<S>) -> Matrix<S> {
        let _room = cx.reserve::<S>(
            2 * self.information.len() * self.redundancy(),
            "the parity-check matrix",
        );
        let mut part = self.table(cx).transposed(&cx);
        (0..part.height()).for_each(|i| cx.scale(part.row_mut(i), cx.neg(S::ONE)));
        beside_identity(cx, &part, &complement(&self.information, self.n()), self.n())
    }
}

/// The matrix with the identity in the columns `pivots`, and `part` in the others.
fn beside_identity<S: Symbol>(cx: Cx<S>, part: &Matrix<S>, pivots: &[u32], n: usize) -> Matrix<S> {
    let (mut matrix, others) = (Matrix::zero(pivots.len(), n), complement(pivots, n));
    for (i, &pivot) in pivots.iter().enumerate() {
        cx.check();
        let row = matrix.row_mut(i);
        row[pivot as usize] = S::ONE;
        others.iter().zip(part.row(i)).for_each(|(&j, &entry)| row[j as usize] = entry);
    }
    matrix
}
