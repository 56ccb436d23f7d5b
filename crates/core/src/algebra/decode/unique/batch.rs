//! Majority voting on many words of a short code, where the set-up and the final division would cost
//! more than the steps between them. Both are linear maps, so they are tabulated once for all the
//! words. A word that this leaves undecoded, as it needs a vote, goes to the general decoder.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::pairs::{Pairs, Rows, fill_window};
use super::voting::Voting;
use crate::algebra::curve::basis_function;
use crate::algebra::decode::{Proposals, Proposer, Task, hamming_distance};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Lazy};

/// The most bytes of the largest table: it must stay in the second-level cache.
const TABLE_BYTES: usize = 256 << 10;

pub(super) struct Batch<'a, S> {
    task: Task<'a, S>,
    voting: Arc<Voting>,
    general: Box<dyn Proposer<S> + 'a>,
    /// The words so far, which tell whether the tables are worth building.
    seen: AtomicUsize,
    tables: Lazy<Tables<S>>,
}

/// Functions are held as windows, by falling order, down to the least order of L(G).
struct Tables<S> {
    /// The generators of the word 0, from the highest level that any word has.
    generators: Rows<S>,
    /// From a word to its locators' B.
    syndromes: Matrix<S>,
    /// For each class of twist 0, its products with the basis of twist 1, each after as many zeros.
    products: Vec<S>,
    /// For each level from 0 down, the basis function of its class if a message has that order.
    classes: Vec<Option<usize>>,
    /// From a function of L(G) to its codeword.
    codewords: Matrix<S>,
}

impl<'a, S: Symbol> Batch<'a, S> {
    /// Whether the code is short enough.
    pub fn suits(task: &Task<S>) -> bool {
        let (n, ring) = (task.code.parameters.n, task.punctured.ring());
        let window = n + 2 * ring.genus();
        ring.divisor_degree() < n
            && (n * window).saturating_mul(ring.rank() * size_of::<S>()) <= TABLE_BYTES
    }

    pub fn around(
        general: Box<dyn Proposer<S> + 'a>,
        task: Task<'a, S>,
        voting: Arc<Voting>,
    ) -> Box<dyn Proposer<S> + 'a> {
        Box::new(Self { task, voting, general, seen: AtomicUsize::new(0), tables: Lazy::default() })
    }

    fn tabulate(&self, cx: Cx<S>) -> Tables<S> {
        let (whole, code, voting) =
            (&self.task.code.evaluation, &*self.task.punctured, &self.voting);
        let (ring, orders) = (code.ring(), &voting.orders);
        let rank = ring.rank();
        let independent = orders.b.iter().zip(code.vanishing(cx).degrees());
        let top = independent
            .map(|(order, &degree)| order + rank as i64 * (degree as i64 - 1))
            .fold(0, i64::max);
        let bottom = orders.b.iter().copied().fold(0, i64::min);
        let generators_of = |word: &[S]| {
            let interpolant = code.least_interpolant(cx, &code.values_of(cx, word));
            voting.generators(cx, code, &interpolant, [top, bottom])
        };
        let generators = generators_of(&vec![S::ZERO; code.n()]);
        let mut syndromes = Matrix::zero(whole.n(), rank * generators.b[0].len());
        for (position, unit) in self.task.kept().zip(Matrix::identity(code.n()).rows()) {
            syndromes.row_mut(position).copy_from_slice(&generators_of(unit).b[..rank].concat());
        }

        let len = (1 - bottom) as usize;
        let mut products = vec![S::ZERO; 2 * rank * rank * len];
        for (i, order) in orders.a.iter().enumerate() {
            let windows =
                products[*order as usize % rank * 2 * rank * len..].chunks_exact_mut(2 * len);
            let multiples = ring.basis_multiples(cx, (&basis_function(rank, i), 0), 1);
            for ((window, multiple), other) in windows.zip(multiples).zip(&orders.b) {
                fill_window(&mut window[len..], &multiple, &orders.b, order + other);
            }
        }
        let monomials: Vec<_> = (bottom..=0).rev().map(|level| voting.monomial(level)).collect();
        let codeword = |&(class, exponent): &(usize, usize)| {
            let mut f = vec![Poly::zero(); rank];
            f[class] = Poly::monomial(S::ONE, exponent);
            whole.elements_of(&whole.word_of(cx, &f)).into_owned()
        };
        let codewords =
            monomials.iter().map(|monomial| monomial.as_ref().map_or(Vec::new(), codeword));
        let codewords = Matrix::from_rows(whole.n(), codewords);
        let classes = monomials.iter().map(|monomial| monomial.map(|(class, _)| class)).collect();
        Tables { generators, syndromes, products, classes, codewords }
    }
}

