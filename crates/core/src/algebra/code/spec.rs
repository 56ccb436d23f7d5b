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
    Bch(BchSpec),
    Ag(AgSpec),
    /// The dual of a family's code, its words in a subfield other than the family's default, or both.
    Derived {
        base: Box<CodeSpec>,
        dual: bool,
        subfield: Option<u64>,
    },
}

impl CodeSpec {
    /// This must be a family's own spec.
    pub fn derived(self, dual: bool, subfield: Option<u64>) -> Self {
        match dual || subfield.is_some() {
            true => Self::Derived { base: Box::new(self), dual, subfield },
            false => self,
        }
    }

    /// The family's own spec.
    pub fn base(&self) -> &Self {
        if let Self::Derived { base, .. } = self { base } else { self }
    }

    pub fn base_mut(&mut self) -> &mut Self {
        if let Self::Derived { base, .. } = self { base } else { self }
    }

    pub fn is_dual(&self) -> bool {
        matches!(self, Self::Derived { dual: true, .. })
    }

    pub fn subfield(&self) -> Option<u64> {
        if let Self::Derived { subfield, .. } = self { *subfield } else { None }
    }

    pub fn one_point(&self) -> Option<&OnePointSpec> {
        match self.base() {
            Self::Hermitian { code, .. }
            | Self::NormTrace { code, .. }
            | Self::Cab { code, .. } => Some(code),
            _ => None,
        }
    }

    /// Whether its alphabet is by default the prime field.
    pub(super) fn names_a_subcode(&self) -> bool {
        matches!(self, Self::Goppa(_) | Self::Alternant(_) | Self::Bch(_))
    }

    pub(super) fn encoding(&self) -> Encoding {
        match self {
            Self::Grs { encoding, .. } => *encoding,
            _ => self.one_point().map_or(Encoding::Systematic, |code| code.encoding),
        }
    }

    /// For a code that is systematic whatever `encoding` says.
    pub(super) fn forget_encoding(&mut self) {
        if let Self::Hermitian { code: OnePointSpec { encoding, .. }, .. }
        | Self::NormTrace { code: OnePointSpec { encoding, .. }, .. }
        | Self::Cab { code: OnePointSpec { encoding, .. }, .. }
        | Self::Grs { encoding, .. } = self
        {
            *encoding = Encoding::default();
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Evaluation,
    Systematic,
}

/// Normalised, it has `m` or `distance` and no `k`, and `points` only if they are not the first default ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OnePointSpec {
    pub m: Option<u32>,
    pub k: Option<usize>,
    /// Keeps the monomials whose count in the order bound is at least this.
    pub distance: Option<usize>,
    /// Keeps the monomials whose power of y is below this.
    pub y_degree: Option<usize>,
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
pub struct BchSpec {
    pub field: FieldSpec,
    /// Normalised, it is the designed distance.
    pub size: BchSize,
    /// By default the generator's order.
    pub n: Option<usize>,
    pub first_root: Option<i64>,
    pub generator: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BchSize {
    Errors(usize),
    DesignedDistance(usize),
    Dimension(usize),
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
