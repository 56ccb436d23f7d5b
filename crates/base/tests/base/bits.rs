//! The kernels on bits, against one bit at a time.

use agcodes_base::field::{Carryless, Simd, Symbol, unpack_bits, zeros_among};

#[test]
fn every_level_reads_as_single_bits_do() {
    let bytes: Vec<u8> = (1..=150).map(|i| (0x9e37_79b9_u32.wrapping_pow(i) >> 24) as u8).collect();
    let bit = |at: usize| u16::from(bytes[at / 8] >> (7 - at % 8) & 1);
    for (simd, bits) in Simd::available().flat_map(|simd| (1..16).map(move |bits| (simd, bits))) {
        let mut symbols = vec![0; 8 * bytes.len() / bits];
        let count = unpack_bits(simd, &bytes, bits, &mut symbols);
        assert!(simd == Simd::Scalar || 2 * count > symbols.len());
        for (i, &symbol) in symbols[..count].iter().enumerate() {
            let expected = (i * bits..(i + 1) * bits).fold(0, |sum, at| sum << 1 | bit(at));
            assert_eq!(symbol, expected, "{bits} bits at {simd}");
        }
    }
}

#[test]
fn every_level_multiplies_as_the_definition_does() {
    let limbs: Vec<u64> = (1..=14).map(|i| 0x9e37_79b9_7f4a_7c15_u64.wrapping_pow(i)).collect();
    for len in 0..=7 {
        let (a, b, mut expected) = (&limbs[..len], &limbs[7..][..len], 0);
        for (&a, &b) in a.iter().zip(b) {
            (0..64).filter(|i| b >> i & 1 == 1).for_each(|i| expected ^= u128::from(a) << i);
        }
        for simd in Simd::available() {
            assert_eq!(Carryless::new(simd).dot(a, b), expected, "{simd}");
        }
    }
}

fn check_zeros<S: Symbol>() {
    for mask in [0, 1, 1 << 31, 0x0001_8100, 0xdead_beef, u32::MAX] {
        let symbol = |i: usize| S::new((!mask >> i & 1) << (i % (8 * size_of::<S>())));
        assert_eq!(zeros_among(&std::array::from_fn(symbol)), mask);
    }
}

#[test]
fn just_the_zeros_have_their_bits() {
    check_zeros::<u8>();
    check_zeros::<u16>();
    check_zeros::<u32>();
}
