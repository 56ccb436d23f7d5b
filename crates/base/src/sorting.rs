//! Sorting that is compiled once.
//!
//! The standard sorts bring some 7 KB of code for each type and closure, and the algebra has them
//! once more for each storage. These suit what is short or seldom sorted. All of them are stable.

use std::cmp::Ordering;

pub trait Arrange<T> {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }

    /// It computes each key once.
    fn arrange_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = swaps_that_sort(self.len(), &|i, j| compare(&self[i], &self[j]));
        apply(&swaps, self);
    }

    fn arrange_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        apply(&swaps_that_sort(keys.len(), &|i, j| keys[i].cmp(&keys[j])), self);
    }
}

fn apply<T>(swaps: &[usize], items: &mut [T]) {
    swaps.iter().enumerate().for_each(|(i, &j)| items.swap(i, j));
}

/// For each place in turn, the place to swap it with.
fn swaps_that_sort(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&i, &j| compare(i, j));
    for place in 0..len {
        // An item that began in an earlier place has been swapped away, perhaps more than once.
        while order[place] < place {
            order[place] = order[order[place]];
        }
    }
    order
}
