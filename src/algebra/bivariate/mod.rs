//! Polynomials in x and y on finite sets of points. One is a row for each power of y.

mod grid;

pub use grid::Grid;
