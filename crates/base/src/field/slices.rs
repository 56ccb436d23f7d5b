//! The field's operations on slices. Each checks its lengths and calls one kernel.
//!
//! Where a source is shorter than `dst`, only that much of `dst` changes.

use super::{Field, Fold, Symbol};

/// Whether every symbol is 0. Comparing bytes takes the CPU's widest vectors.
pub fn is_zero<S: Symbol>(symbols: &[S]) -> bool {
    static ZEROS: [u8; 2048] = [0; 2048];
    bytemuck::cast_slice(symbols).chunks(ZEROS.len()).all(|run: &[u8]| *run == ZEROS[..run.len()])
}

impl<S: Symbol> Field<S> {
    /// dst += src
    #[inline]
    pub fn add_slice(&self, dst: &mut [S], src: &[S]) {
        self.kernels.add(&mut dst[..src.len()], src);
    }

    /// dst −= src
    #[inline]
    pub fn sub_slice(&self, dst: &mut [S], src: &[S]) {
        self.kernels.sub(&mut dst[..src.len()], src);
    }

    /// dst ·= c
    #[inline]
    pub fn scale(&self, dst: &mut [S], c: S) {
        if c != S::ONE {
            self.kernels.scale(dst, c);
        }
    }

    /// Multiplies each of the equally long rows of `dst` by its own factor.
    pub fn scale_rows(&self, dst: &mut [S], factors: &[S]) {
        if dst.len() == factors.len() {
            return self.mul_slice(dst, factors);
        }
        let rows = dst.chunks_exact_mut(dst.len() / factors.len());
        rows.zip(factors).for_each(|(row, &c)| self.scale(row, c));
    }

