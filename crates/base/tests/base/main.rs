//! These stand outside the library, so that its kernels are compiled only once.

mod bits;
mod field;
mod sorting;
