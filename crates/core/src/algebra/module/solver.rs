//! The solvers, by name.

/// A way to find a least vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Solver {
    InterpolationBasis,
    MuldersStorjohann,
    LeeOSullivan,
    Alekhnovich,
    Gjv,
    DemandDriven,
    LinearAlgebra,
}

/// A solver that starts from generators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reducer {
    MuldersStorjohann,
    LeeOSullivan,
    Alekhnovich,
    Gjv,
}

impl Solver {
    pub const ALL: [Self; 7] = [
        Self::InterpolationBasis,
        Self::MuldersStorjohann,
        Self::LeeOSullivan,
        Self::Alekhnovich,
        Self::Gjv,
        Self::DemandDriven,
        Self::LinearAlgebra,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::InterpolationBasis => "interpolation_basis",
            Self::MuldersStorjohann => "mulders_storjohann",
            Self::LeeOSullivan => "lee_osullivan",
            Self::Alekhnovich => "alekhnovich",
            Self::Gjv => "gjv",
            Self::DemandDriven => "demand_driven",
            Self::LinearAlgebra => "linear_algebra",
        }
    }

    pub fn reducer(self) -> Option<Reducer> {
        match self {
            Self::MuldersStorjohann => Some(Reducer::MuldersStorjohann),
            Self::LeeOSullivan => Some(Reducer::LeeOSullivan),
            Self::Alekhnovich => Some(Reducer::Alekhnovich),
            Self::Gjv => Some(Reducer::Gjv),
            Self::InterpolationBasis | Self::DemandDriven | Self::LinearAlgebra => None,
        }
    }
}
