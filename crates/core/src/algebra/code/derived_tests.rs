//! Duals, subfield subcodes, BCH, Goppa, improved and local codes against their definitions.

use super::systematic::tests::{alternant, check_span, goppa};
use super::tests::{
    ag, assorted_codes, build, cab, grs, hermitian, norm_trace, scattered, values_of_monomial,
};
use super::*;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;
use crate::algebra::testing::rng;
use crate::algebra::{Cx, ErrorKind, Work};

const KLEIN: &str = "x^3*y + y^3 + x";
const ELLIPTIC: &str = "y^2 = x^3 + 3";
const QUARTIC_PLACE: &str = "(x^2 + 1, y^2 + x - 3)";

pub fn bch(order: u64, size: BchSize, n: Option<usize>, first_root: Option<i64>) -> CodeSpec {
    let field = FieldSpec { order, modulus: None };
    CodeSpec::Bch(BchSpec { field, size, n, first_root, generator: None })
}

pub fn dual(spec: CodeSpec) -> CodeSpec {
    spec.derived(true, None)
}

pub fn over(order: u64, spec: CodeSpec) -> CodeSpec {
    spec.base().clone().derived(spec.is_dual(), Some(order))
}

fn changed(mut spec: CodeSpec, change: &dyn Fn(&mut OnePointSpec)) -> CodeSpec {
    match &mut spec {
        CodeSpec::Hermitian { code, .. }
        | CodeSpec::NormTrace { code, .. }
        | CodeSpec::Cab { code, .. } => change(code),
        _ => unreachable!("only these families have monomials to choose"),
    }
    spec
}

pub fn improved(distance: usize, spec: CodeSpec) -> CodeSpec {
    changed(spec, &|code| (code.m, code.distance) = (None, Some(distance)))
}

pub fn local(y_degree: usize, spec: CodeSpec) -> CodeSpec {
    changed(spec, &|code| code.y_degree = Some(y_degree))
}

/// D holds every rational place, and the code has words over GF(2) and GF(4).
pub fn on_every_place(multiplicity: i64) -> CodeSpec {
    ag(16, "y^2 + y = x^3 + x", &[("(x^3 + x + 1, y + z^2 + z)", multiplicity)])
}

fn general_specs() -> Vec<CodeSpec> {
    vec![
        ag(8, KLEIN, &[("[0,0]", 11)]),
        ag(8, KLEIN, &[("[0,0]", 8), ("inf#0", -3)]),
        ag(8, KLEIN, &[("[0,0]", 24)]),
        ag(16, "y^4 + y = x^5", &[("inf", 14), ("[0,0]", 6)]),
        ag(8, "y^8 + y = x^10 + x^3", &[("inf", 30)]),
        ag(11, "y^2 = x^2*(x^3 + x + 1)", &[("[0,0]#0", 1), ("[0,0]#1", 2)]),
        ag(7, "y = x^2", &[("[1,1]", 3)]),
        ag(7, ELLIPTIC, &[(QUARTIC_PLACE, 1)]),
        ag(7, ELLIPTIC, &[(QUARTIC_PLACE, 3)]),
        ag(7, ELLIPTIC, &[]),
    ]
}

#[test]
fn a_dual_is_spanned_by_the_parity_checks() {
    let work = Work::unlimited();
    for primal in assorted_codes().into_iter().chain(general_specs().iter().map(build)) {
        let Parameters { n, k, genus, .. } = primal.parameters;
        let dual = match Code::<u8>::build(&dual(primal.spec.clone()), &work) {
            Ok(dual) => dual,
            Err(error) => {
                assert_eq!((k, error.pointer.as_deref()), (n, Some("/dual")), "{:?}", primal.spec);
                continue;
            }
        };
        check_span(&dual, primal.parity_check_matrix(&work));
        let degree = primal.divisor_degree() + 2;
        assert_eq!(dual.divisor_degree() + degree, n + 2 * genus.unwrap(), "{:?}", dual.spec);
        assert!(dual.parameters.distance_bound + 2 * genus.unwrap() >= degree, "{:?}", dual.spec);
        if primal.spec.one_point().is_some() {
            let bound = least_count_of_pairs(&primal);
            assert_eq!(dual.parameters.distance_bound, bound, "{:?}", dual.spec);
            assert_eq!(primal.evaluation.dual_order_bound(primal.cx(&work)), bound);
        }
    }
}

