//! A fixed matrix, applied to one word or to a batch.

use super::Matrix;
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol, WordMap};

/// Rows of this many bytes fill the kernels' widest tile.
pub const LANE_BYTES: usize = 256;
/// Products between two checks for cancellation.
const STINT: usize = 1 << 24;
/// Two vectors of words no longer than this stay in the second-level cache, beside the next two.
const SHORT_WORD: usize = 1 << 10;

/// [`Field::map_words`], unless the words are too long or too few for it.
pub fn map_in_one_pass<S: Symbol>(
    cx: Cx<S>,
    map: &WordMap<S>,
    words: &[S],
    images: &mut [S],
) -> bool {
    let (count, vector) = (words.len() / map.len, cx.vector_len());
    if const { size_of::<S>() > 1 } || map.len > SHORT_WORD || count <= vector || images.is_empty()
    {
        return false;
    }
    let _room = cx.reserve::<S>(4 * vector * (map.len + map.height()), "a group of words");
    let group = STINT.div_ceil(map.len * map.height()).next_multiple_of(2 * vector);
    let images = images.chunks_mut(images.len() / count * group);
    words.chunks(group * map.len).zip(images).all(|(words, images)| {
        cx.check();
        cx.map_words(images, map, words)
    })
}

/// Long images vectorise along themselves. Short ones vectorise across words, which takes the transpose.
pub struct LinearMap<S> {
    matrix: Matrix<S>,
    transpose: Option<Matrix<S>>,
}

impl<S: Symbol> LinearMap<S> {
    pub fn new(field: &Field<S>, matrix: Matrix<S>) -> Self {
        let narrow = matrix.width() * size_of::<S>() < LANE_BYTES;
        Self { transpose: narrow.then(|| matrix.transposed(field)), matrix }
    }

    pub fn matrix(&self) -> &Matrix<S> {
        &self.matrix
    }

    /// The matrix with a row for each symbol of an image, if those are few.
    pub fn transpose(&self) -> Option<&Matrix<S>> {
        self.transpose.as_ref()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.matrix.entries()) * (1 + usize::from(self.transpose.is_some()))
    }

    /// As [`Self::apply`], by [`map_in_one_pass`] if it can.
    pub fn apply_in_one_pass(&self, cx: Cx<S>, words: &[S], images: &mut [S]) -> bool {
        let (len, width) = (self.matrix.height(), self.matrix.width());
        let across = self.transpose.as_ref().filter(|_| width > 0 && words.len() >= width * len);
        across.is_some_and(|transpose| {
            let map = WordMap { len, blocks: None, matrix: transpose.entries() };
            map_in_one_pass(cx, &map, words, images)
        })
    }

    /// Each of `words` times the matrix, end to end.
    pub fn apply(&self, cx: Cx<S>, words: &[S]) -> Vec<S> {
        let (height, width) = (self.matrix.height(), self.matrix.width());
        let count = words.len() / height;
        let mut images = vec![S::ZERO; count * width];
        if images.is_empty() || self.apply_in_one_pass(cx, words, &mut images) {
            return images;
        }
        let across = self.transpose.as_ref().filter(|_| count >= width.max(16));
        let group = match across {
            Some(_) => LANE_BYTES / size_of::<S>(),
            None => STINT.div_ceil(height * width),
        };
        for (words, images) in words.chunks(group * height).zip(images.chunks_mut(group * width)) {
            cx.check();
            let Some(transpose) = across else {
                cx.add_matrix_product(images, words, self.matrix.entries(), width);
                continue;
            };
            let _room = cx.reserve::<S>(words.len(), "a group of words");
            let (lanes, mut rows) = (words.len() / height, vec![S::ZERO; images.len()]);
            cx.add_matrix_product(
                &mut rows,
                transpose.entries(),
                &cx.transposed(words, height),
                lanes,
            );
            images.copy_from_slice(&cx.transposed(&rows, lanes));
        }
        images
    }
}
