//! The encoders against generator matrices made by plain evaluation, and codes for other tests.

pub use super::ag::tests::ag;
use super::*;
use crate::algebra::Work;
use crate::algebra::curve::Function;
use crate::algebra::field::{Aligned, Symbol};
use crate::algebra::matrix::Matrix;
use crate::algebra::testing::{TestRng, distinct_elements, random_positions, rng, with_threads};

pub fn build<S: Symbol>(spec: &CodeSpec) -> Code<S> {
    Code::build(spec, &Work::unlimited()).unwrap()
}

fn one_point(m: u32, n: Option<usize>) -> OnePointSpec {
    OnePointSpec { m: Some(m), n, ..OnePointSpec::default() }
}

pub fn hermitian(q: u64, m: u32, n: Option<usize>) -> CodeSpec {
    CodeSpec::Hermitian { q, modulus: None, code: one_point(m, n) }
}

pub fn norm_trace(q: u64, r: u32, e: Option<u64>, m: u32) -> CodeSpec {
    CodeSpec::NormTrace { q, r, e, modulus: None, code: one_point(m, None) }
}

pub fn cab(order: u64, equation: &str, m: u32, n: Option<usize>) -> CodeSpec {
    CodeSpec::Cab {
        field: FieldSpec { order, modulus: None },
        equation: equation.into(),
        code: one_point(m, n),
    }
}

pub fn grs(order: u64, n: usize, k: usize) -> CodeSpec {
    let field = FieldSpec { order, modulus: None };
    let code = GrsSpec { field, k, n: Some(n), evaluation_points: None, column_multipliers: None };
    CodeSpec::Grs { code, encoding: Encoding::Evaluation }
}

/// The same family on `n` random points, and for GRS with random multipliers.
pub fn scattered<S: Symbol>(mut spec: CodeSpec, n: usize, rng: &mut TestRng) -> CodeSpec {
    let whole = build::<S>(&spec);
    let ring = &whole.construction.monomials().unwrap().ring;
    match &mut spec {
        CodeSpec::Hermitian { code, .. }
        | CodeSpec::NormTrace { code, .. }
        | CodeSpec::Cab { code, .. } => {
            let xs = whole.as_written().ring().x_values();
            let point = |i: usize| [xs[i].get(), ring.y_values()[i].get()];
            (code.points, code.n) = (
                Some(random_positions(xs.len(), n, rng).into_iter().rev().map(point).collect()),
                None,
            );
        }
        CodeSpec::Grs { code, .. } => {
            code.n = None;
            code.evaluation_points =
                Some(distinct_elements(&whole.field, n, rng).into_iter().map(S::get).collect());
            code.column_multipliers =
                Some((0..n).map(|_| whole.field.random_nonzero(rng).get()).collect());
        }
        _ => unreachable!("only these families have points to choose"),
    }
    spec
}

/// Small codes with every plan of evaluation, on full and partial fibres, m ≥ n among them.
pub fn assorted_codes() -> Vec<Code<u8>> {
    let rng = &mut rng(1);
    let specs = [
        hermitian(2, 0, None),
        hermitian(2, 8, None),
        hermitian(3, 16, None),
        hermitian(4, 7, None),
        hermitian(4, 37, None),
        hermitian(4, 58, None),
        hermitian(4, 66, None),
        hermitian(4, 20, Some(42)),
        hermitian(5, 55, None),
        scattered::<u8>(hermitian(4, 20, None), 45, rng),
        scattered::<u8>(hermitian(5, 30, None), 33, rng),
        norm_trace(2, 3, None, 20),
        norm_trace(2, 4, Some(5), 20),
        cab(31, "y^2 = x^3 - x", 9, None),
        cab(64, "y^2 + x*y = x^3 + z", 25, None),
        cab(37, "2*y^3 + x*y^2 + 3*x^2*y = 5*x^4 - x - 1", 15, None),
        cab(16, "y^5 = x^4 + x", 30, None),
        cab(31, "y^7 = 3*x^2 + x*y + 1", 12, None),
        cab(31, "y^7 = 3*x^2 + x*y + 1", 30, Some(25)),
        hermitian(8, 27, Some(2)),
        hermitian(16, 51, Some(35)),
        scattered::<u8>(hermitian(16, 33, None), 9, rng),
        cab(13, "y = x^2 + 1", 4, None),
        cab(13, "x = y^3 + y", 4, None),
        grs(7, 1, 1),
        grs(16, 16, 8),
        grs(256, 200, 101),
        grs(9, 9, 9),
        scattered::<u8>(grs(251, 60, 21), 60, rng),
    ];
    specs.iter().map(build).collect()
}

