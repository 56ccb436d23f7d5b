//! `reed-solomon-simd`, an erasure code over GF(65536), at 2048 + 2048 shards.

use std::sync::LazyLock;

use rand::RngCore;
use reed_solomon_simd::{ReedSolomonDecoder, ReedSolomonEncoder};

use crate::harness::{Result, clock, ensure, median, random};

pub const SHARDS: usize = 2048;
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

fn encoding(shard_bytes: usize) -> Result<Encoding> {
    let seconds = median(encoder(shard_bytes)?)?;
    Ok(Encoding { bytes_a_second: (SHARDS * shard_bytes) as f64 / seconds, shard_bytes })
}

fn message(shard_bytes: usize) -> Vec<u8> {
    let mut message = vec![0; SHARDS * shard_bytes];
    random(0).fill_bytes(&mut message);
    message
}

/// Gives the seconds of one more encoding each time that it is called. The encoder and its memory
/// are reused, and the recovery shards are not copied out.
pub fn encoder(shard_bytes: usize) -> Result<impl FnMut() -> Result<f64>> {
    let (message, mut checked) = (message(shard_bytes), false);
    let mut encoder = ReedSolomonEncoder::new(SHARDS, SHARDS, shard_bytes)?;
    Ok(move || {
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
    })
}

/// The same for a decoding without the rising shards `lost`, where the recovery shards count from
/// 2048. It restores only the original ones among them.
pub fn decoder(shard_bytes: usize, lost: &[usize]) -> Result<impl FnMut() -> Result<f64>> {
    let message = message(shard_bytes);
    let recovery = reed_solomon_simd::encode(SHARDS, SHARDS, message.chunks(shard_bytes))?;
    let all = [message, recovery.concat()].concat();
    let mut decoder = ReedSolomonDecoder::new(SHARDS, SHARDS, shard_bytes)?;
    let have: Vec<usize> = (0..2 * SHARDS).filter(|at| lost.binary_search(at).is_err()).collect();
    Ok(move || {
        let shard = |at: usize| &all[at * shard_bytes..][..shard_bytes];
        let (restored, seconds) = clock(|| {
            have.iter().try_for_each(|&at| match at.checked_sub(SHARDS) {
                None => decoder.add_original_shard(at, shard(at)),
                Some(index) => decoder.add_recovery_shard(index, shard(at)),
            })?;
            decoder.decode()
        });
        let is_right = restored?.restored_original_iter().all(|(at, found)| found == shard(at));
        ensure(is_right, "reed-solomon-simd gave a wrong answer")?;
        Ok(seconds)
    })
}
