//! Every way to rebuild shards, against the ranks of the generator matrix's columns.

use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;

use super::choice::drop_idle_checks;
use super::guesser::{Guesser, GuesserKind};
use super::pattern::Pattern;
use super::rebuild::write_all;
use super::recipe::Recipe;
use super::reencoding::Reencoding;
use super::*;
use crate::algebra::code::derived_tests::{
    dual, improved, local, specs_with_fewer_monomials, subfield_specs,
};
use crate::algebra::code::systematic::tests::{alternant, goppa, reed_solomon, systematic};
use crate::algebra::code::tests::{
    ag, assorted_codes, build, cab, grs, hermitian, norm_trace, scattered,
};
use crate::algebra::code::{Code, CodeSpec};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::testing::{TestRng, random_positions, rng, with_threads};
use crate::algebra::{ErrorKind, Result, Work};

/// Random codewords, as a row for each position.
struct Stripe<'a, S> {
    code: &'a Code<S>,
    /// A row for each position too.
    generator: Matrix<S>,
    shards: Matrix<S>,
}

impl<'a, S: Symbol> Stripe<'a, S> {
    fn new(code: &'a Code<S>, len: usize, rng: &mut TestRng) -> Self {
        let (work, k) = (Work::unlimited(), code.parameters.k);
        let cx = code.alphabet_cx(&work);
        let generator = code.generator_matrix(&work).transposed(&cx);
        let symbols =
            (0..k * len).map(|_| S::from_u64(rng.random_range(0..code.parameters.alphabet)));
        let shards = generator.mul(cx, &Matrix::new(k, len, symbols.collect()));
        Self { code, generator, shards }
    }

    fn body(&self, positions: &[usize]) -> Vec<S> {
        positions.iter().flat_map(|&position| self.shards.row(position)).copied().collect()
    }

    fn fixes(&self, have: &[usize], want: &[usize]) -> bool {
        let rank = |positions: &[usize]| {
            let rows = positions.iter().map(|&position| self.generator.row(position));
            Matrix::from_rows(self.generator.width(), rows)
                .rank(self.code.alphabet_cx(&Work::unlimited()))
        };
        rank(have) == rank(&[have, want].concat())
    }

    /// The corrupt shards that it finds, once it has given the right ones.
    fn rebuild(
        &self,
        have: &[usize],
        body: &[S],
        want: &[usize],
        work: &Work,
    ) -> Result<Vec<usize>> {
        let mut output = vec![S::ONE; want.len() * body.len() / have.len().max(1)];
        let shards = Shards::new(body, have, self.code.parameters.n);
        let corrupt = rebuild(self.code, shards, want, &mut output, work)?;
        assert!(have.is_empty() || output == self.body(want), "{:?}", self.code.spec);
        Ok(corrupt)
    }
}

fn codes() -> Vec<Code<u8>> {
    let own = [
        reed_solomon(256, 14, 10, 0),
        reed_solomon(31, 30, 1, 1),
        goppa(32, "x^3 + x + 1", None),
        alternant(27, 26, 21),
        ag(7, "y^2 = x^3 + 3", &[("(x)", 3)]),
        ag(16, "y^4 + y = x^5", &[("inf", 40), ("[0,0]", -2)]),
    ];
    let own = own.into_iter().chain(subfield_specs()).chain([dual(hermitian(4, 20, None))]);
    let own = own.chain(specs_with_fewer_monomials().into_iter().map(systematic));
    let assorted = assorted_codes();
    let made_systematic = assorted.iter().map(|code| systematic(code.spec.clone()));
    let mut codes: Vec<_> = own.chain(made_systematic).map(|it| build(&it)).collect();
    codes.extend(assorted.into_iter().step_by(4));
    codes
}

#[test]
fn shards_are_rebuilt_and_planned_just_when_those_at_hand_fix_them() {
    let (work, rng) = (Work::unlimited(), &mut rng(1));
    for (code, len) in codes().iter().zip([1, 70, 5, 600].into_iter().cycle()) {
        let (stripe, n, k) = (Stripe::new(code, len, rng), code.parameters.n, code.parameters.k);
        for count in [0, k / 2, k, (k + n) / 2, n - 1, n] {
            let mut have = random_positions(n, count, rng);
            let mut want = random_positions(n, [1, 3, n][rng.random_range(0..3)].min(n), rng);
            let (is_fixed, read) =
                (stripe.fixes(&have, &want), shards_to_read(code, &have, &want, &work));
            assert_eq!(read.is_ok(), is_fixed, "{:?}", code.spec);
            if let Ok(read) = read {
                assert!(read.is_sorted() && read.iter().all(|it| have.contains(it)));
                assert!(stripe.fixes(&read, &want), "{:?}", code.spec);
                for spared in random_positions(read.len(), read.len().min(4), rng) {
                    let rest = [&read[..spared], &read[spared + 1..]].concat();
                    assert!(!stripe.fixes(&rest, &want), "{:?}", code.spec);
                }
            }
            have.shuffle(rng);
            want.shuffle(rng);
            let outcome = stripe.rebuild(&have, &stripe.body(&have), &want, &work);
            let expected = if is_fixed { Ok(Vec::new()) } else { Err(ErrorKind::TooManyErasures) };
            assert_eq!(outcome.map_err(|error| error.kind), expected, "{:?}", code.spec);
        }
    }
}

