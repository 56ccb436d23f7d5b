//! Trials of a decoder on random words.

use crate::algebra::code::AnyCode;
use crate::algebra::decode::Plan;
use crate::algebra::simulate::{Experiment, Simulation, Tally};
use crate::algebra::{Result, Work};
use crate::with_code;

/// The decoder's plan, and a tally for each channel. `report` gets both several times a second.
pub fn simulate(
    code: &AnyCode,
    experiment: &Experiment,
    report: &(dyn Fn(&Plan, &[Tally]) + Sync),
    work: &Work,
) -> Result<(Plan, Vec<Tally>)> {
    with_code!(code, code => {
        let simulation = Simulation::new(code, experiment, work)?;
        let tallies = simulation.run(&|tallies| report(simulation.plan(), tallies), work)?;
        Ok((simulation.plan().clone(), tallies))
    })
}
