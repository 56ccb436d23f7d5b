//! The instruction sets that kernels are compiled for.

use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

/// Slowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simd {
    Scalar,
    Neon,
    Avx2,
    Avx512,
    /// GFNI on 256-bit registers.
    Avx2Gfni,
    /// GFNI on 512-bit registers.
    Gfni,
}

static CHOSEN: OnceLock<Simd> = OnceLock::new();

const NAMES: [(Simd, &str); 6] = [
    (Simd::Scalar, "scalar"),
    (Simd::Neon, "neon"),
    (Simd::Avx2, "avx2"),
    (Simd::Avx512, "avx512"),
    (Simd::Avx2Gfni, "avx2-gfni"),
    (Simd::Gfni, "gfni"),
];

impl Simd {
    /// The levels that this CPU has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(level, _)| level).filter(|level| level.is_available())
    }

    /// The level of new fields: the one chosen, or else the best.
    pub fn current() -> Self {
        *CHOSEN.get_or_init(|| Self::available().last().unwrap_or(Self::Scalar))
    }

    /// Sets the level of this process. It has no effect once a field exists.
    pub fn choose(self) {
        CHOSEN.get_or_init(|| self);
    }

    pub fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        use std::arch::is_x86_feature_detected as has;
        match self {
            Self::Scalar => true,
            #[cfg(target_arch = "aarch64")]
            Self::Neon => std::arch::is_aarch64_feature_detected!("neon"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => has!("avx2") && has!("bmi2"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_available()
                    && has!("avx512bw")
                    && has!("avx512dq")
                    && has!("avx512vl")
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx2Gfni => Self::Avx2.is_available() && has!("gfni"),
            #[cfg(target_arch = "x86_64")]
            Self::Gfni => Self::Avx512.is_available() && has!("gfni"),
            _ => false,
        }
    }
}

impl fmt::Display for Simd {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(NAMES[*self as usize].1)
    }
}

/// Accepts only the levels that this CPU has.
impl FromStr for Simd {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::available().find(|level| level.to_string().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let names: Vec<_> = Self::available().map(|level| level.to_string()).collect();
            format!("this CPU has no level `{name}`; it has {}", names.join(", "))
        })
    }
}