/// Returns how many patterns each kind of guesser served.
fn check_guessers<S: Symbol>(spec: &CodeSpec, rng: &mut TestRng) -> [usize; 2] {
    let (code, work, mut served) =
        (&build::<S>(&systematic(spec.clone())), Work::unlimited(), [0; 2]);
    let (cx, n, k) = (code.cx(&work), code.parameters.n, code.parameters.k);
    let (stripe, len) = (Stripe::new(code, 35, rng), 35);
    for count in [k - 1, k, k + 1, k + (n - k) / 4, n - 2] {
        let have = random_positions(n, count, rng);
        let want: Vec<usize> = (0..n).filter(|position| !have.contains(position)).collect();
        let pattern = Pattern::new(cx, code, &have, &want);
        let kinds = [GuesserKind::Locator, GuesserKind::Interpolation].into_iter().zip(&mut served);
        for (kind, served) in kinds.filter(|_| !pattern.missing.is_empty()) {
            let Some(guesser) = Guesser::new(cx, code, kind, [&have, &pattern.missing]) else {
                continue;
            };
            let reencoding = Reencoding::new(cx, code, &pattern, Some(guesser));
            assert_eq!(reencoding.is_ok(), stripe.fixes(&have, &want), "{kind:?}, {spec:?}");
            let Ok(reencoding) = reencoding else {
                continue;
            };
            let mut reencoding = Arc::new(reencoding);
            drop_idle_checks(cx, code, &have, &mut reencoding);
            assert!(reencoding.surplus.len() < 2 * (count - k).max(1), "{kind:?}, {spec:?}");
            let (recipe, mut body) = (Recipe { code, reencoding, table: None }, stripe.body(&have));
            let mut output = vec![S::ONE; want.len() * len];
            assert!(write_all(cx, &recipe, &Shards::new(&body, &have, n), &want, &mut output));
            assert!(output == stripe.body(&want), "{kind:?}, {count} shards, {spec:?}");
            if n - count + 1 < code.parameters.distance_bound {
                let at = rng.random_range(0..body.len());
                body[at] = cx.add(body[at], S::ONE);
                assert!(!write_all(cx, &recipe, &Shards::new(&body, &have, n), &want, &mut output));
            }
            *served += 1;
        }
    }
    served
}

#[test]
fn within_the_designed_distance_a_locator_leaves_nothing_in_doubt() {
    let (code, work) = (&build::<u8>(&systematic(hermitian(8, 280, None))), Work::unlimited());
    let (cx, rng) = (code.cx(&work), &mut rng(3));
    let stripe = Stripe::new(code, 35, rng);
    for count in [286, 295, 309, 330] {
        let have = random_positions(512, count, rng);
        let missing = Pattern::new(cx, code, &have, &[]).missing;
        let (guesser, doubts) =
            Guesser::new(cx, code, GuesserKind::Locator, [&have, &missing]).unwrap();
        assert_eq!(doubts.height(), 0, "{count} shards");
        let (symbols, offsets) = (stripe.body(&have), Vec::from_iter((0..count).map(|i| 35 * i)));
        let mut scratch = vec![1; 35 * guesser.scratch_rows(code)];
        let mut rows = vec![1; 35 * missing.len()];
        let given = rows::Strip { symbols: &symbols, offsets: &offsets, lanes: 35 };
        guesser.fill(cx, code, given, &mut scratch, &mut rows);
        assert!(rows == stripe.body(&missing), "{count} shards");
    }
}

#[test]
fn each_guesser_gives_the_shards_and_keeps_every_check() {
    let rng = &mut rng(2);
    let on_grids = [
        hermitian(4, 37, None),
        hermitian(4, 9, Some(42)),
        hermitian(8, 280, None),
        scattered::<u8>(hermitian(4, 20, None), 55, rng),
        norm_trace(2, 3, None, 20),
        dual(hermitian(4, 30, None)),
        improved(12, hermitian(4, 0, None)),
        reed_solomon(256, 200, 120, 3),
        scattered::<u8>(grs(64, 64, 21), 50, rng),
    ];
    for spec in &on_grids {
        assert!(check_guessers::<u8>(spec, rng).iter().all(|&served| served > 0), "{spec:?}");
    }
    assert!(check_guessers::<u16>(&grs(1024, 600, 300), rng).iter().all(|&served| served > 0));
    let others = [
        hermitian(5, 55, None),
        reed_solomon(251, 100, 40, 1),
        cab(64, "y^2 + x*y = x^3 + z", 25, None),
        ag(16, "y^4 + y = x^5", &[("inf", 40), ("[0,0]", -2)]),
    ];
    for spec in &others {
        assert!(matches!(check_guessers::<u8>(spec, rng), [0, (1..)]), "{spec:?}");
    }
}

