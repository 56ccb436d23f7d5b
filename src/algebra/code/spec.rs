//! How users name a code. In a normalised spec, whatever has its default is `None`.

pub use crate::algebra::extension::FieldSpec;

/// The longest code.
pub const MAX_LENGTH: usize = 1 << 24;

#[derive(Clone, Debug, PartialEq)]
pub enum CodeSpec {
    Hermitian {
        q: u64,
        modulus: Option<String>,
        code: OnePointSpec,
    },
    NormTrace {
        q: u64,
        r: u32,
        e: Option<u64>,
        modulus: Option<String>,
        code: OnePointSpec,
    },
    Cab {
        field: FieldSpec,
        equation: String,
        code: OnePointSpec,
    },
    Grs {
        code: GrsSpec,
        encoding: Encoding,
    },
    ReedSolomon(ReedSolomonSpec),
    Goppa(GoppaSpec),
    /// Its `k` is the user's `grs_k`.
    Alternant(GrsSpec),
    Ag(AgSpec),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Evaluation,
    Systematic,
}

/// Normalised, it has `m` and no `k`, and `points` only if they are not the first default ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OnePointSpec {
    pub m: Option<u32>,
    pub k: Option<usize>,
    pub points: Option<Vec<[u32; 2]>>,
    pub n: Option<usize>,
    pub encoding: Encoding,
}

/// Normalised, it always has `n`.
#[derive(Clone, Debug, PartialEq)]
pub struct GrsSpec {
    pub field: FieldSpec,
    pub k: usize,
    pub n: Option<usize>,
    pub evaluation_points: Option<Vec<u32>>,
    pub column_multipliers: Option<Vec<u32>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ReedSolomonSpec {
    pub field: FieldSpec,
    pub n: usize,
    pub k: usize,
    pub first_root: Option<i64>,
    pub generator: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct GoppaSpec {
    pub field: FieldSpec,
    pub polynomial: String,
    pub support: Option<Vec<u32>>,
    pub n: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AgSpec {
    pub field: FieldSpec,
    pub equation: String,
    /// G: each place's label and multiplicity.
    pub divisor: Vec<(String, i64)>,
    pub places: Option<Vec<String>>,
}