/// The pole order of xⁱyʲ, and (i, j).
type Monomial = (usize, (usize, usize));

/// The monomials that are independent on the points, by rising pole order, and which numbers are
/// pole orders.
fn footprint(code: &Code<u8>) -> (Vec<Monomial>, impl Fn(usize) -> bool + use<>) {
    let work = Work::unlimited();
    let (curve, _) = code.as_written().ring().plane_model().unwrap();
    let (a, b, degrees) = (curve.a(), curve.b(), code.as_written().footprint(code.cx(&work)));
    let monomials = (0..a).flat_map(|j| (0..degrees[j]).map(move |i| (a * i + b * j, (i, j))));
    let mut monomials: Vec<_> = monomials.collect();
    monomials.sort_unstable();
    (monomials, move |order| (0..a).any(|j| order >= b * j && (order - b * j) % a == 0))
}

fn least_count_of_pairs(primal: &Code<u8>) -> usize {
    let (monomials, is_order) = footprint(primal);
    let above = monomials.iter().map(|it| it.0).filter(|&t| t > primal.divisor_degree());
    above.map(|t| (0..=t).filter(|&s| is_order(s) && is_order(t - s)).count()).min().unwrap()
}

pub fn specs_with_fewer_monomials() -> Vec<CodeSpec> {
    let rng = &mut rng(8);
    vec![
        improved(9, hermitian(4, 0, None)),
        improved(5, hermitian(4, 0, Some(42))),
        improved(6, norm_trace(2, 3, None, 0)),
        improved(7, scattered::<u8>(hermitian(5, 0, None), 50, rng)),
        improved(5, cab(16, "y^5 = x^4 + x", 0, None)),
        improved(4, hermitian(16, 0, Some(35))),
        local(2, improved(6, hermitian(4, 0, None))),
        local(3, hermitian(4, 30, None)),
        local(1, hermitian(3, 4_000_000_000, None)),
        local(2, hermitian(4, 66, Some(61))),
        local(4, cab(16, "y^5 = x", 8, None)),
        local(2, cab(13, "x = y^3 + y", 5, None)),
        local(3, cab(31, "y^7 = 3*x^2 + x*y + 1", 20, None)),
    ]
}

#[test]
fn improved_and_local_codes_keep_the_monomials_that_they_name() {
    // The last two have their checks found through the enclosing code.
    let long = [improved(17, hermitian(8, 0, Some(500))), local(7, hermitian(8, 490, Some(509)))];
    for spec in specs_with_fewer_monomials().into_iter().chain(long) {
        let (code, given) = (build::<u8>(&spec), spec.one_point().unwrap());
        let (all, is_order) = footprint(&code);
        let count = |s: usize| all.iter().filter(|(t, _)| *t >= s && is_order(t - s)).count();
        let kept = all.iter().filter(|&&(s, (_, j))| {
            given.m.is_none_or(|m| s <= m as usize)
                && given.y_degree.is_none_or(|degree| j < degree)
                && given.distance.is_none_or(|distance| count(s) >= distance)
        });
        let least = kept.clone().map(|&(s, _)| count(s)).min();
        assert_eq!(Some(code.parameters.distance_bound), least, "{spec:?}");
        let rows = kept.map(|&(_, monomial)| values_of_monomial(&code, monomial));
        let rows = Matrix::from_rows(code.parameters.n, rows);
        assert_eq!(code.generator_matrix(&Work::unlimited()), rows, "{spec:?}");
        check_span(&code, rows.clone());
        let systematic = changed(spec, &|code| code.encoding = Encoding::Systematic);
        check_span(&build::<u8>(&systematic), rows);
    }
}

