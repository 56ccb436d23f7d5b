//! The CRC-32 of a window that slides a byte at a time.

/// The reversed polynomial of CRC-32.
const POLYNOMIAL: u32 = 0xedb8_8320;

pub(super) struct Rolling {
    /// What a byte adds as it enters, and what it takes away as it leaves.
    entering: [u32; 256],
    leaving: [u32; 256],
}

impl Rolling {
    /// A CRC is linear in the bytes, but for a constant that depends on their number.
    pub fn new(window: u64) -> Self {
        let step = |crc: u32, _| (crc >> 1) ^ (POLYNOMIAL * (crc & 1));
        let entering: [u32; 256] = std::array::from_fn(|byte| (0..8).fold(byte as u32, step));
        let after_window = |state: u32| {
            let mut crc = crc32fast::Hasher::new_with_initial(state);
            crc.combine(&crc32fast::Hasher::new_with_initial_len(0, window));
            crc.finalize()
        };
        // The constant is the CRC of zeros, and a step must leave that as it is.
        let of_zeros = !after_window(!0);
        let constant = of_zeros ^ (of_zeros >> 8) ^ entering[usize::from(of_zeros as u8)];
        Self { entering, leaving: entering.map(|state| after_window(state) ^ constant) }
    }

    #[inline]
    pub fn slide(&self, crc: u32, leaving: u8, entering: u8) -> u32 {
        let changes = self.leaving[usize::from(leaving)] ^ (crc >> 8);
        changes ^ self.entering[usize::from(crc as u8 ^ entering)]
    }
}
