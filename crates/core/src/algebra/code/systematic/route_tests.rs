//! Each way to a systematic form against row reduction, whichever the cost model would choose.

use std::sync::Arc;

use super::choice::{by_elimination, by_interpolation};
use super::costs::Costs;
use super::{End, Form};
use crate::algebra::code::tests::{
    ag, assorted_codes, build, cab, hermitian, random_words, scattered,
};
use crate::algebra::code::{Code, CodeSpec, Construction, EncodingMethod, EvaluationCode};
use crate::algebra::curve::{basis_function, multiples_within};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;
use crate::algebra::testing::{random_positions, rng};
use crate::algebra::{Cx, Work};

const HERMITIAN: &str = "y^4 + y = x^5";
const ELLIPTIC: &str = "y^2 = x^3 + 3";

/// The words of the monomials of L(G), which may be dependent.
fn spanning_rows<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    word_of: &dyn Fn(&[Poly<S>]) -> Vec<S>,
) -> Matrix<S> {
    let (rank, mut rows) = (code.ring().rank(), Vec::new());
    for (j, order) in code.ring().orders(cx, 1).into_iter().enumerate() {
        for power in 0..multiples_within(order, 0, rank) {
            let mut f = basis_function(rank, j);
            f[j] = Poly::monomial(S::ONE, power);
            rows.push(word_of(&f));
        }
    }
    Matrix::from_rows(rows[0].len(), &rows)
}

fn check_routes<S: Symbol>(cx: Cx<S>, code: &Arc<EvaluationCode<S>>, spec: &CodeSpec) {
    let rows = spanning_rows(cx, code, &|f| code.word_of(cx, f));
    for end in [End::First, End::Last] {
        let (expected, costs) =
            (Form::from_generator(cx, rows.clone(), end), Costs::of_interpolation(cx, code, end));
        let forms = [
            by_elimination(cx, code, end, &Costs { generators: 0.0, ..costs }),
            by_elimination(cx, code, end, &Costs { generators: f64::INFINITY, ..costs }),
            by_interpolation(cx, code, end, costs),
        ];
        for (route, form) in forms.iter().enumerate() {
            assert_eq!(form.information(), expected.information(), "{route}, {end:?}, {spec:?}");
            for count in [1, 17] {
                let messages = cx.random_vector(count * form.information().len(), &mut rng(1));
                let [found, expected] = [form, &expected].map(|form| form.parities(cx, &messages));
                assert_eq!(found, expected, "{route}, {end:?}, {count} words, {spec:?}");
            }
        }
    }
}

#[test]
fn every_route_gives_the_form_of_row_reduction() {
    let (work, rng) = (Work::unlimited(), &mut rng(1));
    let specs = [
        hermitian(4, 20, Some(63)),
        hermitian(4, 70, Some(63)),
        hermitian(4, 200, Some(61)),
        // Far shorter than the genus.
        hermitian(16, 40, Some(21)),
        scattered::<u8>(hermitian(16, 70, None), 19, rng),
        // The information set has far fewer fibres than the code, and then far more points.
        scattered::<u8>(cab(251, "y^3 + x*y = x^4 + 1", 60, None), 150, rng),
        ag(16, HERMITIAN, &[("inf", 40), ("[0,0]", -2)]),
        ag(16, HERMITIAN, &[("[1,2]", 70), ("[0,1]", -9), ("inf", 3)]),
        ag(16, HERMITIAN, &[("[0,0]", 1)]),
        ag(8, "x^3*y + y^3 + x", &[("[0,0]", 14), ("inf#0", -3)]),
        ag(11, "y^2 = x^2*(x^3 + x + 1)", &[("[0,0]#0", 3), ("[0,0]#1", 2)]),
        ag(31, "y^2 = x^6 + x + 1", &[("inf#1", 13), ("[0,30]", 2)]),
        ag(7, ELLIPTIC, &[("(x^2 + 1, y^2 + x - 3)", 2), ("inf", -1)]),
        ag(7, "x*y = 1", &[("(x^2 + 1)", 1), ("[1,1]", 1)]),
    ];
    for code in specs.iter().map(build).chain(assorted_codes()) {
        let (cx, n) = (code.cx(&work), code.parameters.n);
        check_routes(cx, &code.evaluation, &code.spec);
        let mut kept = random_positions(n, n - n / 8, rng);
        kept.sort_by_cached_key(|_| cx.random(rng));
        check_routes(cx, &Arc::new(code.evaluation.punctured(&kept)), &code.spec);
    }
}

