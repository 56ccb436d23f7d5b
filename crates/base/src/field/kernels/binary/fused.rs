//! Several layers of the additive FFT in one pass, with a vector of each row of a block in registers.

use bytemuck::Zeroable;

use super::{Binary, Multiplier};
use crate::field::Symbol;
use crate::field::kernels::prefetch::Prefetcher;
use crate::field::kernels::register::{Vector, unrolled};

/// A block's twiddles, where those of the layer with 2^i blocks start at 2^i. `None` is 0.
type Factors<M, const ROWS: usize> = [Option<<M as Multiplier>::Factor>; ROWS];

/// How many vectors to prefetch after each column of this many rows. Summed over an encoding's
/// passes, that is about as many as the next group of words will read and write.
const fn fetches(rows: usize) -> usize {
    3 * rows / 8
}

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// The most layers in one pass: their factors must fit the registers beside their rows. Only
    /// AVX-512 has 32 registers for that. Fusing saves stores, so it pays most where a factor takes
    /// one register and a product is so cheap that the stores limit the speed.
    pub(super) const DEPTH: usize = match size_of::<M::Factor>() / M::Register::BYTES {
        1 if M::Register::BYTES == 64 => 4,
        1 | 2 => 2,
        _ => 1,
    };

    /// Does nothing, and says so, unless the rows are whole vectors.
    #[inline(always)]
    pub(super) fn fused_layers<const INVERSE: bool>(
        &self,
        data: &mut [u8],
        twiddles: &[&[S]],
    ) -> bool {
        let width = data.len() / (twiddles[0].len() << twiddles.len());
        match twiddles.len() {
            _ if width == 0 || !width.is_multiple_of(M::Vector::BYTES) => return false,
            2 if const { Self::DEPTH >= 2 } => self.blocks::<4, INVERSE>(data, width, twiddles),
            3 if const { Self::DEPTH >= 3 } => self.blocks::<8, INVERSE>(data, width, twiddles),
            4 if const { Self::DEPTH >= 4 } => self.blocks::<16, INVERSE>(data, width, twiddles),
            _ => return false,
        }
        true
    }

    /// Two layers on one block that counts as zero from byte `len` on, in its third row. Does
    /// nothing, and says so, unless that and the rows are whole vectors.
    #[inline(always)]
    pub(super) fn layers_on_short(&self, data: &mut [u8], len: usize, twiddles: [S; 3]) -> bool {
        let (width, step) = (data.len() / 4, M::Vector::BYTES);
        if !(width | len).is_multiple_of(step) {
            return false;
        }
        let wide = Some(self.multiplier.factor(twiddles[0].get()));
        let left =
            Some(self.multiplier.factor(twiddles[1].get())).filter(|_| !twiddles[1].is_zero());
        let right = Some(self.multiplier.factor(twiddles[2].get()));
        let mut prefetcher = Prefetcher::take(width / step * fetches(4), step, data);
        for at in (0..width).step_by(step) {
            // SAFETY: the four rows are whole vectors.
            unsafe {
                let column = data.as_mut_ptr().add(at);
                let place = |row: usize| column.add(row * width).cast::<M::Vector>();
                let (a, b) = (place(0).read_unaligned(), place(1).read_unaligned());
                let (a, c) = match 2 * width + at < len {
                    true => Self::butterfly::<false>(wide, a, place(2).read_unaligned()),
                    false => (a, a),
                };
                let ((a, b), (c, d)) =
                    (Self::butterfly::<false>(left, a, b), Self::butterfly::<false>(right, c, b));
                unrolled!(row below 4 => { place(row).write_unaligned([a, b, c, d][row % 4]); });
            }
            prefetcher.fetch(fetches(4));
        }
        true
    }

    /// On blocks of rows that are `width` bytes of whole vectors.
    #[inline(always)]
    fn blocks<const ROWS: usize, const INVERSE: bool>(
        &self,
        data: &mut [u8],
        width: usize,
        twiddles: &[&[S]],
    ) {
        let (count, step) = (twiddles[0].len(), M::Vector::BYTES);
        let twiddles: [&[S]; 4] = std::array::from_fn(|layer| match 2 << layer <= ROWS {
            true => &twiddles[layer][..count << layer],
            false => &[],
        });
        assert_eq!(data.len(), ROWS * width * count);
        let prefetcher =
            &mut Prefetcher::take(data.len() / step / ROWS * fetches(ROWS), step, data);
        let data = data.as_mut_ptr();
        // SAFETY: each block has its rows and its twiddles, by the checks above.
        unsafe {
            // With one vector to a row, setting up the loop over columns would cost as much as its
            // body.
            if width == step {
                for block in 0..count {
                    let factors = self.factors::<ROWS>(twiddles, block);
                    Self::column::<ROWS, INVERSE>(&factors, data.add(block * ROWS * step), step);
                    prefetcher.fetch(fetches(ROWS));
                }
                return;
            }
            for block in 0..count {
                let mut factors = self.factors::<ROWS>(twiddles, block);
                let rows = data.add(block * ROWS * width);
                // The two calls are the same, but this one is inlined with the `None` known, so
                // that its products by 0 are compiled away.
                if ROWS == 4 && twiddles[0][block].get() | twiddles[1][2 * block].get() == 0 {
                    factors[1..3].fill(None);
                    Self::columns::<ROWS, INVERSE>(&factors, rows, width, prefetcher);
                } else {
                    Self::columns::<ROWS, INVERSE>(&factors, rows, width, prefetcher);
                }
            }
        }
    }

    /// # Safety
    /// Each layer must have twiddles for the block.
    #[inline(always)]
    unsafe fn factors<const ROWS: usize>(
        &self,
        twiddles: [&[S]; 4],
        block: usize,
    ) -> Factors<M, ROWS> {
        let mut factors = [None; ROWS];
        unrolled!(i below ROWS => {
            if let Some(layer) = i.checked_ilog2() {
                let index = (block << layer) + i - (1 << layer);
                // SAFETY: by the caller.
                let t = unsafe { twiddles[layer as usize].get_unchecked(index) };
                factors[i % ROWS] = Some(self.multiplier.factor(t.get()));
            }
        });
        factors
    }

    /// # Safety
    /// The block must have its rows, each of `width` bytes and one or more whole vectors.
    #[inline(always)]
    unsafe fn columns<const ROWS: usize, const INVERSE: bool>(
        factors: &Factors<M, ROWS>,
        block: *mut u8,
        width: usize,
        prefetcher: &mut Prefetcher,
    ) {
        let mut at = 0;
        while at != width {
            // SAFETY: by the caller.
            unsafe { Self::column::<ROWS, INVERSE>(factors, block.add(at), width) };
            prefetcher.fetch(fetches(ROWS));
            at += M::Vector::BYTES;
        }
    }

    /// # Safety
    /// There must be `ROWS` vectors from `first` on, `width` bytes apart.
    #[inline(always)]
    unsafe fn column<const ROWS: usize, const INVERSE: bool>(
        factors: &Factors<M, ROWS>,
        first: *mut u8,
        width: usize,
    ) {
        let mut rows = [M::Vector::zeroed(); ROWS];
        // SAFETY: by the caller.
        unsafe {
            let place = |row: usize| first.add(row * width).cast::<M::Vector>();
            unrolled!(row below ROWS => { rows[row % ROWS] = place(row).read_unaligned(); });
            if const { ROWS == 4 }
                && let [_, Some(wide), Some(left), Some(right)] = factors[..]
            {
                let four = rows.first_chunk_mut().expect("four rows");
                *four = Self::two_layers::<INVERSE>([wide, left, right], *four);
            } else {
                unrolled!(step below ROWS.ilog2() => {
                    let half = if INVERSE { 1 << step } else { ROWS >> (step + 1) };
                    Self::layer_in_registers::<ROWS, INVERSE>(factors, &mut rows, half);
                });
            }
            unrolled!(row below ROWS => { place(row).write_unaligned(rows[row % ROWS]); });
        }
    }

    /// The last of the four operands is the sum of two others.
    #[inline(always)]
    fn two_layers<const INVERSE: bool>(
        [wide, left, right]: [M::Factor; 3],
        [a, b, c, d]: [M::Vector; 4],
    ) -> [M::Vector; 4] {
        if INVERSE {
            let (b, d) = (a.xor(b), c.xor(d));
            let (of_b, of_d) = (M::operand(b), M::operand(d));
            let a = Self::plus(a, left, of_b);
            let (c, d) = (a.xor(Self::plus(c, right, of_d)), b.xor(d));
            let b = Self::plus(b, wide, M::operand_of_sum(d, [of_b, of_d]));
            [Self::plus(a, wide, M::operand(c)), b, c, d]
        } else {
            let of_d = M::operand(d);
            let (b, a) = (Self::plus(b, wide, of_d), Self::plus(a, wide, M::operand(c)));
            let (of_b, c, d) = (M::operand(b), a.xor(c), b.xor(d));
            let a = Self::plus(a, left, of_b);
            let c = Self::plus(c, right, M::operand_of_sum(d, [of_b, of_d]));
            [a, a.xor(b), c, c.xor(d)]
        }
    }

    #[inline(always)]
    fn plus(sum: M::Vector, factor: M::Factor, operand: M::Operand) -> M::Vector {
        sum.xor(M::finish(M::term(factor, operand)))
    }

    #[inline(always)]
    fn layer_in_registers<const ROWS: usize, const INVERSE: bool>(
        factors: &Factors<M, ROWS>,
        rows: &mut [M::Vector; ROWS],
        half: usize,
    ) {
        unrolled!(pair below ROWS / 2 => {
            let (low, t) = (pair + pair / half * half, factors[(ROWS / 2 + pair) / half]);
            (rows[low], rows[low + half]) = Self::butterfly::<INVERSE>(t, rows[low], rows[low + half]);
        });
    }
}
