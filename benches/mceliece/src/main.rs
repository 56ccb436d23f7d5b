//! Prints the seconds of one `mceliece348864` decapsulation for each line that it reads.
//!
//! It calls the AVX2 code by name, as the crate's safe functions may fall back on portable code.

use std::time::Instant;

use pqcrypto_classicmceliece::ffi::{
    PQCLEAN_MCELIECE348864_AVX2_CRYPTO_BYTES as SECRET_BYTES,
    PQCLEAN_MCELIECE348864_AVX2_CRYPTO_CIPHERTEXTBYTES as CIPHERTEXT_BYTES,
    PQCLEAN_MCELIECE348864_AVX2_CRYPTO_PUBLICKEYBYTES as PUBLIC_KEY_BYTES,
    PQCLEAN_MCELIECE348864_AVX2_CRYPTO_SECRETKEYBYTES as PRIVATE_KEY_BYTES,
    PQCLEAN_MCELIECE348864_AVX2_crypto_kem_dec as decapsulate,
    PQCLEAN_MCELIECE348864_AVX2_crypto_kem_enc as encapsulate,
    PQCLEAN_MCELIECE348864_AVX2_crypto_kem_keypair as make_keys,
};

const CIPHERTEXTS: usize = 64;

fn main() {
    assert!(is_x86_feature_detected!("avx2"), "this CPU lacks AVX2");
    let (mut public, mut private) = (vec![0; PUBLIC_KEY_BYTES], vec![0; PRIVATE_KEY_BYTES]);
    let mut ciphertexts = [[0; CIPHERTEXT_BYTES]; CIPHERTEXTS];
    let mut sent = [[0; SECRET_BYTES]; CIPHERTEXTS];
    // SAFETY: the CPU has AVX2, and each buffer has the length that the scheme gives it.
    unsafe {
        make_keys(public.as_mut_ptr(), private.as_mut_ptr());
        for (ciphertext, secret) in ciphertexts.iter_mut().zip(&mut sent) {
            encapsulate(ciphertext.as_mut_ptr(), secret.as_mut_ptr(), public.as_ptr());
        }
    }
    for _ in std::io::stdin().lines().map_while(Result::ok) {
        let (mut received, start) = ([[0; SECRET_BYTES]; CIPHERTEXTS], Instant::now());
        for (ciphertext, secret) in ciphertexts.iter().zip(&mut received) {
            // SAFETY: as above.
            unsafe { decapsulate(secret.as_mut_ptr(), ciphertext.as_ptr(), private.as_ptr()) };
        }
        let seconds = start.elapsed().as_secs_f64();
        assert!(received == sent && !sent.contains(&[0; SECRET_BYTES]), "a secret is wrong");
        println!("{}", seconds / CIPHERTEXTS as f64);
    }
}