/// Codes with few enough codewords to list them all, in even and odd characteristic.
pub fn list_test_codes() -> Vec<Code<u8>> {
    let rng = &mut rng(2);
    let specs = [
        grs(7, 7, 2),
        grs(11, 11, 1),
        grs(16, 16, 3),
        scattered::<u8>(grs(27, 20, 2), 20, rng),
        hermitian(2, 3, None),
        hermitian(3, 4, None),
        hermitian(3, 6, Some(23)),
        scattered::<u8>(hermitian(4, 5, None), 29, rng),
        norm_trace(2, 3, None, 7),
        cab(11, "y^2 = x^3 - x", 3, None),
        cab(9, "y^4 = x^3 + x", 4, None),
    ];
    let general = ag::tests::small_specs();
    specs.iter().chain(&general).map(build).collect()
}

/// `count` random messages and their codewords.
pub fn random_words<S: Symbol>(
    code: &Code<S>,
    count: usize,
    rng: &mut TestRng,
) -> (Vec<S>, Vec<S>) {
    let Parameters { n, k, alphabet, .. } = code.parameters;
    let messages: Vec<S> =
        (0..count * k).map(|_| S::from_u64(rand::Rng::random_range(rng, 0..alphabet))).collect();
    let mut codewords = vec![S::ONE; count * n];
    code.encode(&messages, &mut codewords, None, &Work::unlimited()).unwrap();
    (messages, codewords)
}

pub(super) fn values_of_monomial<S: Symbol>(code: &Code<S>, (i, j): (usize, usize)) -> Vec<S> {
    let (f, ring) = (&code.field, code.as_written().ring());
    let points = ring.x_values().iter().zip(ring.plane_model().unwrap().1);
    points.map(|(&x, &y)| f.mul(f.pow(x, i as u64), f.pow(y, j as u64))).collect()
}

fn check_against_matrix<S: Symbol>(code: &Code<S>) {
    let (work, rng) = (Work::unlimited(), &mut rng(2));
    let (cx, Parameters { n, k, .. }) = (code.cx(&work), code.parameters.clone());
    let monomials = code.construction.monomials().unwrap().monomials();
    let mut generator =
        Matrix::from_rows(n, monomials.map(|monomial| values_of_monomial(code, monomial)));
    (0..k).for_each(|i| {
        cx.mul_slice(generator.row_mut(i), code.evaluation.multipliers().unwrap_or_default())
    });
    assert_eq!(generator.rank(cx), k);
    for count in [1, 70] {
        let (messages, mut words) = random_words(code, count, rng);
        assert_eq!(
            words,
            Matrix::new(count, k, messages.clone()).mul(cx, &generator).entries(),
            "{:?}",
            code.spec
        );
        let mut back = vec![S::ONE; messages.len()];
        assert_eq!(code.unencode(&words, &mut back, &work).unwrap(), vec![true; count]);
        assert_eq!(back, messages);
        words[n * count - 1] = cx.add(words[n * count - 1], S::ONE);
        let expected = |i: usize| i + 1 < count || generator.solve(cx, &words[n * i..]).is_some();
        assert_eq!(
            code.unencode(&words, &mut back, &work).unwrap(),
            (0..count).map(expected).collect::<Vec<_>>()
        );
    }
}

