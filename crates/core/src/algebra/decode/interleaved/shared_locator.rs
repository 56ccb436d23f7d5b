//! One error locator Λ for h words: the least function with Λ·rⱼ = φⱼ at every place, for each word
//! rⱼ and some φⱼ of twist 1 and no greater order. On the line these are the h key equations of
//! Schmidt, Sidorenko and Bossert's collaborative decoding; on a curve, those of Brown, Minder and
//! Shokrollahi.

use crate::algebra::code::Construction;
use crate::algebra::curve::{Function, leading_order};
use crate::algebra::decode::Task;
use crate::algebra::decode::costs::Problem;
use crate::algebra::decode::jets::Jets;
use crate::algebra::decode::multiplicities::block_weights;
use crate::algebra::decode::pole_among_positions::ShorterCodes;
use crate::algebra::decode::syndrome::Corrector;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Goal, KeyEquations, Solver, Weights, interpolation_basis};
use crate::algebra::poly::Poly;
use crate::algebra::{Arrange, Cx, Result};

/// Sets of positions, none erased, that may hold all the errors of these words.
pub(super) fn guesses<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    words: &[&[S]],
    radius: usize,
) -> Result<Vec<Vec<usize>>> {
    if task.outlasts_enclosing_code() {
        return Ok(Vec::new());
    }
    let Construction::PoleAmongPositions { pole, .. } = &task.code.construction else {
        return common_zeros(cx, task, &words.concat(), radius);
    };
    let mut guesses = Vec::new();
    for (shorter, words, doubted) in ShorterCodes::new(cx, task, pole)?.views(cx, words) {
        for mut zeros in common_zeros(cx, &shorter, &words, radius)? {
            zeros.iter_mut().for_each(|at| *at += usize::from(*at >= pole.position));
            zeros.extend(doubted);
            guesses.push(zeros);
        }
    }
    Ok(guesses)
}

/// The zeros of the least locator, then those that it shares with the next, and so on.
fn common_zeros<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    words: &[S],
    radius: usize,
) -> Result<Vec<Vec<usize>>> {
    let ring = task.punctured.ring();
    if task.punctured.n() <= ring.divisor_degree() + 1 {
        return Ok(Vec::new());
    }
    // Some function of order τ + g at most vanishes at any τ places.
    let most = (radius + ring.genus()) as i64;
    let locators = match task.code.line(cx) {
        Some(_) => by_syndromes(cx, task, words, most)?.into_iter().collect(),
        None => by_conditions(cx, task, words, most)?,
    };
    let orders = ring.orders(cx, 0);
    let (mut guesses, mut common) = (Vec::new(), task.kept().enumerate().collect::<Vec<_>>());
    for locator in locators {
        let (values, before) = (ring.evaluate(cx, &locator, 0), common.len());
        common.retain(|&(place, _)| values[place].is_zero());
        let order = leading_order(&locator, &orders).map_or(0, |(order, _)| order);
        // With too few zeros for its order it locates nothing.
        if ((common.len() + ring.genus()) as i64) < order || common.is_empty() {
            break;
        }
        if common.len() < before {
            guesses.push(common.iter().map(|&(_, position)| position).collect());
        }
    }
    Ok(guesses)
}

/// On the line: Λ·Sⱼ ≡ Ωⱼ modulo a power of x, with deg Ωⱼ < deg Λ, for the syndromes Sⱼ.
fn by_syndromes<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    words: &[S],
    most: i64,
) -> Result<Option<Function<S>>> {
    let (corrector, count) = (Corrector::new(cx, task), words.len() / task.code.parameters.n);
    let (all, left) = (corrector.sums.redundancy(), corrector.checks_left());
    let [h, degree] = [count, left].map(|size| size as f64);
    let problem = Problem {
        columns: h + 1.0,
        conditions: h * degree,
        equations: h,
        degree,
        pushed: 0.0,
        products: h,
    };
    let solver =
        cheapest(cx, &problem, &[Solver::InterpolationBasis, Solver::DemandDriven], count)?;
    let reduced =
        |syndrome: &[S]| Poly::from_slice(&corrector.reduce(cx, syndrome.to_vec(), 1)[..left]);
    let equations = KeyEquations {
        series: vec![corrector.sums.syndromes(cx, words).chunks(all).map(reduced).collect()],
        moduli: vec![Poly::monomial(S::ONE, left); count],
    };
    // Ties go right, so a row that leads in Λ has every Ωⱼ of lower degree.
    let goal = Goal { leading: 0..1, max_degree: most };
    let row = equations.least(cx, &Weights::uniform(count + 1), &goal, solver);
    Ok(row.map(|row| row[..1].to_vec()))
}

/// On any curve, by rising order. A row is φ₁, ..., φₕ and then Λ, so that a tie in order leads in Λ.
fn by_conditions<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    words: &[S],
    most: i64,
) -> Result<Vec<Function<S>>> {
    let (code, length) = (&*task.punctured, task.code.parameters.n);
    let (ring, rank, count) = (code.ring(), code.ring().rank(), words.len() / length);
    let [h, n, mu] = [count, code.n(), rank].map(|size| size as f64);
    let problem = Problem {
        columns: (h + 1.0) * mu,
        conditions: h * n,
        equations: h * mu,
        degree: (n + 2.0 * ring.genus() as f64) / mu,
        pushed: h * n,
        products: 0.0,
    };
    let solver = cheapest(cx, &problem, &[Solver::InterpolationBasis], count)?;
    let kept = |word: &[S]| task.kept().map(|position| word[position]).collect::<Vec<S>>();
    let words: Vec<S> = words.chunks_exact(length).flat_map(kept).collect();
    let values = code.values_of(cx, &words);
    let twists: Vec<_> = std::iter::repeat_n(1, count).chain([0]).collect();
    let jets = Jets::of(cx, code, rank, &twists, 1);
    let conditions = jets.conditions(cx, &vec![1; count], |place, factors| {
        for (j, factors) in factors.chunks_exact_mut(count + 1).enumerate() {
            (factors[j], factors[count]) = (S::ONE, cx.neg(values[j * code.n() + place]));
        }
    });
    let (weights, last) = (block_weights(cx, ring, twists.into_iter()), count * rank);
    let goal = Goal { leading: last..last + rank, max_degree: most };
    if most < code.n() as i64 {
        let least = conditions.least(cx, &weights, &goal, solver);
        return Ok(least.map(|row| row[last..].to_vec()).into_iter().collect());
    }
    // On a code that is short for its genus, the least may vanish at most places, or at all.
    let mut rows = interpolation_basis(cx, &conditions, &weights).split_off(last);
    rows.arrange_by_key(|row| weights.leading(row).map(|(order, _)| order as usize));
    Ok(rows.iter().map(|row| row[last..].to_vec()).collect())
}

/// The solver of least estimate, unless that passes the deadline.
fn cheapest<S: Symbol>(
    cx: Cx<S>,
    problem: &Problem,
    solvers: &[Solver],
    count: usize,
) -> Result<Solver> {
    let priced = solvers.iter().map(|&solver| (problem.estimate(cx.field, solver).seconds, solver));
    let (seconds, solver) = priced.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a solver");
    let what = format_args!("fewer words did not find the errors, and a locator for {count}");
    cx.work.check_time(seconds, what, "send fewer words at once")?;
    Ok(solver)
}