impl<S: Symbol> Tables<S> {
    /// B / A for the least locator at level 0.
    fn quotient(&self, cx: Cx<S>, generators: &Rows<S>, quotient: &mut [S]) {
        let (rank, len) = (generators.tops.len() / 2, quotient.len());
        let mut pairs = Pairs::new(cx, generators, 1);
        pairs.descend(cx, generators.level as usize);
        let (order, a, b) = pairs.least();
        let by_class = (0..rank).rev().cycle().skip(rank - 1 - order as usize % rank);
        let (a, width) = (&a[..a.len().min(len)], (2 * rank - 1) * len);
        let offsets: Vec<usize> = (0..a.len())
            .zip(by_class)
            .map(|(delay, class)| (2 * class * rank + 1) * len - delay)
            .collect();
        let mut multiples = vec![S::ZERO; width];
        cx.combine(&mut multiples, width, a, &self.products, &offsets);
        // `multiples` now holds A times each basis function of twist 1. The rest is long division.
        quotient.copy_from_slice(b);
        for (i, class) in self.classes.iter().enumerate() {
            let Some(class) = class else { continue };
            let multiple = &multiples[2 * class * len..][..len - i];
            let c = cx.div(quotient[i], multiple[0]);
            cx.add_scaled(&mut quotient[i..], cx.neg(c), multiple);
            quotient[i] = c;
        }
    }
}

impl<S: Symbol> Proposer<S> for Batch<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let (n, whole) = (self.task.code.parameters.n, &self.task.code.evaluation);
        let count = words.len() / n;
        // The tables cost about as much as n / 2 words.
        if 2 * (self.seen.fetch_add(count, Ordering::Relaxed) + count) < n {
            return self.general.propose(cx, words, proposals);
        }
        let tables = self.tables.get_or_build(cx, |cx| self.tabulate(cx));
        let (mut generators, mut quotient) =
            (tables.generators.clone(), vec![S::ZERO; tables.classes.len()]);
        let _room = cx.reserve::<S>(count * tables.syndromes.width(), "a batch of words");
        let syndromes =
            Matrix::new(count, n, whole.elements_of(words).into_owned()).mul(cx, &tables.syndromes);
        for (i, (word, syndromes)) in words.chunks_exact(n).zip(syndromes.rows()).enumerate() {
            let windows = syndromes.chunks_exact(generators.b[0].len());
            generators.b.iter_mut().zip(windows).for_each(|(b, window)| b.copy_from_slice(window));
            tables.quotient(cx, &generators, &mut quotient);
            let mut codeword = tables.codewords.apply(&cx, &quotient);
            whole.to_symbols(&mut codeword);
            let erased = self
                .task
                .erasures
                .iter()
                .filter(|&&position| !codeword[position].is_zero())
                .count();
            if hamming_distance(&codeword, word) - erased <= self.voting.radius {
                proposals.push(i, &codeword);
            } else {
                proposals.ask(cx, &*self.general, i, word);
            }
        }
    }

    fn batch(&self) -> usize {
        256
    }
}
