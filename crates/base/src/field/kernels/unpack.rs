//! From a string of bits to symbols of two bytes. Eight symbols take whole bytes, so each part of a
//! register takes eight with the same shuffles and shifts.

use bytemuck::cast_slice_mut;

use super::Simd;
use super::register::Register;

/// For each width: the first two bytes of each symbol, its third, and 2 to the bits before it.
static LAYOUTS: [[[u8; 16]; 3]; 16] = {
    let (mut layouts, mut index) = ([[[0; 16]; 3]; 16], 0);
    while index < 16 * 8 {
        let (bits, symbol) = (index / 8, index % 8);
        let (byte, low, high) = ((symbol * bits / 8) as u8, 2 * symbol, 2 * symbol + 1);
        let [first, third, shifts] = &mut layouts[bits];
        (first[high], first[low], third[high]) = (byte, byte + 1, byte + 2);
        shifts[low] = 1 << (symbol * bits % 8);
        index += 1;
    }
    layouts
};

/// Reads symbols of `bits` bits, the most significant first, as far as vectors can. Returns how many
/// it has read, which is a multiple of 8.
pub fn unpack_bits(simd: Simd, bytes: &[u8], bits: usize, symbols: &mut [u16]) -> usize {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn by_avx2(bytes: &[u8], bits: usize, symbols: &mut [u16]) -> usize {
        unpack::<super::x86::Ymm>(bytes, bits, symbols)
    }
    match simd {
        _ if bits >= LAYOUTS.len() => 0,
        Simd::Scalar => 0,
        // SAFETY: the CPU has AVX2.
        #[cfg(target_arch = "x86_64")]
        _ if is_x86_feature_detected!("avx2") => unsafe { by_avx2(bytes, bits, symbols) },
        #[cfg(target_arch = "aarch64")]
        Simd::Neon => unpack::<super::neon::Quad>(bytes, bits, symbols),
        _ => 0,
    }
}

#[inline(always)]
fn unpack<R: Register>(mut bytes: &[u8], bits: usize, symbols: &mut [u16]) -> usize {
    let ([first, third, shifts], parts, mut count) = (&LAYOUTS[bits], R::BYTES / 16, 0);
    let (first, third, shifts) = (R::broadcast(first), R::broadcast(third), R::broadcast(shifts));
    let down = R::splat16(1 << bits);
    for symbols in cast_slice_mut(symbols).chunks_exact_mut(R::BYTES) {
        let Some(window) = bytes.get(..(parts - 1) * bits + 16) else {
            break;
        };
        let packed = R::from_parts(
            #[inline(always)]
            |part| window[part * bits..].first_chunk().expect("within the window"),
        );
        let top = packed.pick(first).mul16(shifts).xor(packed.pick(third).mul_high16(shifts));
        top.mul_high16(down).store(symbols);
        (bytes, count) = (&bytes[parts * bits..], count + 8 * parts);
    }
    count
}
