//! Trials of a decoder on random words.

use crate::algebra::code::AnyCode;
use crate::algebra::simulate::{Experiment, Forecast, Simulation, Tally};
use crate::algebra::{Result, Work};
use crate::with_code;

/// What was known beforehand, and a tally for each channel. `report` gets both several times a second.
pub fn simulate(
    code: &AnyCode,
    experiment: &Experiment,
    report: &(dyn Fn(&Forecast, &[Tally]) + Sync),
    work: &Work,
) -> Result<(Forecast, Vec<Tally>)> {
    with_code!(code, code => {
        let simulation = Simulation::new(code, experiment, work)?;
        let tallies = simulation.run(&|tallies| report(simulation.forecast(), tallies), work)?;
        Ok((simulation.forecast().clone(), tallies))
    })
}