#[test]
fn the_position_of_the_pole_may_stand_anywhere() {
    let work = Work::unlimited();
    let cases = [0, 1, 3, 6, 7, 9].map(|m| ag(7, ELLIPTIC, &[("(x)", m)]));
    // This divisor is equivalent to P∞, so every codeword is 0 there.
    let others = [ag(7, ELLIPTIC, &[("(x^3 + 2, y - 1)", 1), ("(x)", -1)])];
    for mut spec in cases.into_iter().chain(others) {
        let places = build::<u8>(&spec).construction.places().unwrap().to_vec();
        for turn in 0..places.len() {
            let mut labels: Vec<String> = places.iter().map(ToString::to_string).collect();
            labels.rotate_right(turn);
            if let CodeSpec::Ag(spec) = &mut spec {
                spec.places = Some(labels);
            }
            let code = build::<u8>(&spec);
            assert!(matches!(code.construction, Construction::PoleAmongPositions { .. }));
            let cx = code.cx(&work);
            let rows = spanning_rows(cx, &code.evaluation, &|f| code.word_of(cx, f));
            super::tests::check_span(&code, rows);
        }
    }
}

fn form_bytes<S: Symbol>(code: &Code<S>) -> usize {
    code.encoder.parts().iter().map(|part| part.1).sum()
}

#[test]
fn a_table_is_built_only_once_enough_words_have_come() {
    let spec = ag(521, ELLIPTIC, &[("inf", 260)]);
    let (code, work) = (build::<u16>(&spec), Work::unlimited());
    let (cx, n, k) = (code.cx(&work), code.parameters.n, code.parameters.k);
    // Fixed costs, so that the choice is the same on every processor.
    let measured = Costs::of_interpolation(cx, &code.evaluation, End::First);
    let costs = Costs { generators: 100.0, table_word: 1.0, word: 11.0, ..measured };
    let form = by_interpolation(cx, &code.evaluation, End::First, costs);
    let (messages, expected) = random_words(&code, 6, &mut rng(2));
    let code = Code { encoder: Arc::new(super::Systematic::from_form(form)), ..code };
    for (method, has_table) in [(EncodingMethod::Bivariate, false), (EncodingMethod::Matrix, true)]
    {
        let mut words = vec![0; 6 * n];
        assert_eq!(code.encode(&messages, &mut words, None, &work).unwrap(), method);
        assert_eq!(words, expected);
        assert_eq!(form_bytes(&code) > 2 * k * (n - k), has_table);
    }
}

#[test]
fn long_codes_off_the_grid_keep_no_matrix() {
    let spec = ag(256, "y^16 + y = x^17", &[("inf", 2100), ("[0,0]", -2)]);
    let (code, work) = (build::<u8>(&spec), Work::unlimited());
    let cx = code.cx(&work);
    let lengths = code.evaluation.message_lengths(cx);
    let f: Vec<_> =
        lengths.iter().map(|&len| Poly::new(cx.random_vector(len, &mut rng(len as u64)))).collect();
    let (mut word, mut message) = (code.word_of(cx, &f), vec![0; code.parameters.k]);
    assert_eq!(code.unencode(&word, &mut message, &work).unwrap(), [true]);
    assert!(code.syndrome(&word, &work).iter().all(|&symbol| symbol == 0));
    word[4000] ^= 1;
    assert_eq!(code.unencode(&word, &mut message, &work).unwrap(), [false]);
    let bytes: usize = code.context_parts().iter().map(|part| part.1).sum();
    assert!(bytes < 200 * code.parameters.n, "{:?}", code.context_parts());
}
