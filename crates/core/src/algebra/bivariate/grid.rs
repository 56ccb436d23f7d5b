//! Bivariate evaluation and interpolation as two univariate passes: Beelen, Rosenkilde and
//! Solomatov, "Fast Encoding of AG Codes over C_ab Curves", Algorithms 1 to 3.
//!
//! The in-place methods work on *slots*, each a row of lanes. The coefficient of xⁱyʲ is in slot
//! i·height + j, so the pass in x has all the powers of y in its lanes, even for one polynomial.

use std::ops::Range;

use super::cosets::Cosets;
use super::strips::StripTransform;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::transform::Subspace;
use crate::algebra::poly::{Domain, Poly, padded_rows};

/// One polynomial of so few powers of y is evaluated on a fibre sooner than a kernel is set up.
const SCALAR_ROW: usize = 8;

pub struct Grid<S> {
    /// The distinct values of x.
    xs: Domain<S>,
    height: usize,
    fibres: Fibres<S>,
    slot_of: Vec<u32>,
    /// For [`StripTransform`]: each point's place by rising x and then y, if they have another order.
    ranks: Option<Vec<u32>>,
    bytes: usize,
}

/// The points above each x.
enum Fibres<S> {
    /// The height is 1, so there is no pass in y.
    Flat,
    /// Each lies in a coset of one subgroup, of `height` elements: the pass in y is one transform.
    Cosets(Box<Cosets<S>>),
    /// In the order of the distinct x.
    Separate(Vec<Domain<S>>),
}

impl<S: Symbol> Grid<S> {
    /// For polynomials of y-degree below `height`, at distinct points of which at most `height`
    /// share an x. There must be a point.
    pub fn new(cx: Cx<S>, xs: &[S], ys: &[S], height: usize) -> Self {
        let mut room = cx.work.reserve(xs.len() * 32, "a plan for the points");
        let mut by_x: Vec<u32> = (0..xs.len() as u32).collect();
        by_x.sort_by_key(|&i| (xs[i as usize], ys[i as usize]));
        let fibres: Vec<&[u32]> =
            by_x.chunk_by(|&i, &j| xs[i as usize] == xs[j as usize]).collect();
        let distinct: Vec<S> = fibres.iter().map(|fibre| xs[fibre[0] as usize]).collect();
        let domain = match distinct.len() == xs.len() {
            true => Domain::listed_as(cx, distinct, xs),
            false => Domain::new(cx, distinct),
        };
        let mut hold = |bytes: usize| {
            if let Err(error) = room.grow_to(bytes, "a plan for the points") {
                cx.work.interrupt(error);
            }
        };
        // No word could be evaluated in more slots than the budget holds.
        hold((domain.slots() * height).saturating_mul(2 * size_of::<S>()));

        let y = |i: &u32| ys[*i as usize];
        let offsets =
            fibres.iter().flat_map(|fibre| fibre.iter().map(|i| cx.sub(y(i), y(&fibre[0]))));
        let subgroup = (height > 1 && cx.degree() > 1 && !cx.is_custom())
            .then(|| Subspace::spanned_by(&cx, offsets, height))
            .flatten()
            .filter(|subgroup| subgroup.elements().len() == height);
        let (mut slot_of, mut bytes) = (vec![0; xs.len()], domain.bytes() + 4 * xs.len());
        let (mut shifts, mut separate) = (vec![S::ZERO; domain.slots()], Vec::new());
        for (fibre, &x_slot) in fibres.iter().zip(domain.slot_of()) {
            cx.check();
            let shift = y(&fibre[0]);
            shifts[x_slot as usize] = shift;
            for (position, i) in fibre.iter().enumerate() {
                let in_coset =
                    subgroup.as_ref().and_then(|subgroup| subgroup.index_of(cx.sub(y(i), shift)));
                slot_of[*i as usize] = x_slot * height as u32 + in_coset.unwrap_or(position) as u32;
            }
            if height > 1 && subgroup.is_none() {
                let fibre = Domain::new(cx, fibre.iter().map(y).collect());
                bytes += fibre.bytes() + 128;
                hold(bytes.next_multiple_of(1 << 20));
                separate.push(fibre);
            }
        }
        let mut ranks = None;
        let fibres = match subgroup {
            Some(subgroup) => {
                let slots: Vec<u32> = by_x.iter().map(|&i| slot_of[i as usize]).collect();
                let cosets = Cosets::new(cx, subgroup, &shifts, &slots);
                if cosets.is_grouped(1) && !by_x.is_sorted() {
                    let ranks = ranks.insert(vec![0; xs.len()]);
                    by_x.iter().zip(0..).for_each(|(&i, rank)| ranks[i as usize] = rank);
                    bytes += size_of_val(&ranks[..]);
                }
                bytes += cosets.bytes();
                Fibres::Cosets(Box::new(cosets))
            }
            None if height == 1 => Fibres::Flat,
            None => Fibres::Separate(separate),
        };
        Self { xs: domain, height, fibres, slot_of, ranks, bytes }
    }

