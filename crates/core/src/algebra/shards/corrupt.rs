//! Which shards are corrupt, once the surplus ones disagree with the rest.
//!
//! What they differ by is each word's syndrome in the code of the shards at hand. A few words, the
//! *witnesses*, have syndromes that span all the others, and so errors in all the same shards. With t
//! corrupt shards there are at most t of them, and exactly t if the damage is linearly independent.

use super::choice::table;
use super::rebuild::Shards;
use super::recipe::Recipe;
use crate::algebra::decode::{ColumnSpace, decode_interleaved};
use crate::algebra::field::{Symbol, is_zero};
use crate::algebra::matrix::Matrix;
use crate::algebra::{Cx, Error, ErrorKind, Result};

const PURPOSE: &str = "the search for corrupt shards";
/// The syndromes of one stretch of words have about this many symbols.
const STRETCH_SYMBOLS: usize = 1 << 18;

/// Rising. Without them, every check holds.
pub fn corrupt_shards<S: Symbol>(
    cx: Cx<S>,
    recipe: &Recipe<S>,
    shards: &Shards<S>,
) -> Result<Vec<usize>> {
    let (code, have) = (recipe.code, &shards.have);
    let n = code.parameters.n;
    let distance = code.parameters.distance_bound.saturating_sub(n - have.len());
    let [any, independent] = [distance.saturating_sub(1) / 2, distance.saturating_sub(2)];
    let found = match witnesses(cx, recipe, shards, independent) {
        None => None,
        Some((columns, _)) if columns.len() <= any => {
            let _room = cx.reserve::<S>(columns.len() * n, PURPOSE);
            let mut words = vec![S::ZERO; columns.len() * n];
            for (word, column) in words.chunks_exact_mut(n).zip(columns) {
                have.iter().for_each(|&position| word[position] = shards.shard(position)[column]);
            }
            let erasures: Vec<usize> = (0..n).filter(|&position| !shards.has(position)).collect();
            let decoded = decode_interleaved(code, &words, &erasures, Some(any), cx.work)?;
            decoded.candidate.map(|it| it.error_positions.iter().map(|&i| i as usize).collect())
        }
        Some((columns, syndromes)) => {
            let _room = cx.reserve::<S>(syndromes.width() * have.len(), PURPOSE);
            let checks = parity_checks(cx, recipe, have);
            let spanned =
                ColumnSpace::new(code.alphabet_cx(cx.work), &checks, &syndromes, &[]).positions;
            (spanned.len() == columns.len()).then(|| spanned.iter().map(|&i| have[i]).collect())
        }
    };
    found.ok_or_else(|| {
        let reach = match independent {
            0 => "they are too few to tell which are corrupt".into(),
            _ if any == independent => format!("more than {any} are corrupt"),
            _ => format!(
                "more are corrupt than can be found: any {any}, or {independent} with independent damage"
            ),
        };
        let detail = format!(
            "the {} shards do not agree, and {reach}; check that they are of this code and in the \
             order of `have`, send more, or leave out those in doubt",
            have.len()
        );
        Error::new(ErrorKind::Undecodable, detail)
    })
}

/// The witnesses' columns, and a basis of the syndromes. None if there are more than `most`.
fn witnesses<S: Symbol>(
    cx: Cx<S>,
    recipe: &Recipe<S>,
    shards: &Shards<S>,
    most: usize,
) -> Option<(Vec<usize>, Matrix<S>)> {
    let (alphabet, checks) = (recipe.code.alphabet_cx(cx.work), recipe.reencoding.surplus.len());
    let stretch = (STRETCH_SYMBOLS / checks).max(1).next_power_of_two().min(shards.len);
    let _room = cx.reserve::<S>(3 * checks * (stretch + most.min(shards.len)), PURPOSE);
    let (mut columns, mut basis, mut pivots) = (Vec::new(), Matrix::zero(0, checks), Vec::new());
    for start in (0..shards.len).step_by(stretch) {
        // A row for each check, and a column for each word.
        let syndromes = shards.syndromes(cx, recipe, start..shards.len.min(start + stretch));
        let (width, at_pivots) = (syndromes.width(), pivots.iter().map(|&it| syndromes.row(it)));
        let mut factors = Matrix::from_rows(width, at_pivots).into_entries();
        alphabet.scale(&mut factors, alphabet.neg(S::ONE));
        let mut rest = syndromes.into_entries();
        let spanning = basis.transposed(&alphabet);
        alphabet.add_matrix_product(&mut rest, spanning.entries(), &factors, width);
        if is_zero(&rest) {
            continue;
        }
        let rest = Matrix::new(checks, width, rest);
        let new = rest.clone().row_reduce(alphabet);
        if columns.len() + new.len() > most {
            return None;
        }
        for column in new {
            basis.push_row(&rest.rows().map(|row| row[column]).collect::<Vec<_>>());
            columns.push(start + column);
        }
        pivots = basis.row_reduce(alphabet);
    }
    Some((columns, basis))
}

/// The matrix that gives those syndromes, with a column for each shard at hand.
fn parity_checks<S: Symbol>(cx: Cx<S>, recipe: &Recipe<S>, have: &[usize]) -> Matrix<S> {
    let (alphabet, reencoding) = (recipe.code.alphabet_cx(cx.work), &recipe.reencoding);
    let column = |position: &usize| have.partition_point(|other| other < position);
    let sources: Vec<usize> = reencoding.sources.iter().map(column).collect();
    let _room = cx.reserve::<S>(reencoding.targets() * sources.len(), PURPOSE);
    let (table, mut checks) =
        (table(cx, recipe), Matrix::zero(reencoding.surplus.len(), have.len()));
    let expected = table.rows().skip(table.height() - checks.height());
    for (i, (factors, position)) in expected.zip(&reencoding.surplus).enumerate() {
        cx.check();
        let check = checks.row_mut(i);
        sources.iter().zip(factors).for_each(|(&at, &c)| check[at] = alphabet.neg(c));
        check[column(position)] = alphabet.add(check[column(position)], S::ONE);
    }
    checks
}