#[test]
fn a_long_word_with_few_powers_of_y_is_encoded_alone_as_in_a_batch() {
    for spec in [local(5, hermitian(16, 2000, None)), improved(40, hermitian(16, 0, None))] {
        super::tests::check_alone_as_in_a_batch(&build::<u8>(&spec));
    }
}

/// Checks that `code` is the words over its alphabet that meet these checks. The subfield is
/// embedded as its documentation says, by powers of its root.
fn check_subcode<S: Symbol>(code: &Code<S>, checks: &Matrix<S>) {
    let work = Work::unlimited();
    let (cx, small, n) = (code.cx(&work), code.alphabet_cx(&work), code.parameters.n);
    let root = cx.pow(cx.root(), (cx.order() - 1) / (small.order() - 1));
    let basis: Vec<S> = cx.powers(root).take(small.degree()).collect();
    // Over the prime field, a word has a column for each digit of each symbol.
    let (mut system, basis) = (Matrix::zero(0, n * basis.len()), &basis);
    for (row, digit) in checks.rows().flat_map(|row| (0..cx.degree()).map(move |i| (row, i))) {
        let products = row.iter().flat_map(|&c| basis.iter().map(move |&b| cx.mul(c, b)));
        let digits = products.map(|product| S::new(cx.digits(product).nth(digit).unwrap()));
        system.push_row(&digits.collect::<Vec<_>>());
    }
    let p = cx.characteristic();
    let symbol = |digits: &[S]| S::new(digits.iter().rev().fold(0, |sum, c| sum * p + c.get()));
    let words = system.kernel(cx);
    let words = words.rows().map(|row| row.chunks(basis.len()).map(symbol).collect::<Vec<_>>());
    check_span(code, Matrix::from_rows(n, words));
    assert_eq!(build::<S>(&code.spec).spec, code.spec);
}

pub fn subfield_specs() -> Vec<CodeSpec> {
    vec![
        over(2, hermitian(4, 57, None)),
        over(4, hermitian(4, 50, Some(61))),
        over(4, dual(hermitian(4, 20, None))),
        over(4, dual(hermitian(4, 17, Some(45)))),
        over(3, dual(hermitian(3, 9, None))),
        over(2, hermitian(2, 20, None)),
        over(2, hermitian(4, 3, None)),
        over(8, grs(64, 40, 33)),
        over(9, dual(grs(81, 30, 6))),
        over(4, improved(6, hermitian(4, 0, None))),
        over(4, local(4, cab(16, "y^5 = x", 11, None))),
        over(2, dual(ag(8, KLEIN, &[("[0,0]", 7)]))),
        over(4, on_every_place(3)),
        over(2, dual(on_every_place(1))),
    ]
}

#[test]
fn a_subfield_subcode_has_the_words_that_lie_in_the_subfield() {
    fn check<S: Symbol>(spec: &CodeSpec) {
        let whole = build::<S>(&spec.base().clone().derived(spec.is_dual(), None));
        let code = build::<S>(spec);
        assert_eq!(code.parameters.distance_bound, whole.parameters.distance_bound);
        check_subcode(&code, &whole.parity_check_matrix(&Work::unlimited()));
    }
    subfield_specs().iter().for_each(check::<u8>);
    for (order, subfield) in [(1024, 32), (1024, 2), (729, 27), (729, 9), (729, 3)] {
        check::<u16>(&over(subfield, grs(order, 24, 21)));
    }
}

/// Each row's entries are those of the one before, times the points.
fn power_rows<S: Symbol>(cx: Cx<S>, mut row: Vec<S>, points: &[S], count: usize) -> Matrix<S> {
    let mut rows = Matrix::zero(0, points.len());
    for _ in 0..count {
        rows.push_row(&row);
        cx.mul_slice(&mut row, points);
    }
    rows
}

