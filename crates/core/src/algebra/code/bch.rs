//! The family `bch`: the words of a cyclic Reed–Solomon code that lie in a subfield. With each root
//! they have its conjugates too, so the dimension follows from a count of exponents.

use super::alphabet::Subfield;
use super::family::Member;
use super::reed_solomon::Cyclic;
use super::spec::{BchSize, BchSpec, CodeSpec, FieldSpec};
use super::subfield::Defining;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Error, Result};

/// The roots that the first few consecutive ones bring with them.
struct Conjugates {
    /// How many there are, given 0, 1, 2, ... consecutive ones, for as long as that is below n.
    counts: Vec<u32>,
    /// Their exponents, as they appear. Empty without a proper subfield.
    exponents: Vec<u64>,
}

impl Conjugates {
    fn new<S: Symbol>(cx: Cx<S>, cyclic: &Cyclic<S>, subfield: Option<&Subfield<S>>) -> Self {
        let Cyclic { n, order, first_root, .. } = *cyclic;
        let Some(subfield) = subfield else {
            let _room = cx.reserve::<u32>(n, "the code's roots");
            return Self { counts: (0..n as u32).collect(), exponents: Vec::new() };
        };
        let (mut counts, mut exponents) = (Vec::new(), Vec::new());
        let mut is_root = vec![false; order as usize];
        while exponents.len() < n {
            let mut exponent = (first_root as u64 + counts.len() as u64) % order;
            counts.push(exponents.len() as u32);
            while !std::mem::replace(&mut is_root[exponent as usize], true) {
                exponents.push(exponent);
                exponent = exponent * subfield.field.order() % order;
            }
        }
        Self { counts, exponents }
    }

    /// The most consecutive roots that bring no more than this many.
    fn longest_run(&self, count: usize) -> usize {
        self.counts.partition_point(|&others| others as usize <= count) - 1
    }

    /// The designed distance that a spec's size stands for.
    fn designed_distance(&self, size: BchSize, n: usize) -> Result<usize> {
        let most = self.counts.len();
        let beyond = |name: &str, given: usize, [least, most]: [usize; 2]| {
            let detail = format!(
                "`{name}` is {given}, and a code of length {n} with these roots allows {least} to {most}"
            );
            Err(Error::invalid_spec(format!("/{name}"), detail))
        };
        match size {
            BchSize::Errors(t) if t <= (most - 1) / 2 => Ok(2 * t + 1),
            BchSize::Errors(t) => beyond("t", t, [0, (most - 1) / 2]),
            BchSize::DesignedDistance(distance @ 1..) if distance <= most => Ok(distance),
            BchSize::DesignedDistance(distance) => beyond("designed_distance", distance, [1, most]),
            BchSize::Dimension(k) if k > n => {
                beyond("k", k, [n - self.counts[most - 1] as usize, n])
            }
            BchSize::Dimension(k) => {
                let roots = self.longest_run(n - k);
                if self.counts[roots] as usize == n - k {
                    return Ok(roots + 1);
                }
                let nearest = self.counts[roots..].iter().take(2).rev();
                let nearest: Vec<_> =
                    nearest.map(|&count| (n - count as usize).to_string()).collect();
                let detail = format!(
                    "no BCH code of length {n} with these roots has dimension {k}; try {}",
                    nearest.join(" or ")
                );
                Err(Error::invalid_spec("/k", detail))
            }
        }
    }
}

pub(super) fn build<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    spec: &BchSpec,
    subfield: Option<&Subfield<S>>,
) -> Result<Member<S>> {
    let cyclic = Cyclic::new(cx, spec.n, spec.generator, spec.first_root)?;
    let (n, conjugates) = (cyclic.n, Conjugates::new(cx, &cyclic, subfield));
    let distance = conjugates.designed_distance(spec.size, n)?;
    let checks = conjugates.counts[distance - 1] as usize;
    let polynomial = subfield.map(|subfield| {
        let root = |&exponent: &u64| cx.pow(cyclic.generator, exponent);
        let roots: Vec<S> = conjugates.exponents[..checks].iter().map(root).collect();
        let mut coefficients = Poly::from_roots(cx, &roots).into_vec();
        subfield.to_symbols(&mut coefficients);
        Defining::Bch(Poly::new(coefficients))
    });
    let (first_root, generator) = cyclic.normalised(cx);
    let normalised = BchSpec {
        field,
        size: BchSize::DesignedDistance(distance),
        n: (n as u64 != cyclic.order).then_some(n),
        first_root,
        generator,
    };
    // Where conjugates carry the run of roots further, decoders have those checks too (Bose's distance).
    let monomials = cyclic.encoder(cx, n - conjugates.longest_run(checks));
    Ok(Member { polynomial, ..Member::new(CodeSpec::Bch(normalised), monomials) })
}
