//! Additive white Gaussian noise on signals of ±1.

use crate::algebra::code::Parameters;

pub struct Gaussian {
    variance: f64,
}

impl Gaussian {
    /// A message bit has the energy of n/k signals. `libm` rounds alike on every machine.
    pub fn new(ebn0_db: f64, &Parameters { n, k, .. }: &Parameters) -> Self {
        Self { variance: n as f64 / (2.0 * k as f64 * libm::exp10(ebn0_db / 10.0)) }
    }

    /// The chance that the noise changes a signal's sign.
    pub fn flip_probability(&self) -> f64 {
        libm::erfc((0.5 / self.variance).sqrt()) / 2.0
    }
}