#[test]
fn bch_words_have_their_roots_and_are_multiples_of_their_polynomial() {
    let work = Work::unlimited();
    for (order, alphabet, distance, n, first_root, bound) in [
        (16, 2, 5, 15, 1, 5),
        (16, 2, 4, 15, 1, 5),
        (16, 2, 1, 15, 1, 1),
        (32, 2, 8, 31, 1, 11),
        (256, 2, 9, 96, 1, 9),
        (16, 4, 5, 15, 1, 5),
        (27, 3, 4, 26, 0, 5),
        (81, 9, 7, 40, -3, 7),
        (13, 13, 5, 12, 2, 5),
    ] {
        let spec = bch(order, BchSize::DesignedDistance(distance), Some(n), Some(first_root));
        let code = build::<u8>(&over(alphabet, spec));
        let (cx, parameters) = (code.cx(&work), &code.parameters);
        assert_eq!([parameters.designed_distance, parameters.distance_bound], [distance, bound]);
        let falling = |base: u8| (0..n as u64).rev().map(|i| cx.pow(base, i)).collect::<Vec<_>>();
        let first = cx.pow(cx.primitive_element(), first_root.rem_euclid(order as i64 - 1) as u64);
        let points = falling(cx.primitive_element());
        check_subcode(&code, &power_rows(cx, falling(first), &points, distance - 1));

        // The encoder of long codes with many checks.
        let Some(subcode) = code.construction.subcode().filter(|_| distance > 1) else { continue };
        let polynomial = code.construction.generator_polynomial().unwrap();
        let [first, last] = [systematic::End::First, systematic::End::Last].map(|end| {
            systematic::Form::of_multiples(cx, &subcode.subfield, polynomial, n, end, 0)
        });
        assert_eq!(first.generator_matrix(cx), code.generator_matrix(&work));
        assert_eq!(last.parity_check_matrix(cx), code.parity_check_matrix(&work));
    }
}

#[test]
fn a_goppa_code_has_the_checks_of_its_polynomial_in_any_characteristic() {
    let work = Work::unlimited();
    for (order, alphabet, text, bound, is_for_patterson) in [
        (27, 3, "x^2 + x + 2", 3, false),
        (81, 3, "(x^2 + x + z)^2", 7, false),
        (16, 2, "x^4", 5, false),
        (32, 2, "x^3*(x + 1)^2", 7, false),
        (16, 2, "x^2 + x + z^3", 5, true),
        (64, 4, "x^3*(x + z)", 6, false),
        (16, 16, "x^9 + z", 10, false),
        (13, 13, "x^3 + 2", 4, false),
    ] {
        let code = build::<u8>(&over(alphabet, goppa(order, text, None)));
        let (cx, points) = (code.cx(&work), code.evaluation.ring().x_values());
        let terms = crate::algebra::text::parse_polynomial(text, &['x'], cx.field).unwrap();
        let add = |sum: Poly<u8>, &([i, ..], c): &([u32; 3], u32)| {
            sum.add(&cx, &Poly::monomial(c as u8, i as usize))
        };
        let g = terms.iter().fold(Poly::zero(), add);
        let scales = points.iter().map(|&point| cx.inv(g.evaluate(&cx, point))).collect();
        check_subcode(&code, &power_rows(cx, scales, points, g.len() - 1));
        assert_eq!(code.parameters.distance_bound, bound, "{text}");
        assert_eq!(code.construction.goppa_polynomial().is_some(), is_for_patterson, "{text}");
    }
    let wide = build::<u32>(&goppa(2_147_483_647, "x^2 - 1", Some(9)));
    assert_eq!(wide.evaluation.ring().x_values(), [0, 2, 3, 4, 5, 6, 7, 8, 9]);
}

