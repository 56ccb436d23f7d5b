//! Lee, Bras-Amorós and O'Sullivan, "Unique Decoding of General AG Codes", in the paper's notation
//! and with no shortcut. It is the oracle that the fast routes are tested against.
//!
//! The polynomials A·z + B, with A of twist 0 and B of twist 1, that vanish where z takes the
//! received values form a module over F[x]. The decoder keeps a Gröbner basis of it for the order in
//! which z weighs s, and lowers s one at a time. Where L(G) has a function φ of order s, a vote gives
//! the message's coefficient w of φ, and z + w·φ takes the place of z.
//!
//! | paper | here |
//! | --- | --- |
//! | γ | the ring's rank |
//! | yᵢ, of order aᵢ | the basis of twist 0 |
//! | ȳᵢ, of order bᵢ | the basis of twist 1 |
//! | ηᵢ | the basis of the functions that vanish at every place |
//! | hᵥ | a function with the received values |

use std::collections::BTreeMap;

use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Function, basis_function, leading_order};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// A·z + B
#[derive(Clone)]
struct Element<S> {
    a: Function<S>,
    b: Function<S>,
}

impl<S: Symbol> Element<S> {
    /// x^exponent·self
    fn shifted(&self, exponent: usize) -> Self {
        let shifted = |f: &Function<S>| f.iter().map(|entry| entry.shifted(exponent)).collect();
        Self { a: shifted(&self.a), b: shifted(&self.b) }
    }

    /// self += c·other
    fn add_multiple(&mut self, cx: Cx<S>, c: S, other: &Self) {
        add_multiple(cx, &mut self.a, c, &other.a);
        add_multiple(cx, &mut self.b, c, &other.b);
    }
}

fn add_multiple<S: Symbol>(cx: Cx<S>, f: &mut [Poly<S>], c: S, other: &[Poly<S>]) {
    f.iter_mut().zip(other).for_each(|(entry, other)| entry.add_term_multiple(&cx, c, 0, other));
}

/// What the pairing step finds for fᵢ.
struct Pairing {
    /// i′ and kᵢ: x^kᵢ·ȳ_i′ weighs as much as fᵢ's leading term. A negative kᵢ means that no term does.
    partner: usize,
    k: i64,
    /// cᵢ: by how many powers of x the leading term of g_i′ lies above that one.
    c: i64,
}

/// The function of L(G) that the votes give. If a codeword lies within half the order bound of
/// `values`, it is that one's. Otherwise it may be any.
pub fn decode<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>, values: &[S]) -> Function<S> {
    let (ring, message_lengths) = (code.ring(), code.message_lengths(cx));
    let (rank, a, b) = (ring.rank(), ring.orders(cx, 0), ring.orders(cx, 1));
    let (zero, gamma) = (vec![Poly::zero(); rank], rank as i64);
    let times = |f: &[Poly<S>], other: &[Poly<S>]| ring.multiply(cx, (f, 0), (other, 1));
    // The j and k for which x^k·ȳⱼ has this order.
    let term_of_order = |order: i64| {
        let j = b.iter().position(|b| (order - b) % gamma == 0).expect("every class");
        (j, (order - b[j]) / gamma)
    };

    // Initialisation: fᵢ = yᵢ·(z − hᵥ), which leads in yᵢ·z, and gᵢ = ηᵢ, which leads in ȳᵢ.
    let h = ring.interpolate(cx, values, 1);
    let minus_h: Function<S> = h.iter().map(|entry| entry.neg(&cx)).collect();
    let ys = (0..rank).map(|i| basis_function(rank, i));
    let mut f: Vec<_> = ys.map(|y| Element { b: times(&y, &minus_h), a: y }).collect();
    let mut etas = code.vanishing(cx).rows(cx);
    etas.sort_by_key(|eta| leading_order(eta, &b).map(|(_, i)| i));
    let mut g: Vec<_> = etas.into_iter().map(|eta| Element { a: zero.clone(), b: eta }).collect();

    let highest = leading_order(&h, &b).map_or(0, |(order, _)| order.max(0));
    let lowest = b.iter().copied().fold(0, i64::min);
    let mut message = zero.clone();
    for s in (lowest..=highest).rev() {
        // Pairing.
        let degree = |entry: &Poly<S>| entry.degree().expect("a leading term") as i64;
        let pair = |i: usize| {
            let (partner, k) = term_of_order(gamma * degree(&f[i].a[i]) + a[i] + s);
            Pairing { partner, k, c: degree(&g[partner].b[partner]) - k }
        };
        let pairings: Vec<Pairing> = (0..rank).map(pair).collect();
        // The term of B that will outweigh fᵢ's leading one once z weighs s − 1.
        let rival = |f: &Element<S>, &Pairing { partner, k, .. }: &Pairing| {
            usize::try_from(k).map_or(S::ZERO, |k| f.b[partner].coefficient(k))
        };

        // Voting, if a message has a term of order s. Otherwise w = 0, which substitutes nothing.
        let (j, k) = term_of_order(s);
        if (0..message_lengths[j] as i64).contains(&k) {
            let mut phi = zero.clone();
            phi[j] = Poly::monomial(S::ONE, k as usize);
            let mut votes = BTreeMap::new();
            for (f, pairing) in f.iter().zip(&pairings) {
                // wᵢ is the w that would cancel the rival term.
                let mu = times(&f.a, &phi)[pairing.partner].lead();
                let w_i = cx.neg(cx.div(rival(f, pairing), mu));
                *votes.entry(w_i).or_insert(0) += pairing.c.max(0);
            }
            let (w, _) = votes.into_iter().max_by_key(|&(_, weight)| weight).expect("a vote");
            add_multiple(cx, &mut message, w, &phi);
            for element in f.iter_mut().chain(&mut g) {
                add_multiple(cx, &mut element.b, w, &times(&element.a, &phi));
            }
        }

        // Rebasing. After the substitution the rival term is μᵢ·(w − wᵢ), and g_i′ cancels it.
        for (f, pairing) in f.iter_mut().zip(&pairings) {
            let (rival, g) = (rival(f, pairing), &mut g[pairing.partner]);
            if rival.is_zero() {
                continue;
            }
            let nu = g.b[pairing.partner].lead();
            let factor = cx.neg(cx.div(rival, nu));
            if pairing.c > 0 {
                let mut raised = f.shifted(pairing.c as usize);
                raised.add_multiple(cx, factor, g);
                *g = std::mem::replace(f, raised);
            } else {
                f.add_multiple(cx, factor, &g.shifted(-pairing.c as usize));
            }
        }
    }
    message
}
