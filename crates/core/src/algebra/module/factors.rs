//! A basis that was found by halves, as a product that is not yet multiplied out.

use std::ops::Range;

use super::koetter::Steps;
use super::packed::{Packed, hold, multiply, unpack};
use super::row::Row;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

pub struct Factors<S> {
    first: Steps<S>,
    rest: Vec<Vec<Packed<S>>>,
}

impl<S: Symbol> Factors<S> {
    pub fn new(steps: Steps<S>) -> Self {
        Self { first: steps, rest: Vec::new() }
    }

    /// `self` × `right`
    pub fn times(mut self, right: Vec<Packed<S>>) -> Self {
        self.rest.push(right);
        self
    }

    /// These rows of the product.
    pub fn multiply_out(self, cx: Cx<S>, wanted: Range<usize>) -> Vec<Packed<S>> {
        let mut product = self.first.rows(cx, wanted);
        drop(self.first);
        for factor in self.rest {
            let _room = hold(cx, &product);
            product = multiply(cx, &product, &factor, factor.len());
        }
        product
    }

    pub fn product(self, cx: Cx<S>) -> Vec<Packed<S>> {
        let columns = self.first.columns();
        self.multiply_out(cx, 0..columns)
    }

    /// One row of the product, which takes no product of two matrices.
    pub fn row(&self, cx: Cx<S>, index: usize) -> Row<S> {
        let times =
            |row: Vec<Packed<S>>, factor: &Vec<Packed<S>>| multiply(cx, &row, factor, factor.len());
        let row = self.rest.iter().fold(self.first.rows(cx, index..index + 1), times);
        unpack(&cx, &row[0], self.first.columns())
    }

    pub fn rows(self, cx: Cx<S>) -> Vec<Row<S>> {
        let product = self.product(cx);
        let (columns, _room) = (product.len(), hold(cx, &product));
        product.into_iter().map(|row| unpack(&cx, &row, columns)).collect()
    }
}
