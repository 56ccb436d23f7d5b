//! Systematic forms, matrices and syndromes against plain row reduction, and the classical
//! families against their definitions.

use crate::algebra::code::tests::{assorted_codes, build, grs, hermitian, random_words, scattered};
use crate::algebra::code::*;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;
use crate::algebra::testing::rng;
use crate::algebra::{ErrorKind, Work};

fn field(order: u64) -> FieldSpec {
    FieldSpec { order, modulus: None }
}

pub fn reed_solomon(order: u64, n: usize, k: usize, first_root: i64) -> CodeSpec {
    CodeSpec::ReedSolomon(ReedSolomonSpec {
        field: field(order),
        n,
        k,
        first_root: Some(first_root),
        generator: None,
    })
}

pub fn goppa(order: u64, polynomial: &str, n: Option<usize>) -> CodeSpec {
    CodeSpec::Goppa(GoppaSpec {
        field: field(order),
        polynomial: polynomial.into(),
        support: None,
        n,
    })
}

/// On random points, with random multipliers.
pub fn alternant(order: u64, n: usize, grs_k: usize) -> CodeSpec {
    match scattered::<u16>(grs(order, n, grs_k), n, &mut rng(order)) {
        CodeSpec::Grs { code, .. } => CodeSpec::Alternant(code),
        _ => unreachable!("it keeps the family"),
    }
}

pub fn systematic(mut spec: CodeSpec) -> CodeSpec {
    match &mut spec {
        CodeSpec::Hermitian { code, .. }
        | CodeSpec::NormTrace { code, .. }
        | CodeSpec::Cab { code, .. } => code.encoding = Encoding::Systematic,
        CodeSpec::Grs { encoding, .. } => *encoding = Encoding::Systematic,
        _ => {}
    }
    spec
}

/// Checks everything that follows from the code's being the span of `rows`.
pub fn check_span<S: Symbol>(code: &Code<S>, mut rows: Matrix<S>) {
    let (work, rng) = (Work::unlimited(), &mut rng(3));
    let (cx, Parameters { n, k, .. }) = (code.alphabet_cx(&work), code.parameters.clone());
    let (pivots, generator) = (rows.row_reduce(cx), code.generator_matrix(&work));
    if let Some(information) = code.encoder.information_set() {
        assert!(information.iter().map(|&i| i as usize).eq(pivots), "{:?}", code.spec);
        assert_eq!(generator, rows, "{:?}", code.spec);
    }
    let mut checks = rows.kernel(cx);
    checks.row_reduce(cx);
    assert_eq!(code.parity_check_matrix(&work), checks, "{:?}", code.spec);
    for count in [1, 70] {
        let (messages, mut words) = random_words(code, count, rng);
        assert_eq!(words, Matrix::new(count, k, messages.clone()).mul(cx, &generator).entries());
        words[0] = cx.add(words[0], S::ONE);
        let (mut back, syndrome) =
            (vec![S::ONE; count * k], checks.transposed(&cx).apply(&cx, &words[..n]));
        let valid = code.unencode(&words, &mut back, &work).unwrap();
        assert_eq!(valid[0], syndrome.iter().all(|s| s.is_zero()));
        assert!(valid[1..].iter().all(|&valid| valid) && back[k..] == messages[k..]);
        assert_eq!(code.syndrome(&words[..n], &work), syndrome);
        assert_eq!(code.syndrome(&code.word_with_syndrome(&syndrome, &work), &work), syndrome);
    }
}

#[test]
fn systematic_forms_are_those_of_row_reduction() {
    fn check<S: Symbol>(code: &Code<S>) {
        let rows = code.generator_matrix(&Work::unlimited());
        check_span(code, rows.clone());
        check_span(&build::<S>(&systematic(code.spec.clone())), rows);
    }
    assorted_codes().iter().for_each(check);
    check(&build::<u8>(&hermitian(8, 283, Some(400))));
    check(&build::<u16>(&scattered::<u16>(grs(1024, 540, 280), 540, &mut rng(4))));
    check(&build::<u32>(&grs(65537, 520, 250)));
}

#[test]
fn long_codes_keep_no_matrix() {
    for spec in [systematic(hermitian(32, 16879, None)), reed_solomon(4096, 4095, 2048, 1)] {
        let code = build::<u16>(&spec);
        let bytes: usize = code.encoder.parts().iter().map(|part| part.1).sum();
        assert!(bytes < 40 * code.parameters.n, "{bytes}");
        let (messages, word) = random_words(&code, 1, &mut rng(5));
        assert!(
            code.encoder
                .information_set()
                .unwrap()
                .iter()
                .map(|&i| word[i as usize])
                .eq(messages.iter().copied())
        );
        let (work, mut valid) = (Work::unlimited(), [false]);
        code.construction.monomials().unwrap().unencode(
            code.cx(&work),
            &word,
            &mut messages.clone(),
            &mut valid,
        );
        assert!(valid[0]);
    }
}

