//! What a row must reach.

#[derive(Clone, Copy)]
pub enum Unit {
    Times,
    /// The e for which time grows as n^e.
    Exponent,
    MiB,
    Seconds,
}

impl Unit {
    pub fn spell(self, number: impl std::fmt::Display) -> String {
        match self {
            Self::Times => format!("{number}×"),
            Self::Exponent => format!("n^{number}"),
            Self::MiB => format!("{number} MiB"),
            Self::Seconds => format!("{number} s"),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Target {
    pub unit: Unit,
    goal: f64,
    /// A weaker bound that must hold even where the goal does not.
    floor: Option<f64>,
    higher_is_better: bool,
}

impl Target {
    pub const fn at_least(goal: f64, unit: Unit) -> Self {
        Self { unit, goal, floor: None, higher_is_better: true }
    }

    pub const fn at_most(goal: f64, unit: Unit) -> Self {
        Self { higher_is_better: false, ..Self::at_least(goal, unit) }
    }

    pub const fn with_floor(self, floor: f64) -> Self {
        Self { floor: Some(floor), ..self }
    }

    pub fn verdict(&self, value: f64) -> &'static str {
        let reaches = |bound| {
            if self.higher_is_better { value >= bound } else { value <= bound }
        };
        if reaches(self.goal) {
            "met"
        } else if self.floor.is_some_and(reaches) {
            "missed, floor met"
        } else {
            "missed"
        }
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sign = if self.higher_is_better { '≥' } else { '≤' };
        write!(out, "{sign} {}", self.unit.spell(self.goal))?;
        match self.floor {
            Some(floor) => write!(out, " (floor {})", self.unit.spell(floor)),
            None => Ok(()),
        }
    }
}
