//! The quickest recipe for a pattern, made once and kept in the code's context.

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::guesser::{Guesser, GuesserKind};
use super::pattern::Pattern;
use super::rebuild::Shards;
use super::recipe::Recipe;
use super::reencoding::Reencoding;
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::{Cx, Error, ErrorKind, PartKind, Result, share_of_budget};

const RECIPES: PartKind = PartKind { name: "shard_recipes", purpose: "a plan for the shards" };
/// A recipe counts as at least this, so that the context never keeps very many.
const LEAST_BYTES: usize = 1 << 12;
/// A set-up is weighed against this many words.
const EXPECTED_WORDS: f64 = 1024.0;
/// A table that takes no more nanoseconds than this is made even for short shards.
const SLIGHT_TABLE: f64 = 1e6;
/// The most nanoseconds to look for idle checks, and the random words for it beyond their rank.
const SLIGHT_SEARCH: f64 = 2e7;
const SPARE_WORDS: usize = 16;

/// A reencoding and its nanoseconds for a word, or a wanted position that is not fixed.
type Planned<S> = std::result::Result<(Arc<Reencoding<S>>, f64), usize>;

pub fn is_mds<S>(code: &Code<S>) -> bool {
    code.parameters.distance_bound + code.parameters.k > code.parameters.n
}

pub fn not_fixed<S>(code: &Code<S>, have: usize, position: usize) -> Error {
    let (n, lost) = (code.parameters.n, code.parameters.distance_bound - 1);
    let detail = format!(
        "the {have} shards in `have` do not fix shard {position}; add others: any {} of the {n} \
         will do",
        n - lost
    );
    Error::new(ErrorKind::TooManyErasures, detail).at("/have")
}

/// From the rising positions `have` to `want`, which must be others, for shards of `len` symbols.
pub fn recipe<'a, S: Symbol>(
    cx: Cx<S>,
    code: &'a Code<S>,
    [have, want]: [&[usize]; 2],
    len: usize,
) -> Result<Recipe<'a, S>> {
    if is_mds(code) && have.len() < code.parameters.k && !want.is_empty() {
        return Err(not_fixed(code, have.len(), want[0]));
    }
    let (kept, key) = (&code.evaluation.kept, key(have, want));
    let planned: Arc<Planned<S>> = kept.get(cx, &RECIPES, &key, |cx| {
        let planned = quickest(cx, code, have, want);
        let bytes = planned.as_ref().map_or(0, |(reencoding, _)| reencoding.bytes());
        (LEAST_BYTES.max(bytes + 2 * size_of_val(&key[..])), planned)
    });
    let (reencoding, word) =
        Planned::clone(&planned).map_err(|position| not_fixed(code, have.len(), position))?;
    let (targets, sources) = (reencoding.targets(), reencoding.sources.len());
    let mut recipe = Recipe { code, reencoding, table: None };

    let bytes = targets * sources * size_of::<S>();
    let saving = word - (targets * sources) as f64 * code.alphabet_cx(cx.work).symbol_cost();
    let is_repaid = sources as f64 * word < SLIGHT_TABLE.max(len as f64 * saving);
    if saving > 0.0 && is_repaid && bytes <= share_of_budget(cx.work) / 2 {
        let tabulate =
            |cx: Cx<S>| (LEAST_BYTES.max(bytes + 2 * size_of_val(&key[..])), table(cx, &recipe));
        recipe.table = Some(kept.get(cx, &RECIPES, &key, tabulate));
    }
    Ok(recipe)
}

pub fn table<S: Symbol>(cx: Cx<S>, recipe: &Recipe<S>) -> Matrix<S> {
    let (targets, sources) = (recipe.reencoding.targets(), recipe.reencoding.sources.len());
    let _room = cx.reserve::<S>(targets * sources, RECIPES.purpose);
    let mut table = Matrix::zero(targets, sources);
    recipe.factors(cx, &mut |target, first, factors| {
        table.row_mut(target)[first..][..factors.len()].copy_from_slice(factors)
    });
    table
}

/// Each list's runs of consecutive positions.
fn key(have: &[usize], want: &[usize]) -> Vec<i64> {
    let mut key = Vec::new();
    for list in [have, want] {
        let runs = list.chunk_by(|a, b| a + 1 == *b);
        key.extend(runs.map(|run| ((run[0] as i64) << 32) + run.len() as i64));
        key.push(0);
    }
    key
}

