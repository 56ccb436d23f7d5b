//! One set of laws for every kind of field, and every kernel against the scalar arithmetic.

use agcodes_base::field::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const LENGTHS: [usize; 12] = [0, 1, 3, 7, 15, 16, 33, 64, 65, 130, 257, 700];

/// `terms` are the modulus's (exponent, coefficient) below its leading one.
fn check<S: Symbol>(p: u32, degree: usize, terms: &[(usize, u32)]) {
    let mut modulus = vec![0; degree + 1];
    modulus[degree] = 1;
    terms.iter().for_each(|&(exponent, c)| modulus[exponent] = c);
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(p.into());
    for simd in Simd::available() {
        let field = Field::<S>::with_simd(p, &modulus, simd);
        check_laws(&field, rng);
        [1, 3, 32, 64, 192].into_iter().for_each(|width| check_pivot(&field, width, rng));
        check_rows_apart(&field, rng);
        check_word_maps(&field, rng);
        for len in LENGTHS {
            check_elementwise(&field, len, rng);
            check_blocks(&field, len.max(1), rng);
            check_transposes(&field, len.max(1), rng);
            check_layers(&field, len.max(1), rng);
            if p == 2 {
                check_blocks(&field, len.clamp(1, 130).next_multiple_of(128), rng);
                check_short_layers(&field, len.max(1).next_multiple_of(32), rng);
                check_cantor_levels(&field, len.max(1), rng);
                check_layers(&field, len.max(1).next_multiple_of(64), rng);
            }
        }
    }
}

/// Random symbols, with many of the largest, where lazy reductions would overflow.
fn sample<S: Symbol>(field: &Field<S>, len: usize, rng: &mut impl Rng) -> Vec<S> {
    let largest = S::from_u64(field.order() - 1);
    (0..len).map(|_| if rng.random() { largest } else { field.random(rng) }).collect()
}

fn check_laws<S: Symbol>(f: &Field<S>, rng: &mut impl Rng) {
    for _ in 0..200 {
        let (a, b, c) = (f.random(rng), f.random(rng), f.random_nonzero(rng));
        assert_eq!(f.mul(a, f.add(b, c)), f.add(f.mul(a, b), f.mul(a, c)));
        assert_eq!(f.mul(a, f.mul(b, c)), f.mul(f.mul(a, b), c));
        assert_eq!(f.add(f.sub(a, b), b), a);
        assert_eq!(f.mul(f.div(a, c), c), a);
        assert_eq!(f.pow(a, f.order()), a);
        let terms = f.digits(a).zip(f.powers(f.root()));
        assert_eq!(terms.fold(S::ZERO, |sum, (d, z)| f.add(sum, f.mul(S::new(d), z))), a);
    }
    let modulus: Vec<S> = f.modulus().iter().map(|&c| S::new(c)).collect();
    let powers: Vec<S> = f.powers(f.root()).take(modulus.len()).collect();
    assert_eq!(f.dot(&modulus, &powers), S::ZERO);
}

/// The vectors are single symbols here.
fn check_pivot<S: Symbol>(f: &Field<S>, width: usize, rng: &mut impl Rng) {
    let (mut rows, mut basis) = (sample(f, 5 * width, rng), sample(f, width, rng));
    for row in 0..5 {
        let column = rng.random_range(0..width);
        rows[row * width + column] = f.random_nonzero(rng);
        let cancelled = |rows: &[S], basis: &[S]| -> Vec<S> {
            rows.chunks(width).map(|row| f.neg(f.dot(row, basis))).collect()
        };
        let mut vectors = cancelled(&rows, &basis);
        f.pivot(&mut rows, width, [row, column]);
        std::mem::swap(&mut vectors[row], &mut basis[column]);
        assert_eq!(cancelled(&rows, &basis), vectors, "pivot in {f:?}");
    }
}

