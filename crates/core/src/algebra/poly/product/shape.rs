//! The sizes of a product, from which its method is chosen.

/// `rows × inner` times `inner × lanes`, with entries this long at most.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub rows: usize,
    pub inner: usize,
    pub lanes: usize,
    pub left_len: usize,
    pub right_len: usize,
}

impl Shape {
    pub fn len(self) -> usize {
        self.left_len + self.right_len - 1
    }

    /// The polynomials in both factors and the product.
    pub fn entries(self) -> usize {
        self.rows * self.inner + (self.rows + self.inner) * self.lanes
    }
}