/// Rough nanoseconds for the set-up and for each word of a reencoding with this many doubts.
pub fn costs<S: Symbol>(
    cx: Cx<S>,
    code: &Code<S>,
    pattern: &Pattern<S>,
    doubts: usize,
) -> [f64; 2] {
    let (encoding, symbol) =
        (pattern.form(cx, code).cost(cx), code.alphabet_cx(cx.work).symbol_cost());
    let (pivots, width) =
        (doubts.min(pattern.checks.len()), pattern.checks.len() + pattern.want.len());
    let row = width as f64 * (1.0 + pivots as f64 * symbol);
    let moves = 0.05 * (pattern.form(cx, code).n() * size_of::<S>()) as f64;
    [
        doubts as f64 * (encoding + row),
        encoding + moves + (pivots * (width - pivots)) as f64 * symbol,
    ]
}

/// Refuses a set-up of so many nanoseconds, if it would pass the deadline.
pub fn check_time<S>(cx: Cx<S>, set_up: f64) {
    let (what, way_out) = ("planning for these shards", "leave fewer of them out of `have`");
    if let Err(error) = cx.work.check_time(1e-9 * set_up, what, way_out) {
        cx.work.interrupt(error);
    }
}

fn quickest<S: Symbol>(cx: Cx<S>, code: &Code<S>, have: &[usize], want: &[usize]) -> Planned<S> {
    let _room = cx.reserve::<usize>(8 * code.parameters.n, RECIPES.purpose);
    let pattern = Pattern::new(cx, code, have, want);
    let total = |[set_up, word]: [f64; 2]| set_up + EXPECTED_WORDS * word;
    let (missing, plain) =
        (pattern.missing.len(), costs(cx, code, &pattern, pattern.missing.len()));
    // A guesser costs at least as much as the encoder does, unless that is a table.
    let is_slight =
        pattern.local_form.is_some() || total(plain) < 2.0 * total(costs(cx, code, &pattern, 0));
    let mut offers = Vec::new();
    for kind in
        [GuesserKind::Locator, GuesserKind::Interpolation].into_iter().filter(|_| !is_slight)
    {
        if let Some((own, doubts)) = kind.estimate(cx, code, have, missing) {
            let rest = costs(cx, code, &pattern, doubts);
            offers.push((kind, [own[0] + rest[0], own[1] + rest[1]]));
        }
    }
    if offers.len() == 2 && total(offers[1].1) < total(offers[0].1) {
        offers.swap(0, 1);
    }
    let mut cheaper = offers.into_iter().filter(|offer| total(offer.1) < total(plain));
    let start =
        |(kind, costs)| Some((Guesser::new(cx, code, kind, [have, &pattern.missing])?, costs));
    let (guesser, costs) = cheaper.find_map(start).unzip();
    if guesser.is_none() {
        check_time(cx, plain[0]);
    }
    let mut reencoding = Arc::new(Reencoding::new(cx, code, &pattern, guesser)?);
    let fixes_all = code.parameters.n - have.len() < code.parameters.distance_bound
        || code.parameters.n == have.len() + want.len();
    if costs.is_some() && fixes_all {
        drop_idle_checks(cx, code, have, &mut reencoding);
    }
    Ok((reencoding, costs.unwrap_or(plain)[1]))
}

/// A guesser has used the parities at hand, so most agree with it whatever they hold. Shards that fix
/// the whole message have |have| − k independent checks, and any that many found so are all of them.
pub fn drop_idle_checks<S: Symbol>(
    cx: Cx<S>,
    code: &Code<S>,
    have: &[usize],
    reencoding: &mut Arc<Reencoding<S>>,
) {
    let (rank, checks) = (have.len() - code.parameters.k, reencoding.surplus.len());
    let len = rank + SPARE_WORDS;
    if 2 * rank > checks || (len * len) as f64 * checks as f64 * cx.symbol_cost() > SLIGHT_SEARCH {
        return;
    }
    let _room = cx.reserve::<S>(len * (have.len() + 2 * checks), RECIPES.purpose);
    let noise = cx.random_vector(len * have.len(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let recipe = Recipe { code, reencoding: reencoding.clone(), table: None };
    let syndromes = Shards::new(&noise, have, code.parameters.n).syndromes(cx, &recipe, 0..len);
    drop(recipe);
    let independent = syndromes.transposed(&cx).row_reduce(cx);
    if independent.len() == rank {
        Arc::get_mut(reencoding).expect("not shared yet").keep_checks(&independent);
    }
}
