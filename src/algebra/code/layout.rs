//! How the symbols of a batch lie in memory.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Whole words end to end. They pay a transpose on the way to the kernels and back.
    Words,
    /// One shard after another, where shard i holds position i of every word. These are the
    /// kernels' own rows.
    Shards,
}

impl Layout {
    /// Where a position of a word lies, among `count` words of `length` symbols.
    pub fn index(self, [count, length]: [usize; 2], word: usize, position: usize) -> usize {
        match self {
            Self::Words => word * length + position,
            Self::Shards => position * count + word,
        }
    }
}

/// Runs a job that takes and gives `count` words on an input and an output that are shards.
pub(super) fn through_words<S: Symbol>(
    cx: Cx<S>,
    count: usize,
    input: &[S],
    output: &mut [S],
    job: &mut dyn FnMut(&[S], &mut [S]),
) {
    let _room = cx.reserve::<S>(input.len() + output.len(), "a batch of words");
    let mut words = vec![S::ZERO; output.len()];
    job(&cx.transposed(input, count), &mut words);
    cx.transpose(output, &words, words.len() / count.max(1));
}
