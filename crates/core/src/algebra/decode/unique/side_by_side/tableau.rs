//! Writes the heads of the locators in those of the reducers, which are a basis, and follows that
//! basis through its exchanges as the simplex method does. Each error costs one exchange.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// Up to this rank a product of matrices is done before a kernel would be set up.
const SCALAR_RANK: usize = 3;

/// Rows of a multiple of this many symbols are whole vectors to the kernels, which take the bytes
/// of a binary field's symbols apart.
pub fn whole_vector<S: Symbol>(cx: Cx<S>) -> usize {
    cx.vector_len() * if cx.characteristic() == 2 { size_of::<S>() } else { 1 }
}

/// A row for each of the a unit vectors, and then one for each locator that has a head. It has the
/// multiple of each reducer that cancels that vector.
pub struct Tableau<S> {
    a: usize,
    width: usize,
    rows: Vec<S>,
    /// Those of the first a rows.
    offsets: Vec<usize>,
}

impl<S: Symbol> Tableau<S> {
    /// The head of each reducer is the unit vector with this number.
    pub fn new(cx: Cx<S>, units: &[usize]) -> Self {
        let a = units.len();
        let width = if a <= SCALAR_RANK { a } else { a.next_multiple_of(whole_vector(cx)) };
        let mut rows = vec![S::ZERO; 2 * a * width];
        let minus_one = cx.neg(S::ONE);
        units
            .iter()
            .enumerate()
            .for_each(|(reducer, unit)| rows[unit * width + reducer] = minus_one);
        let offsets = (0..a).map(|unit| unit * width).collect();
        Self { a, width, rows, offsets }
    }

    /// Takes this many heads of a lap, end to end.
    pub fn load(&mut self, cx: Cx<S>, heads: &[S], count: usize) {
        self.rows.truncate(self.a * self.width);
        self.rows.resize((self.a + count) * self.width, S::ZERO);
        let (units, locators) = self.rows.split_at_mut(self.a * self.width);
        if self.a > SCALAR_RANK {
            return cx.combine(locators, self.width, heads, units, &self.offsets);
        }
        for &start in &self.offsets[..count] {
            for (&c, &unit) in heads[start..].iter().zip(&self.offsets) {
                for (sum, &factor) in locators[start..].iter_mut().zip(&units[unit..][..self.a]) {
                    *sum = cx.add(*sum, cx.mul(c, factor));
                }
            }
        }
    }

    #[inline]
    pub fn factors(&self, locator: usize) -> &[S] {
        &self.rows[(self.a + locator) * self.width..][..self.a]
    }

    /// The locator's factor of that reducer must not be 0.
    pub fn exchange(&mut self, cx: Cx<S>, locator: usize, reducer: usize) {
        cx.pivot(&mut self.rows, self.width, [self.a + locator, reducer]);
    }

    pub fn swap_reducers(&mut self, first: usize, second: usize) {
        self.rows.chunks_exact_mut(self.width).for_each(|row| row.swap(first, second));
    }
}
