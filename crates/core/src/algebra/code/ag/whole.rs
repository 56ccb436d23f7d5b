//! An `ag` code from its evaluation code or its systematic form.

use std::sync::Arc;

use crate::algebra::Cx;
use crate::algebra::code::context::{Checks, Code, Construction};
use crate::algebra::code::evaluation::EvaluationCode;
use crate::algebra::code::parameters::Parameters;
use crate::algebra::code::spec::CodeSpec;
use crate::algebra::code::systematic::{End, Form, Systematic};
use crate::algebra::curve::Place;
use crate::algebra::field::Symbol;

/// The whole of an evaluation code, unless it is zero, and the form that it encodes by.
pub(super) fn code_of<S: Symbol>(
    cx: Cx<S>,
    spec: &CodeSpec,
    evaluation: EvaluationCode<S>,
    places: Vec<Place<S>>,
) -> Option<(Code<S>, Arc<Form<S>>)> {
    if evaluation.dimension(cx) == 0 {
        return None;
    }
    let (m, evaluation) = (Some(evaluation.ring().divisor_degree()), Arc::new(evaluation));
    let parameters = Parameters { m, ..Parameters::of(cx, &evaluation) };
    let form = Arc::new(Form::of_evaluation(cx, &evaluation, End::First));
    let construction = Construction::DivisorEvaluation { places };
    Some((systematic(cx, spec, parameters, evaluation, construction, form.clone()), form))
}

pub(super) fn systematic<S: Symbol>(
    cx: Cx<S>,
    spec: &CodeSpec,
    parameters: Parameters,
    evaluation: Arc<EvaluationCode<S>>,
    construction: Construction<S>,
    form: Arc<Form<S>>,
) -> Code<S> {
    Code {
        spec: spec.clone(),
        field: cx.field.clone(),
        parameters,
        evaluation,
        construction,
        encoder: Arc::new(Systematic::from_form(form)),
        checks: Checks::default(),
    }
}
