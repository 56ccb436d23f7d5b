//! Rough nanoseconds for each way to a systematic form, from the code's shape.

use super::form::End;
use super::information_set::in_doubt;
use crate::algebra::Cx;
use crate::algebra::code::bases;
use crate::algebra::code::evaluation::EvaluationCode;
use crate::algebra::code::monomial::MonomialEncoder;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Size, Solver};
use crate::algebra::poly::{Domain, product_seconds};

/// Nanoseconds to start one operation on a row, and to set up the linear system of one fibre.
const CALL: f64 = 20.0;
const FIBRE: f64 = 600.0;
/// The words that go side by side in a typical batch.
const LANES: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Costs {
    /// Row reduction of a basis of the code, and of its dual.
    pub generators: f64,
    pub checks: f64,
    /// One word by the table that either gives.
    pub table_word: f64,
    /// Without a table: the set-up, and one word in a batch.
    pub set_up: f64,
    pub word: f64,
    /// The number of distinct values of x.
    pub fibres: usize,
}

impl Costs {
    /// For the first fibres of a grid.
    pub fn on_grid<S: Symbol>(cx: Cx<S>, monomials: &MonomialEncoder<S>) -> Self {
        let (grid, n) = (monomials.ring.grid(cx), monomials.code.n() as f64);
        let word = 4.0 * grid.cost(cx) + n;
        Self::new(cx, &monomials.code, grid.x_domain(), [2.0 * word + CALL * n, word])
    }

    /// For interpolation on any places.
    pub fn of_interpolation<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>, end: End) -> Self {
        let (xs, rank, k) = (code.ring().x_values(), code.ring().rank(), code.dimension(cx));
        let _room = cx.reserve::<u32>(4 * xs.len(), "a plan for the places");
        // The information set is nearly the first k positions.
        let mut sorted: Vec<S> = (0..k).map(|i| xs[end.nth(i, xs.len())]).collect();
        sorted.sort_unstable();
        let sizes = sorted.chunk_by(S::eq).map(<[S]>::len).filter(|&size| size < rank);
        let (partial_fibres, partial) =
            sizes.fold((0, 0), |(count, sum), size| (count + 1, sum + size));
        let doubted = in_doubt(code).len();
        let (partial_fibres, partial) =
            (partial_fibres + doubted / rank, k.min(partial + doubted / 2));
        xs.clone_into(&mut sorted);
        sorted.sort_unstable();
        sorted.dedup();
        let domain = Domain::new(cx, sorted);
        let fibres = domain.points().len();

        let (mu, n, symbol) = (rank as f64, xs.len() as f64, cx.symbol_cost());
        let product = |rows: usize, lanes: usize, len: usize| {
            1e9 * product_seconds(&cx, [rows, rows, lanes * LANES], [len; 2]) / LANES as f64
        };
        let degree = partial.div_ceil(rank).max(1);
        let word = 2.0 * (mu * domain.cost(cx) + n * (1.0 + mu * symbol))
            + 2.0 * product(1, rank, (k - partial) / rank)
            + 2.0 * product(rank, 1, degree) * partial_fibres as f64 / degree as f64;
        let size =
            Size { columns: rank, conditions: partial, equations: 1, degree: partial_fibres };
        let set_up = 2e9 * Solver::InterpolationBasis.estimate(&cx, &size).seconds
            + doubted as f64 * mu * (CALL + (doubted as f64 / 4.0 + mu) * symbol)
            + fibres as f64 * FIBRE
            + n * (2.0 + mu) * CALL
            + 8.0 * word;
        Self::new(cx, code, &domain, [set_up, word])
    }

    fn new<S: Symbol>(
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        domain: &Domain<S>,
        [set_up, word]: [f64; 2],
    ) -> Self {
        let [n, k, mu] = [code.n(), code.dimension(cx), code.ring().rank()].map(|size| size as f64);
        let (redundancy, symbol, fibres) = (n - k, cx.symbol_cost(), domain.points().len());
        let reduction = |rows: f64| rows * n * (2.0 + 0.7 * rows * symbol);
        let residues = 4.0 * domain.cost(cx)
            + fibres as f64 * (2.0 * FIBRE + mu * mu * (CALL + 3.0 * mu * symbol));
        Self {
            generators: n * (CALL + 2.0 * mu) + reduction(k),
            checks: match bases::gives_parity_checks(cx, code) {
                true => redundancy.min(1.0) * residues + reduction(redundancy),
                false => f64::INFINITY,
            },
            table_word: k * redundancy * symbol,
            set_up,
            word,
            fibres,
        }
    }

    pub fn elimination(&self) -> f64 {
        self.generators.min(self.checks)
    }
}