    /// The distinct values of x, rising.
    pub fn x_domain(&self) -> &Domain<S> {
        &self.xs
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn slots(&self) -> usize {
        self.xs.slots() * self.height
    }

    /// The slot of each point.
    pub fn slot_of(&self) -> &[u32] {
        &self.slot_of
    }

    /// Its memory once every table is built.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Rough nanoseconds to evaluate one polynomial, in a batch.
    pub fn cost(&self, cx: Cx<S>) -> f64 {
        let per_slot = match &self.fibres {
            Fibres::Flat => 0.0,
            Fibres::Cosets(cosets) => {
                cx.symbol_cost() * (cosets.levels() * cx.characteristic() as usize) as f64
            }
            Fibres::Separate(_) => 5.0,
        };
        self.height as f64 * self.xs.cost(cx) + per_slot * self.slots() as f64
    }

    /// The way to take polynomials one at a time, if that beats having `lanes` of them side by side.
    pub fn strip_transform(&self, lanes: usize) -> Option<StripTransform<'_, S>> {
        match &self.fibres {
            Fibres::Cosets(cosets) if cosets.is_grouped(lanes) => {
                Some(StripTransform { xs: &self.xs, cosets, ranks: self.ranks.as_deref() })
            }
            _ => None,
        }
    }

    /// Evaluates in place. The coefficients of xⁱ from `x_len` on count as zero.
    pub fn evaluate_slots(&self, cx: Cx<S>, data: &mut [S], x_len: usize, lanes: usize) {
        let row = self.height * lanes;
        if let Fibres::Cosets(cosets) = &self.fibres {
            cosets.on_coefficients(cx, &mut data[..x_len * row], lanes, false);
        }
        self.xs.evaluate_slots(cx, data, x_len, row);
        match &self.fibres {
            Fibres::Flat => {}
            Fibres::Cosets(cosets) => cosets.on_fibres(cx, data, lanes, false),
            Fibres::Separate(fibres) if row <= SCALAR_ROW && lanes == 1 => {
                self.for_each_fibre(cx, fibres, data, |fibre, rows| {
                    let mut terms = [S::ZERO; SCALAR_ROW];
                    terms[..row].copy_from_slice(rows);
                    for (value, &y) in rows.iter_mut().zip(fibre.points()) {
                        let step = |sum, &term| cx.add(cx.mul(sum, y), term);
                        *value = terms[..row].iter().rfold(S::ZERO, step);
                    }
                })
            }
            Fibres::Separate(fibres) => self.for_each_fibre(cx, fibres, data, |fibre, rows| {
                let values = fibre.evaluate_lanes(cx, rows, lanes);
                rows[..values.len()].copy_from_slice(&values);
            }),
        }
    }

    /// Interpolates in place, to an x-degree below the number of distinct x. Slots without a
    /// point may hold any symbols.
    pub fn interpolate_slots(&self, cx: Cx<S>, data: &mut [S], lanes: usize) {
        self.interpolate_short(cx, data, self.xs.slots(), lanes);
    }

