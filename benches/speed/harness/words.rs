//! Seeded random words, and the raw routes' layout of symbols.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The same in every run, whichever rows are picked.
pub fn random(seed: u64) -> impl Rng {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub fn random_symbols(count: usize, alphabet: u32, random: &mut impl Rng) -> Vec<u32> {
    (0..count).map(|_| random.random_range(0..alphabet)).collect()
}

/// Changes exactly `errors` symbols in each word of length `n`.
pub fn corrupt(words: &mut [u32], n: usize, errors: usize, alphabet: u32) {
    let mut random = random(errors as u64);
    let mut positions: Vec<usize> = (0..n).collect();
    for word in words.chunks_mut(n) {
        for chosen in 0..errors {
            positions.swap(chosen, random.random_range(chosen..n));
            let symbol = &mut word[positions[chosen]];
            *symbol = (*symbol + random.random_range(1..alphabet)) % alphabet;
        }
    }
}

pub fn symbol_bytes(alphabet: u32) -> usize {
    match alphabet {
        ..=256 => 1,
        257..=65536 => 2,
        _ => 4,
    }
}

pub fn pack(symbols: &[u32], alphabet: u32) -> Vec<u8> {
    let width = symbol_bytes(alphabet);
    let bytes = symbols.iter().flat_map(|symbol| symbol.to_le_bytes().into_iter().take(width));
    bytes.collect()
}

pub fn unpack(bytes: &[u8], alphabet: u32) -> Vec<u32> {
    let symbol = |bytes: &[u8]| bytes.iter().rfold(0, |high, &low| high << 8 | u32::from(low));
    bytes.chunks(symbol_bytes(alphabet)).map(symbol).collect()
}
