//! From one trial's reduced basis to the next, by generators: the micro-steps of Nielsen's
//! Algorithm 5.

use crate::algebra::Cx;
use crate::algebra::curve::{Function, Twist, basis_function};
use crate::algebra::decode::Task;
use crate::algebra::decode::guruswami_sudan::{
    Interpolation, Layer, Triples, generators, multiples, times_linear, weights,
};
use crate::algebra::decode::multiplicities::uniform_vanishing_basis;
use crate::algebra::decode::parameters::Parameters;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Reducer, Row, reduce};
use crate::algebra::poly::Poly;

/// The reduced basis for one word, as its parameters rise.
pub struct MicroSteps<'r, 'a, S> {
    task: &'r Task<'a, S>,
    interpolant: Function<S>,
    multiplicity: usize,
    /// (z − R)^s
    power: Row<S>,
    /// Of Q₀. It rises with s, and starts low enough to end at 0, where the parameters were counted.
    twist: Twist,
    rows: Vec<Row<S>>,
}

impl<'r, 'a, S: Symbol> MicroSteps<'r, 'a, S> {
    /// Starts at ℓ = 1.
    pub fn new(
        cx: Cx<S>,
        task: &'r Task<'a, S>,
        values: &[S],
        multiplicity: usize,
        last: Parameters,
    ) -> Self {
        let (code, ring) = (&*task.punctured, task.punctured.ring());
        let interpolant = code.least_interpolant(cx, values);
        let next = |power: Row<S>, t| times_linear(cx, ring, (&power, t), &interpolant);
        let power = (0..multiplicity as Twist).fold(basis_function(ring.rank(), 0), next);
        let twist = multiplicity as Twist - last.multiplicity as Twist;
        let rows = generators(
            cx,
            code,
            Triples::of_layers(&[Layer { values: values.to_vec(), multiplicity }]),
            1,
            twist,
        );
        Self { task, interpolant, multiplicity, power, twist, rows }
    }

    /// Takes one step, of Nielsen's type II if s rises and else of type I, and gives the least Q.
    pub fn advance(
        &mut self,
        cx: Cx<S>,
        to: Parameters,
        reducer: Reducer,
    ) -> Option<Interpolation<S>> {
        let (code, list_size) = (&*self.task.punctured, to.list_size);
        let (ring, rank) = (code.ring(), code.ring().rank());
        if to.multiplicity > self.multiplicity {
            let lift = |row: &[Poly<S>], top| times_linear(cx, ring, (row, top), &self.interpolant);
            let lifted = self.rows.iter().map(|row| lift(row, self.twist));
            let vanishing = uniform_vanishing_basis(cx, code, self.twist + 1, to.multiplicity);
            self.rows = vanishing.iter().cloned().chain(lifted).collect();
            self.power = lift(&self.power, self.multiplicity as Twist);
            (self.multiplicity, self.twist) = (to.multiplicity, self.twist + 1);
        } else if list_size > 1 {
            let shifted =
                [&vec![Poly::zero(); (list_size - self.multiplicity) * rank][..], &self.power]
                    .concat();
            let top = list_size as Twist;
            self.rows.extend(multiples(cx, code, (&shifted, top), self.twist - top, 0));
        }
        self.rows.iter_mut().for_each(|row| row.resize((list_size + 1) * rank, Poly::zero()));
        let weights = weights(cx, self.task, list_size, self.twist);
        self.rows = reduce(cx, std::mem::take(&mut self.rows), &weights, reducer);
        let q = self.rows.iter().min_by_key(|row| weights.leading(row))?.clone();
        Some(Interpolation { q, twist: self.twist, offset: None })
    }
}