#[test]
fn corrupt_shards_are_named_up_to_both_limits_and_refused_beyond() {
    let (work, rng) = (Work::unlimited(), &mut rng(3));
    for code in codes().iter().filter(|code| (2..50).contains(&code.parameters.distance_bound)) {
        let (n, bound, cx) = (code.parameters.n, code.parameters.distance_bound, code.cx(&work));
        let (stripe, all): (_, Vec<usize>) = (Stripe::new(code, bound + 3, rng), (0..n).collect());
        let (len, lost) = (bound + 3, rng.random_range(0..=(bound - 2) / 2));
        let (have, distance) = (random_positions(n, n - lost, rng), bound - lost);
        // The same damage in each shard has rank 1. In a column of its own, it is independent.
        for (count, is_independent) in
            [((distance - 1) / 2, false), (distance - 2, true), (distance - 1, true)]
        {
            let (mut body, corrupt) =
                (stripe.body(&have), random_positions(have.len(), count, rng));
            for (i, &shard) in corrupt.iter().enumerate() {
                for column in [len - 1, if is_independent { i } else { 0 }] {
                    body[shard * len + column] = cx.add(body[shard * len + column], 1);
                }
            }
            let expected = match count + 1 < distance {
                true => Ok(corrupt.iter().map(|&i| have[i]).collect()),
                false => Err(ErrorKind::Undecodable),
            };
            let outcome = stripe.rebuild(&have, &body, &all, &work).map_err(|error| error.kind);
            assert_eq!(outcome, expected, "{count} of {distance}, {:?}", code.spec);
        }
    }
}

#[test]
fn a_local_code_rebuilds_a_shard_from_its_own_fibre() {
    let (code, rng) = (&build::<u8>(&systematic(local(5, hermitian(8, 300, None)))), &mut rng(6));
    let (stripe, work) = (Stripe::new(code, 9, rng), Work::unlimited());
    for want in [vec![3], vec![509], vec![0, 1, 2], vec![17, 300]] {
        let have: Vec<usize> = (0..512).filter(|position| !want.contains(position)).collect();
        let read = shards_to_read(code, &have, &want, &work).unwrap();
        assert_eq!(read.len(), 5 * want.chunk_by(|a, b| a / 8 == b / 8).count());
        assert!(read.iter().all(|position| want.iter().any(|lost| lost / 8 == position / 8)));
        assert!(Pattern::new(code.cx(&work), code, &read, &want).local_form.is_some());
        assert_eq!(stripe.rebuild(&read, &stripe.body(&read), &want, &work).unwrap(), [0; 0]);
    }
    // One more of the fibre is a check, which tells of damage but not where.
    let (have, mut body) = ([0, 1, 2, 4, 5, 6], stripe.body(&[0, 1, 2, 4, 5, 6]));
    body[20] ^= 1;
    let error = stripe.rebuild(&have, &body, &[3], &work).unwrap_err();
    assert_eq!(error.kind, ErrorKind::Undecodable);
}

#[test]
fn long_shards_are_shared_among_threads_and_searched_to_their_end() {
    let (code, rng) = (&build::<u8>(&reed_solomon(256, 14, 10, 1)), &mut rng(4));
    let (stripe, have): (_, Vec<usize>) = (Stripe::new(code, 150_001, rng), (0..14).collect());
    let mut body = stripe.body(&have);
    for (shard, column) in [(2, 5), (11, 70_000), (2, 70_001), (13, 150_000)] {
        body[shard * 150_001 + column] ^= 9;
    }
    let found =
        with_threads(&code.field, 3, |cx| stripe.rebuild(&have, &body, &[13, 2, 0], cx.work));
    assert_eq!(found.unwrap(), [2, 11, 13]);
}

#[test]
fn a_long_code_rebuilds_many_shards_with_no_large_matrix_and_plans_once() {
    let code = &build::<u8>(&systematic(hermitian(16, 2167, None)));
    let (work, rng) = (Work::unlimited(), &mut rng(5));
    let (cx, len) = (code.cx(&work), 64);
    let (messages, mut words) = (cx.random_vector(2048 * len, rng), vec![0; 4096 * len]);
    code.encode(&messages, &mut words, None, &work).unwrap();
    let shards = Matrix::new(len, 4096, words).transposed(&cx);
    let stripe = Stripe { code, generator: Matrix::zero(0, 0), shards };
    let have = random_positions(4096, 4096 - 1900, rng);
    let want: Vec<usize> = (0..4096).filter(|it| have.binary_search(it).is_err()).collect();
    let kept = [(); 2].map(|()| {
        assert_eq!(stripe.rebuild(&have, &stripe.body(&have), &want, &work).unwrap(), [0; 0]);
        code.context_parts().iter().find(|part| part.0 == "shard_recipes").unwrap().1
    });
    assert!(kept[0] == kept[1] && kept[0] < 300_000, "{kept:?}");
}