    /// dst += c·src
    #[inline]
    pub fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        if !c.is_zero() {
            self.kernels.add_scaled(&mut dst[..src.len()], c, src);
        }
    }

    /// dst ·= src, element by element. Several times slower than a product by a constant.
    #[inline]
    pub fn mul_slice(&self, dst: &mut [S], src: &[S]) {
        self.kernels.mul(&mut dst[..src.len()], src);
    }

    /// dst += a·b, element by element.
    #[inline]
    pub fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        self.kernels.add_products(&mut dst[..a.len()], a, &b[..a.len()]);
    }

    /// Σ aᵢ·bᵢ, as far as both go.
    #[inline]
    pub fn dot(&self, a: &[S], b: &[S]) -> S {
        let len = a.len().min(b.len());
        self.kernels.dot(&a[..len], &b[..len])
    }

    /// Row r of `dst` += Σₖ matrix[r][k] · src[offsets[k]..][..width], with the sums in registers.
    /// The rows of `dst` are `width` long, and those of `matrix` as long as `offsets`.
    pub fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        if dst.is_empty() || offsets.is_empty() {
            return;
        }
        assert_eq!(dst.len() * offsets.len(), matrix.len() * width);
        self.kernels.combine(dst, width, matrix, src, offsets);
    }

    /// As [`Field::combine`], but it overwrites equally long rows that may lie apart. It tells
    /// whether it has, which it does only where a kernel can in one pass.
    pub fn combine_into(
        &self,
        dst: &mut [&mut [S]],
        matrix: &[S],
        src: &[S],
        offsets: &[usize],
    ) -> bool {
        !dst.is_empty()
            && !offsets.is_empty()
            && self.kernels.combine_into(dst, matrix, src, offsets)
    }

    /// Whether [`Field::combine_into`] reads one source at a time, and so suits many rows too.
    pub fn streams_rows(&self) -> bool {
        self.kernels.streams_rows()
    }

    /// dst += a × b, all row-major; the rows of `dst` and `b` are `width` long.
    pub fn add_matrix_product(&self, dst: &mut [S], a: &[S], b: &[S], width: usize) {
        let offsets: Vec<_> = (0..b.len()).step_by(width.max(1)).collect();
        self.combine(dst, width, a, b, &offsets);
    }

    /// Each of the `rows` has the multiples of a basis that cancel a vector of its own. This exchanges
    /// the vector of one row with the basis vector of one column, whose entry there must not be 0.
    pub fn pivot(&self, rows: &mut [S], width: usize, [row, column]: [usize; 2]) {
        if self.kernels.pivot(rows, width, [row, column]) {
            return;
        }
        let (above, rest) = rows.split_at_mut(row * width);
        let (own, below) = rest.split_at_mut(width);
        let inverse = self.inv(std::mem::replace(&mut own[column], S::ONE));
        self.scale(own, inverse);
        for other in above.chunks_exact_mut(width).chain(below.chunks_exact_mut(width)) {
            let c = self.neg(std::mem::take(&mut other[column]));
            self.add_scaled(other, c, own);
        }
    }

    /// Adds `c` times one run of each block to another run of it: a step of a sparse division.
    pub fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        let Fold { block, to, from, len } = runs;
        assert!(len <= block && to.max(from) <= block - len && data.len().is_multiple_of(block));
        assert!(to == from || to.abs_diff(from) >= len);
        self.kernels.fold(data, runs, c);
    }

    /// One layer of an FFT. Each block (low, high) of two halves has its twiddle t, and becomes
    /// (low + t·high, low − t·high), or in characteristic 2 (low + t·high, low + (t + 1)·high).
    pub fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        assert_eq!(data.len(), 2 * half * twiddles.len());
        self.kernels.butterflies(data, half, twiddles);
    }

    /// Undoes [`Field::butterflies`]. In odd characteristic it takes the twiddles' inverses, and
    /// leaves a factor 2.
    pub fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        assert_eq!(data.len(), 2 * half * twiddles.len());
        self.kernels.inverse_butterflies(data, half, twiddles);
    }

    /// Successive layers of butterflies, or their inverses, given the twiddles of each from the
    /// widest on. Where it can, it passes over the data once.
    pub fn layers(&self, data: &mut [S], twiddles: &[&[S]], inverse: bool) {
        if let [twiddles] = twiddles {
            let half = data.len() / (2 * twiddles.len());
            return match inverse {
                false => self.butterflies(data, half, twiddles),
                true => self.inverse_butterflies(data, half, twiddles),
            };
        }
        if !self.kernels.layers(data, twiddles, inverse) {
            let (wide, narrow) = twiddles.split_at(twiddles.len() / 2);
            for part in if inverse { [narrow, wide] } else { [wide, narrow] } {
                self.layers(data, part, inverse);
            }
        }
    }

    /// Two such layers on one block, whose symbols count as zero from `len` on, somewhere in its third
    /// quarter. It tells whether it has done them, which it does only where a kernel can in one pass.
    pub fn short_layers(&self, data: &mut [S], len: usize, twiddles: [S; 3]) -> bool {
        assert!(
            data.len().is_multiple_of(4) && (data.len() / 2..=data.len() / 4 * 3).contains(&len)
        );
        self.kernels.short_layers(data, len, twiddles)
    }

    /// The most layers that [`Field::layers`] does in one pass.
    pub fn layer_depth(&self) -> usize {
        self.kernels.layer_depth()
    }

    /// In characteristic 2, rewrites each block of 16 rows, the coefficients of a polynomial, in the
    /// products of x, x² + x, x⁴ + x and x⁸ + x⁴ + x² + x, or undoes that. It takes one pass.
    pub fn cantor_levels(&self, data: &mut [S], width: usize, inverse: bool) {
        assert!(self.characteristic == 2 && data.len().is_multiple_of(16 * width));
        self.kernels.cantor_levels(bytemuck::cast_slice_mut(data), width * size_of::<S>(), inverse);
    }

    /// Transposes words of `rows.len()` symbols into lanes: symbol i of word w goes to
    /// `lanes[rows[i] · count + w]`, where `count` is the number of words.
    pub fn interleave(&self, lanes: &mut [S], rows: &[u32], words: &[S]) {
        if !words.is_empty() {
            self.kernels.interleave(lanes, rows, words);
        }
    }

    /// Undoes [`Field::interleave`].
    pub fn deinterleave(&self, lanes: &[S], rows: &[u32], words: &mut [S]) {
        self.deinterleave_out(lanes, rows, words, false);
    }

    /// The same, and with `streaming` past the cache where it [can](super::can_stream). That spares
    /// reading the words' old bytes, but makes it slow to read the new ones soon.
    pub fn deinterleave_out(&self, lanes: &[S], rows: &[u32], words: &mut [S], streaming: bool) {
        if !words.is_empty() {
            self.kernels.deinterleave(lanes, rows, words, streaming);
        }
    }

    /// The transpose of a row-major matrix whose rows are `width` long.
    pub fn transposed(&self, matrix: &[S], width: usize) -> Vec<S> {
        let mut transpose = vec![S::ZERO; matrix.len()];
        self.transpose(&mut transpose, matrix, width);
        transpose
    }

    /// Writes [`Field::transposed`] to `dst`.
    pub fn transpose(&self, dst: &mut [S], matrix: &[S], width: usize) {
        if width <= 1 || width >= matrix.len() {
            return dst.copy_from_slice(matrix);
        }
        let height = matrix.len() / width;
        let rows: Vec<u32> = (0..width.max(height) as u32).collect();
        if width >= height {
            self.interleave(dst, &rows, matrix);
        } else {
            self.deinterleave(matrix, &rows, dst);
        }
    }

    /// Inverts nonzero elements with one inversion in all (Montgomery's trick).
    pub fn invert_all(&self, values: &mut [S]) {
        let mut product = S::ONE;
        let before = |&value| {
            let next = self.mul(product, value);
            std::mem::replace(&mut product, next)
        };
        let prefixes: Vec<S> = values.iter().map(before).collect();
        let mut inverse = self.inv(product);
        for (value, prefix) in values.iter_mut().zip(prefixes).rev() {
            (*value, inverse) = (self.mul(inverse, prefix), self.mul(inverse, *value));
        }
    }

    /// The symbols in one of the kernels' registers. Runs of whole registers are the quickest.
    pub fn vector_len(&self) -> usize {
        self.kernels.vector_bytes() / size_of::<S>()
    }

    /// Rough nanoseconds per symbol of [`Field::add_scaled`] on long slices, for choosing plans.
    pub fn symbol_cost(&self) -> f64 {
        self.kernels.symbol_cost()
    }
}