#[test]
fn encoders_agree_with_the_generator_matrix() {
    assorted_codes().iter().for_each(check_against_matrix);
    check_against_matrix(&build::<u8>(&hermitian(8, 283, None)));
    check_against_matrix(&build::<u8>(&hermitian(7, 55, None)));
    check_against_matrix(&build::<u8>(&norm_trace(2, 6, None, 200)));
    check_against_matrix(&build::<u16>(&cab(1024, "y^2 + y = x^5 + z*x", 150, Some(300))));
    check_against_matrix(&build::<u32>(&cab(2147483647, "y^2 = x^3 + 7", 30, Some(51))));
    check_against_matrix(&build::<u32>(&grs(65537, 500, 200)));
}

/// A batch has its words in the lanes, and a single word its own powers of y and fibres.
pub(super) fn check_alone_as_in_a_batch<S: Symbol>(code: &Code<S>) {
    let (Parameters { n, k, .. }, rng) = (code.parameters.clone(), &mut rng(4));
    let (messages, words) = random_words(code, 16, rng);
    let grid = code.construction.monomials().unwrap().ring.grid(code.cx(&Work::unlimited()));
    assert!(grid.strip_transform(1).is_some() && grid.strip_transform(16).is_none(), "n = {n}");
    with_threads(&code.field, 3, |cx| {
        let (mut word, mut message) = (vec![S::ONE; n], vec![S::ONE; k]);
        code.encode(&messages[..k], &mut word, None, cx.work).unwrap();
        assert!(word == words[..n], "n = {n}");
        assert_eq!(code.unencode(&word, &mut message, cx.work).unwrap(), [true]);
        assert!(message == messages[..k], "n = {n}");
        word[n / 3] = cx.add(word[n / 3], S::ONE);
        assert_eq!(code.unencode(&word, &mut message, cx.work).unwrap(), [false]);

        let (mut few, mut back) = (vec![S::ONE; 5 * n], vec![S::ONE; 5 * k]);
        code.encode(&messages[..5 * k], &mut few, None, cx.work).unwrap();
        assert!(few == words[..5 * n], "n = {n}");
        few[..n].copy_from_slice(&word);
        let valid = code.unencode(&few, &mut back, cx.work).unwrap();
        assert!(valid == [false, true, true, true, true] && back[k..] == messages[k..5 * k]);
    });
}

#[test]
fn a_long_word_is_encoded_alone_as_in_a_batch() {
    let shuffled = scattered::<u8>(hermitian(16, 900, None), 4096, &mut rng(5));
    let specs = [hermitian(16, 2167, None), hermitian(16, 100, Some(4000)), shuffled];
    for spec in specs.into_iter().chain([hermitian(13, 1176, None)]) {
        check_alone_as_in_a_batch(&build::<u8>(&spec));
    }
    check_alone_as_in_a_batch(&build::<u16>(&hermitian(64, 40_000, None)));
}

#[test]
fn a_large_batch_is_streamed_and_its_last_group_overlaps() {
    let (work, rng, words) = (Work::unlimited(), &mut rng(7), 550);
    let code = build::<u8>(&hermitian(16, 2167, None));
    let (messages, mut word) = (code.field.random_vector(words * 2048, rng), vec![0; 4096]);
    let (mut codewords, mut back) = (Aligned::zeros(words * 4096), Aligned::zeros(messages.len()));
    code.encode(&messages, &mut codewords, None, &work).unwrap();
    for i in [0, 485, 486, 511, 512, 549] {
        code.encode(&messages[i * 2048..][..2048], &mut word, None, &work).unwrap();
        assert!(word == codewords[i * 4096..][..4096], "word {i}");
    }
    codewords[549 * 4096] ^= 1;
    let valid = code.unencode(&codewords, &mut back, &work).unwrap();
    assert_eq!(valid.iter().position(|valid| !valid), Some(549));
    assert!(back[..549 * 2048] == messages[..549 * 2048]);
}