#[test]
fn reed_solomon_words_are_multiples_of_the_generator_polynomial() {
    for (order, n, k, first_root) in [
        (256, 255, 223, 1),
        (256, 204, 188, 0),
        (929, 40, 24, 1),
        (27, 20, 1, -3),
        (16, 15, 15, 4),
        (2, 1, 1, 1),
    ] {
        let (code, work) =
            (build::<u16>(&reed_solomon(order, n, k, first_root)), Work::unlimited());
        let cx = code.cx(&work);
        let root = |j: usize| {
            cx.pow(
                cx.primitive_element(),
                (first_root + j as i64).rem_euclid(order as i64 - 1) as u64,
            )
        };
        let generator = Poly::from_roots(cx, &(0..n - k).map(root).collect::<Vec<_>>());
        check_span(
            &code,
            Matrix::from_rows(n, (0..k).map(|i| generator.shifted(i).reversed(n).into_vec())),
        );
    }
}

#[test]
fn published_codewords_are_reproduced() {
    let parities = |spec: CodeSpec, message: &[u16]| {
        let (code, work) = (build::<u16>(&spec), Work::unlimited());
        let mut word = vec![0; code.parameters.n];
        code.encode(message, &mut word, None, &work).unwrap();
        word.split_off(message.len())
    };
    // The QR block of HELLO WORLD, version 1-M.
    let hello = [32, 91, 11, 120, 209, 114, 220, 77, 67, 64, 236, 17, 236, 17, 236, 17];
    assert_eq!(
        parities(reed_solomon(256, 26, 16, 0), &hello),
        [196, 35, 39, 119, 235, 215, 231, 226, 93, 23]
    );
    // PDF417 at error correction level 1.
    assert_eq!(
        parities(reed_solomon(929, 9, 5, 1), &[5, 453, 178, 121, 239]),
        [452, 327, 657, 619]
    );
}

#[test]
fn subfield_subcodes_are_the_prime_fields_words_of_their_grs_code() {
    let specs = [
        goppa(64, "x^9 + 1", None),
        goppa(256, "z*x^5 + x^2 + z^7", Some(150)),
        goppa(4, "x", None),
        alternant(64, 60, 54),
        alternant(27, 27, 22),
        alternant(49, 30, 30),
        alternant(13, 12, 5),
    ];
    for spec in specs {
        let (code, work) = (build::<u8>(&spec), Work::unlimited());
        let (cx, enclosing) = (code.cx(&work), code.construction.monomials().unwrap());
        let checks = enclosing
            .generator_matrix(cx, [enclosing.monomials().len(), code.parameters.n])
            .kernel(cx);
        let digit_row = |row: &[u8], digit| {
            row.iter().map(|&c| cx.digits(c).nth(digit).unwrap() as u8).collect::<Vec<_>>()
        };
        let digits =
            checks.rows().flat_map(|row| (0..cx.degree()).map(move |digit| digit_row(row, digit)));
        check_span(&code, Matrix::from_rows(code.parameters.n, digits).kernel(cx));
        assert_eq!(build::<u8>(&code.spec).spec, code.spec);
    }
}

#[test]
fn a_goppa_codes_dimension_is_its_true_rank() {
    let Parameters { n, k, designed_distance, list_radius, .. } =
        build::<u8>(&goppa(64, "x^9 + 1", None)).parameters;
    assert_eq!([n, k, designed_distance, list_radius], [55, 16, 19, 13]);
}

#[test]
fn equal_specs_normalise_alike() {
    let normal = |spec: CodeSpec| build::<u8>(&spec).spec;
    assert_eq!(normal(reed_solomon(16, 10, 6, -14)), normal(reed_solomon(16, 10, 6, 1)));
    assert_eq!(normal(goppa(16, "z*x^2 + z*x", Some(14))), normal(goppa(16, "x(x+1)", None)));
    let listed = GoppaSpec {
        field: field(16),
        polynomial: "x^2 + x".into(),
        support: Some((2..14).collect()),
        n: None,
    };
    assert_eq!(normal(CodeSpec::Goppa(listed)), normal(goppa(16, "x^2 + x", Some(12))));
}

#[test]
fn bad_specs_are_refused_at_the_field_at_fault() {
    let generated_by = |generator| {
        CodeSpec::ReedSolomon(ReedSolomonSpec {
            field: field(16),
            n: 6,
            k: 2,
            first_root: None,
            generator,
        })
    };
    let supported_on = |support, n| {
        CodeSpec::Goppa(GoppaSpec {
            field: field(16),
            polynomial: "x^2 + x".into(),
            support: Some(support),
            n,
        })
    };
    for (spec, pointer) in [
        (reed_solomon(16, 16, 4, 1), "/n"),
        (reed_solomon(16, 10, 0, 1), "/k"),
        (generated_by(Some(8)), "/generator"),
        (generated_by(Some(0)), "/generator"),
        (generated_by(Some(16)), "/generator"),
        (goppa(16, "0", None), "/polynomial"),
        (goppa(16, "x^1000000 + x", None), "/polynomial"),
        (goppa(16, "x^3 + x + 1", Some(7)), "/polynomial"),
        (goppa(16, "x^2 + x", Some(15)), "/n"),
        (supported_on(vec![2, 3, 1], None), "/support/2"),
        (supported_on(vec![2, 3, 3], None), "/support/2"),
        (supported_on(vec![2, 3, 4], Some(2)), "/n"),
        (alternant(64, 20, 10), "/grs_k"),
    ] {
        let error = AnyCode::build(&spec, &Work::unlimited()).err().unwrap();
        assert_eq!(
            (error.kind, error.pointer.as_deref()),
            (ErrorKind::InvalidSpec, Some(pointer)),
            "{spec:?}"
        );
    }
}