fn check_elementwise<S: Symbol>(f: &Field<S>, len: usize, rng: &mut impl Rng) {
    let [d, a, b] = [(); 3].map(|()| sample(f, len, rng));
    let c = f.random(rng);
    let agree = |name: &str, kernel: &dyn Fn(&mut [S]), scalar: &dyn Fn(usize) -> S| {
        let mut got = d.clone();
        kernel(&mut got);
        assert_eq!(got, (0..len).map(scalar).collect::<Vec<_>>(), "{name} in {f:?}");
    };
    agree("add", &|d| f.add_slice(d, &a), &|i| f.add(d[i], a[i]));
    agree("sub", &|d| f.sub_slice(d, &a), &|i| f.sub(d[i], a[i]));
    agree("scale", &|d| f.scale(d, c), &|i| f.mul(d[i], c));
    agree("add_scaled", &|d| f.add_scaled(d, c, &a), &|i| f.add(d[i], f.mul(c, a[i])));
    agree("mul", &|d| f.mul_slice(d, &a), &|i| f.mul(d[i], a[i]));
    agree("add_products", &|d| f.add_products(d, &a, &b), &|i| f.add(d[i], f.mul(a[i], b[i])));
    assert_eq!(f.dot(&a, &b), (0..len).fold(S::ZERO, |sum, i| f.add(sum, f.mul(a[i], b[i]))));
}

fn check_blocks<S: Symbol>(f: &Field<S>, len: usize, rng: &mut impl Rng) {
    let (data, src) = (sample(f, 6 * len, rng), sample(f, len + 40, rng));
    let offsets: Vec<usize> = (0..=40).rev().collect();
    let (matrix, mut got) = (sample(f, 5 * offsets.len(), rng), data[..5 * len].to_vec());
    f.combine(&mut got, len, &matrix, &src, &offsets);
    for (i, &got) in got.iter().enumerate() {
        let terms = matrix[i / len * offsets.len()..].iter().zip(&offsets);
        assert_eq!(
            got,
            terms.fold(data[i], |sum, (&c, at)| f.add(sum, f.mul(c, src[at + i % len])))
        );
    }

    for (to, from, c) in [(0, len, S::ONE), (len, 0, f.random(rng)), (len, len, f.random(rng))] {
        let (mut got, mut expected) = (data.clone(), data.clone());
        f.fold(&mut got, Fold { block: 2 * len, to, from, len }, c);
        for i in (0..6 * len).filter(|i| i % (2 * len) < len) {
            expected[i + to] = f.add(data[i + to], f.mul(c, data[i + from]));
        }
        assert_eq!(got, expected, "fold in {f:?}");
    }

    let binary = f.characteristic() == 2;
    let mut twiddles = [(); 3].map(|()| f.random_nonzero(rng));
    let mut got = data.clone();
    f.butterflies(&mut got, len, &twiddles);
    for i in (0..6 * len).filter(|i| i % (2 * len) < len) {
        let t = twiddles[i / (2 * len)];
        let other = if binary { f.add(t, S::ONE) } else { f.neg(t) };
        assert_eq!(
            [got[i], got[i + len]],
            [t, other].map(|t| f.add(data[i], f.mul(t, data[i + len])))
        );
    }
    if !binary {
        f.invert_all(&mut twiddles);
        f.scale(&mut got, f.inv(f.integer(2)));
    }
    f.inverse_butterflies(&mut got, len, &twiddles);
    assert_eq!(got, data, "inverse butterflies in {f:?}");
}

fn check_rows_apart<S: Symbol>(f: &Field<S>, rng: &mut impl Rng) {
    let short = (1..=5).map(|height| [height, 41, 256 >> (height % 3)]);
    for [height, inner, len] in short.chain([[6, 1, 257], [5, 3, 2049], [7, 9, 700], [17, 2, 320]])
    {
        let (src, offsets): (_, Vec<usize>) =
            (sample(f, len + inner - 1, rng), (0..inner).rev().collect());
        let (matrix, mut got) = (sample(f, height * inner, rng), sample(f, height * len, rng));
        let mut rows: Vec<&mut [S]> = got.chunks_mut(len).collect();
        if f.combine_into(&mut rows, &matrix, &src, &offsets) {
            let mut expected = vec![S::ZERO; height * len];
            f.combine(&mut expected, len, &matrix, &src, &offsets);
            assert_eq!(got, expected, "{height} rows of {len} in {f:?}");
        }
    }
}