#[test]
fn a_lone_word_of_the_next_pole_order_is_no_codeword() {
    let (work, rng) = (Work::unlimited(), &mut rng(6));
    let code = build::<u8>(&hermitian(16, 2167, None));
    for m in [2168, 2170, 2176, 2500] {
        let (_, word) = random_words(&build::<u8>(&hermitian(16, m, None)), 1, rng);
        assert_eq!(code.unencode(&word, &mut [0; 2048], &work).unwrap(), [false], "m = {m}");
    }
}

#[test]
fn a_normalised_spec_normalises_to_itself() {
    for code in assorted_codes() {
        assert_eq!(build::<u8>(&code.spec).spec, code.spec);
    }
    let listed = OnePointSpec {
        k: Some(2),
        points: Some(vec![[0, 0], [0, 1], [1, 2]]),
        ..OnePointSpec::default()
    };
    let spec = CodeSpec::Hermitian { q: 2, modulus: Some("7".into()), code: listed };
    assert_eq!(build::<u8>(&spec).spec, hermitian(2, 2, Some(3)));
    assert_eq!(build::<u8>(&hermitian(2, 2, Some(8))).spec, hermitian(2, 2, None));
}

#[test]
fn the_groebner_basis_vanishes_and_is_reduced() {
    for code in assorted_codes() {
        let (curve, _) = code.as_written().ring().plane_model().unwrap();
        let basis = code.groebner_basis(&Work::unlimited()).unwrap();
        let terms = |f: &Function<u8>| -> Vec<(usize, usize, u8)> {
            let all = f
                .iter()
                .enumerate()
                .flat_map(|(j, row)| row.iter().enumerate().map(move |(i, &c)| (i, j, c)));
            all.filter(|term| term.2 != 0).collect()
        };
        let leading = |f| {
            terms(f)
                .into_iter()
                .max_by_key(|&(i, j, _)| (curve.a() * i + curve.b() * j, j))
                .unwrap()
        };
        let leads: Vec<_> = basis.iter().map(leading).collect();
        let divisors = |i, j| leads.iter().filter(|lead| lead.0 <= i && lead.1 <= j).count();
        for f in &basis {
            let mut sum = vec![0; code.parameters.n];
            for (i, j, c) in terms(f) {
                code.field.add_scaled(&mut sum, c, &values_of_monomial(&code, (i, j)));
                assert_eq!(divisors(i, j), usize::from((i, j, 1) == leading(f)), "{:?}", code.spec);
            }
            assert!(sum.iter().all(|&value| value == 0));
        }
        let n = code.parameters.n;
        assert_eq!(
            (0..=n)
                .flat_map(|i| (0..=curve.a()).map(move |j| (i, j)))
                .filter(|&(i, j)| divisors(i, j) == 0)
                .count(),
            n
        );
    }
}

#[test]
fn the_order_bound_is_the_true_distance_of_hermitian_codes() {
    for (m, distance) in [(0, 64), (7, 59), (37, 27), (58, 8), (66, 3), (75, 1)] {
        assert_eq!(build::<u8>(&hermitian(4, m, None)).parameters.distance_bound, distance);
    }
}

#[test]
fn a_curve_that_is_not_c_ab_is_refused_with_the_cause() {
    for (equation, cause) in [
        ("y^2 = x^3", "singular at the point [0, 0]"),
        ("y^2 = (x^2 + 1)^2 * x", "singular at a point over"),
        ("y^2 = x^4 + 1", "not coprime"),
        ("y^2 + x^2*y = x^3", "weighs 7"),
        ("x^3 + 1", "no y"),
    ] {
        let error = AnyCode::build(&cab(7, equation, 3, None), &Work::unlimited()).err().unwrap();
        assert!(error.detail.contains(cause), "{}", error.detail);
    }
}
