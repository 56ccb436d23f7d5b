//! Tests of what has no folder of its own, or spans several.

mod lazy;
mod zero;