fn block_sums<S: Symbol>(f: &Field<S>, blocks: &BlockSums<S>, word: &[S]) -> Vec<S> {
    let (mut rows, mut sums) = (vec![S::ZERO; blocks.factors.len()], vec![S::ZERO; blocks.kept]);
    blocks.slots.iter().zip(word).for_each(|(&slot, &symbol)| rows[slot as usize] = symbol);
    f.mul_slice(&mut rows, blocks.factors);
    for (level, twiddles) in blocks.twiddles.iter().enumerate() {
        f.inverse_butterflies(&mut rows, 1 << level, twiddles);
    }
    for block in rows.chunks(1 << blocks.twiddles.len()) {
        f.add_slice(&mut sums, &block[block.len() - blocks.kept..]);
    }
    sums
}

fn check_word_maps<S: Symbol>(f: &Field<S>, rng: &mut impl Rng) {
    for [height, len, count, levels] in [
        [1, 1, 130, 0],
        [2, 64, 128, 0],
        [7, 131, 65, 0],
        [33, 70, 40, 0],
        [4, 11, 257, 2],
        [7, 16, 1, 3],
        [16, 45, 70, 4],
        [70, 100, 3, 7],
    ] {
        let rows = usize::next_power_of_two(len).max(1 << levels);
        let slots: Vec<u32> = (0..len).map(|i| (5 * i % rows) as u32).collect();
        let mut factors = vec![S::ZERO; rows];
        slots.iter().for_each(|&slot| factors[slot as usize] = f.random(rng));
        let twiddles: Vec<_> = (1..=levels).map(|level| sample(f, rows >> level, rng)).collect();
        let blocks =
            BlockSums { slots: &slots, factors: &factors, twiddles: &twiddles, kept: height };
        let (blocks, columns) = if levels > 0 { (Some(blocks), height) } else { (None, len) };
        let (matrix, words) = (sample(f, height * columns, rng), sample(f, count * len, rng));
        for copied in [0, len] {
            let (mut got, mut expected) = (sample(f, count * (copied + height), rng), Vec::new());
            if f.map_words(&mut got, &WordMap { len, blocks, matrix: &matrix }, &words) {
                for word in words.chunks(len) {
                    let sources = blocks.map_or(word.to_vec(), |it| block_sums(f, &it, word));
                    expected.extend_from_slice(&word[..copied]);
                    expected.extend(matrix.chunks(columns).map(|row| f.dot(row, &sources)));
                }
                assert_eq!(got, expected, "{height} rows for words of {len} in {f:?}");
            }
        }
    }
}

fn check_layers<S: Symbol>(f: &Field<S>, width: usize, rng: &mut impl Rng) {
    for depth in 2..=4 {
        let mut twiddles: Vec<_> = (0..depth).map(|layer| sample(f, 2 << layer, rng)).collect();
        twiddles.iter_mut().for_each(|layer| layer[0] = S::ZERO);
        let twiddles: Vec<_> = twiddles.iter().map(Vec::as_slice).collect();
        let data = f.random_vector((2 * width) << depth, rng);
        let (mut got, mut expected) = (data.clone(), data.clone());
        for layer in &twiddles {
            f.butterflies(&mut expected, data.len() / (2 * layer.len()), layer);
        }
        f.layers(&mut got, &twiddles, false);
        assert_eq!(got, expected, "{depth} layers in {f:?}");
        f.layers(&mut got, &twiddles, true);
        for layer in twiddles.iter().rev() {
            f.inverse_butterflies(&mut expected, data.len() / (2 * layer.len()), layer);
        }
        assert_eq!(got, expected, "{depth} inverse layers in {f:?}");
        if f.characteristic() == 2 {
            assert_eq!(got, data, "{depth} layers undone in {f:?}");
        }
    }
}

fn check_short_layers<S: Symbol>(f: &Field<S>, width: usize, rng: &mut impl Rng) {
    for (len, left) in [(2 * width, S::ZERO), (5 * width / 2, f.random(rng)), (3 * width, S::ONE)] {
        let (wide, right) = (f.random(rng), f.random(rng));
        let mut got = f.random_vector(4 * width, rng);
        let mut expected = got.clone();
        if f.short_layers(&mut got, len, [wide, left, right]) {
            expected[len..].fill(S::ZERO);
            f.layers(&mut expected, &[&[wide], &[left, right]], false);
        }
        assert_eq!(got, expected, "short layers in {f:?}");
    }
}