    /// As [`Grid::interpolate_slots`] for lanes of x-degree below `x_len`, with less work. A lane of
    /// higher degree may come out wrong, but it still shows a degree of `x_len` or more.
    pub fn interpolate_short(&self, cx: Cx<S>, data: &mut [S], x_len: usize, lanes: usize) {
        match &self.fibres {
            Fibres::Flat => {}
            Fibres::Cosets(cosets) => cosets.on_fibres(cx, data, lanes, true),
            Fibres::Separate(fibres) => self.for_each_fibre(cx, fibres, data, |fibre, rows| {
                let (values, rest) = rows.split_at_mut(fibre.points().len() * lanes);
                values.copy_from_slice(&fibre.interpolate_lanes(cx, values, lanes));
                rest.fill(S::ZERO);
            }),
        }
        let row = self.height * lanes;
        self.xs.interpolate_slots(cx, data, x_len, row);
        if let Fibres::Cosets(cosets) = &self.fibres {
            cosets.on_coefficients(cx, &mut data[..x_len * row], lanes, true);
        }
    }

    fn for_each_fibre(
        &self,
        cx: Cx<S>,
        fibres: &[Domain<S>],
        data: &mut [S],
        pass: impl Fn(&Domain<S>, &mut [S]),
    ) {
        let row = data.len() / self.xs.slots();
        for (fibre, &slot) in fibres.iter().zip(self.xs.slot_of()) {
            cx.check();
            pass(fibre, &mut data[slot as usize * row..][..row]);
        }
    }

    /// The value at each point of a polynomial with at most `height` rows, however long.
    pub fn evaluate(&self, cx: Cx<S>, rows: &[Poly<S>]) -> Vec<S> {
        let mut x_len = rows.iter().map(|row| row.len()).max().unwrap_or(0);
        let _room = cx.reserve::<S>(3 * self.slots().max(x_len * self.height), "an evaluation");
        let padded = |columns: Range<usize>| {
            let [start, end] = [columns.start, columns.end].map(|j| j.min(rows.len()));
            padded_rows(&rows[start..end], [columns.len(), x_len])
        };
        if let Some(transform) = self.strip_transform(1).filter(|_| x_len <= self.xs.slots()) {
            let mut values = vec![S::ZERO; self.slot_of.len()];
            let fill = |columns, strip: &mut [S]| cx.transpose(strip, &padded(columns), x_len);
            transform.evaluate(cx, x_len, fill, &mut values);
            return values;
        }
        let mut data = cx.transposed(&padded(0..self.height), x_len);
        if x_len > self.xs.slots() {
            self.xs.vanishing(cx).divide_lanes(cx, &mut data, self.height);
            x_len = self.xs.points().len();
            data.truncate(x_len * self.height);
        }
        data.resize(self.slots(), S::ZERO);
        self.evaluate_slots(cx, &mut data, x_len, 1);
        self.slot_of.iter().map(|&slot| data[slot as usize]).collect()
    }

    /// `height` rows of a polynomial that takes these values.
    pub fn interpolate(&self, cx: Cx<S>, values: &[S]) -> Vec<Poly<S>> {
        let _room = cx.reserve::<S>(3 * self.slots(), "an interpolation");
        let rows = |width: usize, data: &[S]| -> Vec<_> {
            cx.transposed(data, width).chunks_exact(self.xs.slots()).map(Poly::from_slice).collect()
        };
        if let Some(transform) = self.strip_transform(1) {
            let strips = transform.interpolate(cx, values, self.xs.slots(), |columns, strip| {
                rows(columns.len(), &strip)
            });
            return strips.into_iter().flatten().collect();
        }
        let mut data = vec![S::ZERO; self.slots()];
        cx.interleave(&mut data, &self.slot_of, values);
        self.interpolate_slots(cx, &mut data, 1);
        rows(self.height, &data)
    }
}
