//! What an algorithm is given, and what it gives back. It only proposes: [`super::Decoder`] checks.

use std::sync::Arc;

use super::Plan;
use super::erasure_system::ErasureSystem;
use crate::algebra::code::inputs::first_repeat;
use crate::algebra::code::{Code, Construction, EvaluationCode};
use crate::algebra::curve::Function;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, ErrorKind, Result};

/// A code with one set of erasures. Cloning is cheap.
#[derive(Clone)]
pub struct Task<'a, S> {
    pub code: &'a Code<S>,
    /// Rising.
    pub erasures: Arc<[usize]>,
    /// The code's `evaluation` without the erased positions.
    pub punctured: Arc<EvaluationCode<S>>,
    /// For erasures that the code survives, and its `evaluation` does not.
    pub(super) erasure_system: Option<Arc<ErasureSystem<'a, S>>>,
}

impl<'a, S: Symbol> Task<'a, S> {
    pub fn new(cx: Cx<S>, code: &'a Code<S>, erasures: &[usize]) -> Result<Self> {
        let n = code.parameters.n;
        let invalid = |i: usize, detail: String| {
            Err(Error::new(ErrorKind::InvalidErasures, detail).at(format!("/erasures/{i}")))
        };
        if let Some(i) = erasures.iter().position(|&position| position >= n) {
            return invalid(
                i,
                format!(
                    "erasure {} is outside the word; positions run from 0 to {}",
                    erasures[i],
                    n - 1
                ),
            );
        }
        if let Some((_, i)) = first_repeat(cx, erasures) {
            return invalid(i, format!("position {} is erased twice; list each once", erasures[i]));
        }
        let mut erasures = erasures.to_vec();
        erasures.sort_unstable();
        let (erasures, punctured) = (erasures.into(), code.evaluation.clone());
        let mut task = Self { code, erasures, punctured, erasure_system: None };
        // Where P∞ has a position, the shorter codes are the ones to puncture, and to ask.
        let has_pole = matches!(code.construction, Construction::PoleAmongPositions { .. });
        if !task.erasures.is_empty() && !has_pole {
            task.punctured = code.punctured(cx, &task.erasures);
        }
        let evaluation_survives = || match has_pole {
            true => !code.is_subcode(),
            false => task.punctured.dimension(cx) == code.evaluation.dimension(cx),
        };
        if task.erasures.len() >= code.parameters.distance_bound && !evaluation_survives() {
            let system = code.is_subcode().then(|| ErasureSystem::new(cx, code, &task.erasures));
            let system = system.flatten().ok_or_else(|| task.too_many_erasures())?;
            task.erasure_system = Some(Arc::new(system));
        }
        Ok(task)
    }

    pub(super) fn too_many_erasures(&self) -> Error {
        let (erased, parameters) = (self.erasures.len(), &self.code.parameters);
        let detail = format!(
            "with these {erased} erasures, the other {} positions no longer fix the message; any {} can be erased",
            parameters.n - erased,
            parameters.distance_bound - 1
        );
        Error::new(ErrorKind::TooManyErasures, detail).at("/erasures")
    }

    /// Whether this is a subcode with more erasures than the code that decoders work on can fill.
    pub fn outlasts_enclosing_code(&self) -> bool {
        self.erasure_system.is_some()
    }

    /// The positions that are not erased.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        let mut erased = self.erasures.iter().peekable();
        (0..self.code.parameters.n).filter(move |position| erased.next_if_eq(&position).is_none())
    }

    /// ⌊(distance bound − 1 − erasures)/2⌋, at least 0: the default radius.
    pub fn unique_radius(&self) -> usize {
        (self.code.parameters.distance_bound - 1).saturating_sub(self.erasures.len()) / 2
    }

    /// Makes a proposer of an algorithm that works on `punctured`, a word at a time. It is given
    /// the values at the places, multipliers divided out, and returns functions of twist 1.
    pub fn by_functions(
        &self,
        find: impl Fn(Cx<S>, &[S]) -> Vec<Function<S>> + Send + Sync + 'a,
    ) -> Box<dyn Proposer<S> + 'a> {
        Box::new(ByFunctions { task: self.clone(), find })
    }
}

/// One way to decode, for the planner to weigh. Making it must be cheap: precomputation belongs in `start`.
pub struct Offer<'a, S> {
    pub plan: Plan,
    pub start: Start<'a, S>,
}

pub type Start<'a, S> = Box<dyn FnOnce(Cx<S>) -> Box<dyn Proposer<S> + 'a> + 'a>;

pub trait Proposer<S: Symbol>: Send + Sync {
    /// `words` are whole words of the code, with 0 at the erased positions.
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>);

    /// How many words it would like at once.
    fn batch(&self) -> usize {
        1
    }
}

/// Words that may be codewords near the received ones, in any order and perhaps repeated.
#[derive(Default)]
pub struct Proposals<S> {
    /// The index of the received word that each is for.
    pub owners: Vec<u32>,
    /// End to end.
    pub codewords: Vec<S>,
}

impl<S: Symbol> Proposals<S> {
    pub fn push(&mut self, word: usize, codeword: &[S]) {
        self.owners.push(word as u32);
        self.codewords.extend_from_slice(codeword);
    }

    /// Adds what another proposer finds for one `received` word, whose index is `word`.
    pub fn ask(&mut self, cx: Cx<S>, proposer: &dyn Proposer<S>, word: usize, received: &[S]) {
        let before = self.owners.len();
        proposer.propose(cx, received, self);
        self.owners[before..].fill(word as u32);
    }

    /// Each codeword, after the index of its word.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &[S])> {
        let n = self.codewords.len().checked_div(self.owners.len()).unwrap_or(1);
        self.owners.iter().map(|&owner| owner as usize).zip(self.codewords.chunks_exact(n))
    }
}

struct ByFunctions<'a, S, F> {
    task: Task<'a, S>,
    find: F,
}

impl<S: Symbol, F: Fn(Cx<S>, &[S]) -> Vec<Function<S>> + Send + Sync> Proposer<S>
    for ByFunctions<'_, S, F>
{
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let whole = &self.task.code.evaluation;
        for (i, word) in words.chunks_exact(whole.n()).enumerate() {
            cx.check();
            let word: Vec<S> = self.task.kept().map(|position| word[position]).collect();
            for f in (self.find)(cx, &self.task.punctured.values_of(cx, &word)) {
                proposals.push(i, &whole.word_of(cx, &f));
            }
        }
    }
}
