//! The order of terms, and what a search asks for in it.

use std::cmp::Reverse;
use std::ops::Range;

use super::row::Row;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights {
    /// The degree of x; positive.
    pub scale: usize,
    /// The degree of 1 in each column.
    pub shifts: Vec<i64>,
}

impl Weights {
    /// The plain degree in x.
    pub fn uniform(columns: usize) -> Self {
        Self { scale: 1, shifts: vec![0; columns] }
    }

    pub fn degree(&self, exponent: usize, column: usize) -> i64 {
        (self.scale * exponent) as i64 + self.shifts[column]
    }

    /// The row's degree and leading position; none for 0.
    pub fn leading<S: Symbol>(&self, row: &[Poly<S>]) -> Option<(i64, usize)> {
        let term = |(column, entry): (usize, &Poly<S>)| {
            Some((self.degree(entry.degree()?, column), column))
        };
        row.iter().enumerate().filter_map(term).max()
    }

    /// How many of 1, x, x², ... have at most this degree in a column.
    pub fn terms_within(&self, degree: i64, column: usize) -> usize {
        let room = degree.saturating_sub(self.shifts[column]);
        room.div_euclid(self.scale as i64).saturating_add(1).max(0) as usize
    }

    /// The *level* of a degree counts whole steps of x. A level has one term in each column at most.
    pub(super) fn level(&self, degree: i64) -> i64 {
        degree.div_euclid(self.scale as i64)
    }

    /// The level of 1 in each column.
    pub(super) fn levels(&self) -> Vec<i64> {
        self.shifts.iter().map(|&shift| self.level(shift)).collect()
    }

    /// The columns, from the greatest term of a level to the least.
    pub(super) fn falling_columns(&self) -> Vec<usize> {
        let mut columns: Vec<usize> = (0..self.shifts.len()).collect();
        columns.sort_by_key(|&column| {
            Reverse((self.shifts[column].rem_euclid(self.scale as i64), column))
        });
        columns
    }
}

/// Asks for a least vector among those that lead in these columns, if its degree is within a bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    pub leading: Range<usize>,
    pub max_degree: i64,
}

impl Goal {
    /// The answer, from a basis in weak Popov form.
    pub fn pick<S: Symbol>(&self, mut basis: Vec<Row<S>>, weights: &Weights) -> Option<Row<S>> {
        let index = self.best(basis.iter().map(|row| weights.leading(row)))?;
        Some(basis.swap_remove(index))
    }

    /// The index of the answer, given each row's degree and leading position.
    pub(super) fn best(&self, terms: impl Iterator<Item = Option<(i64, usize)>>) -> Option<usize> {
        let fits = |&(degree, position): &(i64, usize)| {
            degree <= self.max_degree && self.leading.contains(&position)
        };
        let candidates =
            terms.enumerate().filter_map(|(index, term)| Some((term.filter(fits)?, index)));
        candidates.min().map(|(_, index)| index)
    }

    /// The same goal for a module that has a basis of at most this degree.
    pub(super) fn capped(&self, degree: i64) -> Self {
        Self { leading: self.leading.clone(), max_degree: self.max_degree.min(degree) }
    }
}