#[test]
fn an_alternant_code_over_a_prime_field_has_the_lists_of_its_grs_code() {
    assert_eq!(build::<u8>(&alternant(13, 13, 2)).parameters.list_radius, johnson_radius(13, 1));
}

#[test]
fn what_changes_nothing_is_dropped_from_a_spec() {
    let by_distance = |distance, n| bch(64, BchSize::DesignedDistance(distance), n, None);
    let systematic = |spec| changed(spec, &|code| code.encoding = Encoding::Systematic);
    let of_dimension = |k, spec| changed(spec, &|code| (code.m, code.k) = (None, Some(k)));
    let plain = || hermitian(4, 30, None);
    for (given, normal) in [
        (local(4, plain()), plain()),
        (over(16, plain()), plain()),
        (over(16, systematic(plain())), systematic(plain())),
        (dual(systematic(plain())), dual(plain())),
        (over(2, systematic(plain())), over(2, plain())),
        (dual(of_dimension(25, plain())), dual(plain())),
        (local(3, of_dimension(21, plain())), local(3, plain())),
        (over(2, bch(64, BchSize::Errors(5), Some(63), Some(64))), by_distance(11, None)),
        (bch(64, BchSize::Dimension(18), None, None), by_distance(21, None)),
        (bch(64, BchSize::Dimension(1), None, None), by_distance(63, None)),
        (bch(64, BchSize::Dimension(28), Some(40), None), by_distance(5, Some(40))),
        (over(3, goppa(27, "2*x^2 + 2", None)), goppa(27, "x^2 + 1", None)),
    ] {
        assert_eq!(build::<u8>(&given).spec, normal);
        assert_eq!(build::<u8>(&normal).spec, normal);
    }
}

#[test]
fn impossible_codes_are_refused_at_the_field_at_fault() {
    let plain = || hermitian(4, 30, None);
    let other_modulus = OnePointSpec { m: Some(60), ..OnePointSpec::default() };
    let other_modulus =
        CodeSpec::Hermitian { q: 4, modulus: Some("25".into()), code: other_modulus };
    for (spec, pointer) in [
        (over(8, plain()), "/subfield"),
        (over(0, plain()), "/subfield"),
        (over(4, other_modulus), "/subfield"),
        (over(2, scattered::<u8>(grs(64, 20, 3), 20, &mut rng(1))), "/subfield"),
        (dual(local(4, plain())), "/dual"),
        (dual(improved(5, plain())), "/dual"),
        (dual(ag(8, KLEIN, &[("[0,0]", 40)])), "/dual"),
        (dual(ag(7, ELLIPTIC, &[(QUARTIC_PLACE, 4)])), "/dual"),
        (dual(ag(8, KLEIN, &[("[0,0]", 1), ("inf#0", -1)])), "/divisor"),
        (local(0, plain()), "/y_degree"),
        (improved(0, plain()), "/distance"),
        (improved(65, plain()), "/distance"),
        (changed(plain(), &|code| code.distance = Some(5)), "/distance"),
        (changed(local(1, plain()), &|code| (code.m, code.k) = (None, Some(17))), "/k"),
        (bch(16, BchSize::Dimension(8), None, None), "/k"),
        (bch(16, BchSize::Dimension(0), None, None), "/k"),
        (bch(16, BchSize::Dimension(16), None, None), "/k"),
        (bch(16, BchSize::Errors(8), None, None), "/t"),
        (bch(16, BchSize::Errors(2), Some(8), None), "/t"),
        (bch(16, BchSize::DesignedDistance(0), None, None), "/designed_distance"),
        (bch(16, BchSize::Errors(1), Some(16), None), "/n"),
    ] {
        let error = AnyCode::build(&spec, &Work::unlimited()).err().unwrap();
        let found = (error.kind, error.pointer.as_deref());
        assert_eq!(found, (ErrorKind::InvalidSpec, Some(pointer)), "{spec:?}");
    }
}
