//! `reed-solomon-simd`, an erasure code over GF(65536), at 2048 + 2048 shards.

use std::sync::LazyLock;

use rand::RngCore;
use reed_solomon_simd::ReedSolomonEncoder;

use crate::harness::{Result, clock, ensure, median, random};

const SHARDS: usize = 2048;
/// It works in blocks of 64 bytes, and only slows down once the shards leave the caches.
const SHARD_BYTES: [usize; 8] = [64, 128, 256, 512, 1024, 2048, 4096, 16384];

#[derive(Clone, Copy)]
pub struct Encoding {
    pub bytes_a_second: f64,
    pub shard_bytes: usize,
}

/// At its best shard size.
pub fn best() -> Result<Encoding> {
    static BEST: LazyLock<std::result::Result<Encoding, String>> =
        LazyLock::new(|| search().map_err(|error| format!("reed-solomon-simd: {error}")));
    Ok(BEST.clone()?)
}

fn search() -> Result<Encoding> {
    let mut best = encoding(SHARD_BYTES[0])?;
    for &shard_bytes in &SHARD_BYTES[1..] {
        let next = encoding(shard_bytes)?;
        if next.bytes_a_second > best.bytes_a_second {
            best = next;
        }
    }
    Ok(best)
}

/// The encoder and its memory are reused, and the recovery shards are not copied out.
fn encoding(shard_bytes: usize) -> Result<Encoding> {
    let mut message = vec![0; SHARDS * shard_bytes];
    random(0).fill_bytes(&mut message);
    let mut encoder = ReedSolomonEncoder::new(SHARDS, SHARDS, shard_bytes)?;
    let mut checked = false;
    let seconds = median(|| {
        let (recovery, seconds) = clock(|| {
            let mut shards = message.chunks(shard_bytes);
            shards.try_for_each(|shard| encoder.add_original_shard(shard))?;
            encoder.encode()
        });
        let recovery = recovery?;
        if !std::mem::replace(&mut checked, true) {
            let (originals, recovery) = ([(0, [0; 0]); 0], recovery.recovery_iter().enumerate());
            let restored = reed_solomon_simd::decode(SHARDS, SHARDS, originals, recovery)?;
            ensure(restored.values().eq(message.chunks(shard_bytes)), "a wrong answer")?;
        }
        Ok(seconds)
    })?;
    Ok(Encoding { bytes_a_second: message.len() as f64 / seconds, shard_bytes })
}