fn check_cantor_levels<S: Symbol>(f: &Field<S>, width: usize, rng: &mut impl Rng) {
    // Polynomials over GF(2), a bit for each coefficient.
    let times = |a: u32, b: u32| (0..16).filter(|i| b >> i & 1 == 1).fold(0, |p, i| p ^ a << i);
    let factors = [0b10, 0b110, 0b1_0010, 0b1_0001_0110];
    let product =
        |row: usize| (0..4).filter(|i| row >> i & 1 == 1).map(|i| factors[i]).fold(1, times);
    let data = f.random_vector(32 * width, rng);
    let (mut got, mut sum) = (data.clone(), vec![S::ZERO; data.len()]);
    f.cantor_levels(&mut got, width, false);
    for (row, terms) in got.chunks_exact(width).enumerate() {
        for power in (0..16).filter(|power| product(row % 16) >> power & 1 == 1) {
            f.add_slice(&mut sum[(row / 16 * 16 + power) * width..], terms);
        }
    }
    assert_eq!(sum, data, "Cantor's basis in {f:?}");
    f.cantor_levels(&mut got, width, true);
    assert_eq!(got, data);
}

fn check_transposes<S: Symbol>(f: &Field<S>, len: usize, rng: &mut impl Rng) {
    let rows: Vec<u32> = (0..len as u32).rev().map(|row| 2 * row).collect();
    for count in [1, 16, 21, 70] {
        let words = f.random_vector(count * len, rng);
        let (mut lanes, mut expected) =
            (vec![S::ONE; 2 * len * count], vec![S::ONE; 2 * len * count]);
        f.interleave(&mut lanes, &rows, &words);
        for (i, &symbol) in words.iter().enumerate() {
            expected[rows[i % len] as usize * count + i / len] = symbol;
        }
        assert_eq!(lanes, expected);
        for (streaming, start) in [(false, 0), (true, 0), (true, 1)] {
            let back = &mut Aligned::zeros(start + words.len())[start..];
            f.deinterleave_out(&lanes, &rows, back, streaming);
            assert_eq!(back, words);
        }
    }
}

#[test]
fn binary_fields() {
    check::<u8>(2, 1, &[(0, 1)]);
    check::<u8>(2, 4, &[(0, 1), (1, 1), (2, 1), (3, 1)]);
    check::<u8>(2, 7, &[(0, 1), (1, 1)]);
    check::<u8>(2, 8, &[(0, 1), (2, 1), (3, 1), (4, 1)]);
    check::<u16>(2, 9, &[(0, 1), (4, 1)]);
    check::<u16>(2, 16, &[(0, 1), (2, 1), (3, 1), (5, 1)]);
}

#[test]
fn prime_fields() {
    [3, 97, 127, 131, 251].into_iter().for_each(|p| check::<u8>(p, 1, &[]));
    [257, 65521].into_iter().for_each(|p| check::<u16>(p, 1, &[]));
    [65537, 2013265921, 2147483647].into_iter().for_each(|p| check::<u32>(p, 1, &[]));
}

#[test]
fn odd_extension_fields() {
    check::<u8>(3, 2, &[(0, 1)]);
    check::<u8>(5, 2, &[(0, 2), (1, 4)]);
    check::<u8>(7, 2, &[(0, 3), (1, 6)]);
    check::<u8>(11, 2, &[(0, 2), (1, 7)]);
    check::<u8>(3, 3, &[(0, 1), (1, 2)]);
    check::<u8>(5, 3, &[(0, 3), (1, 3)]);
    check::<u8>(3, 4, &[(0, 2), (3, 2)]);
    check::<u8>(13, 2, &[(0, 2), (1, 12)]);
    check::<u8>(3, 5, &[(0, 1), (1, 2)]);
    check::<u16>(7, 3, &[(0, 4), (2, 6)]);
    check::<u16>(251, 2, &[(0, 1)]);
}
