//! A linear map on short words that lie end to end, applied in one pass.

use super::{Field, Symbol};

/// A matrix, perhaps after a transform that leaves it few columns.
#[derive(Clone, Copy)]
pub struct WordMap<'a, S> {
    /// The symbols of a word.
    pub len: usize,
    pub blocks: Option<BlockSums<'a, S>>,
    /// A row for each symbol of an image, and a column for each symbol of a word, or each of the sums.
    pub matrix: &'a [S],
}

/// In characteristic 2, spreads a word over slots, scales those, and sums their blocks' inverse
/// transforms.
#[derive(Clone, Copy)]
pub struct BlockSums<'a, S> {
    /// That of each symbol.
    pub slots: &'a [u32],
    /// That of each slot, which must be 0 where it has no symbol.
    pub factors: &'a [S],
    /// For two or more layers from the narrowest on, as [`Field::inverse_butterflies`] takes them.
    pub twiddles: &'a [Vec<S>],
    /// The sums are those of this many last slots of a block.
    pub kept: usize,
}

impl<S> WordMap<'_, S> {
    pub(super) fn columns(&self) -> usize {
        self.blocks.as_ref().map_or(self.len, |blocks| blocks.kept)
    }

    pub(super) fn assert_shape(&self) {
        assert!(self.matrix.len().is_multiple_of(self.columns()));
        if let Some(BlockSums { slots, factors, twiddles, kept }) = self.blocks {
            let (rows, block) = (factors.len(), 1 << twiddles.len());
            assert!(block >= kept.max(4) && rows.is_multiple_of(block));
            assert!(slots.len() == self.len && slots.iter().all(|&slot| (slot as usize) < rows));
            assert!(twiddles.iter().enumerate().all(|(i, layer)| layer.len() == rows >> (i + 1)));
        }
    }

    /// The symbols of an image.
    pub fn height(&self) -> usize {
        self.matrix.len() / self.columns()
    }
}

impl<S: Symbol> Field<S> {
    /// Writes the image of each word of `src`, end to end. If `dst` has room for them too, each word
    /// stands before its image. It tells whether it has, which it does only where a kernel can.
    pub fn map_words(&self, dst: &mut [S], map: &WordMap<S>, src: &[S]) -> bool {
        let (count, height) = (src.len() / map.len, map.height());
        assert!(src.len() == count * map.len);
        assert!(dst.len() == count * height || dst.len() == count * (map.len + height));
        count > 0 && height > 0 && self.kernels.map_words(dst, map, src)
    }
}
