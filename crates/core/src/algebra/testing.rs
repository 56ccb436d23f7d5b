//! What the core's tests share.

use rand::SeedableRng;
use rand::seq::SliceRandom;
pub use rand_xoshiro::Xoshiro256PlusPlus as TestRng;

use super::extension::FieldSpec;
use super::field::{Field, Symbol};
use super::poly::Poly;
use super::{Cx, Work};

pub fn rng(seed: u64) -> TestRng {
    TestRng::seed_from_u64(seed)
}

/// GF(order), with its default modulus.
pub fn field<S: Symbol>(order: u64) -> Field<S> {
    FieldSpec { order, modulus: None }.resolve("/field").unwrap().build()
}

/// Runs a test in GF(order), with a generator seeded by the order.
pub fn in_field<S: Symbol>(order: u64, test: impl FnOnce(Cx<S>, &mut TestRng)) {
    test(Cx::new(&field(order), &Work::unlimited()), &mut rng(order));
}

/// Runs `job` with this many threads, which share even short steps.
pub fn with_threads<S: Symbol, R: Send>(
    field: &Field<S>,
    threads: usize,
    job: impl FnOnce(Cx<S>) -> R + Send,
) -> R {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let work = Work::unlimited().with_threads().standing_by();
    pool.install(|| job(Cx::new(field, &work)))
}

/// Runs a generic `fn(Cx<S>, &mut TestRng)` in one field of each kind and storage.
macro_rules! in_each_field {
    ($test:expr) => {{
        use $crate::algebra::testing::in_field;
        for order in [2, 7, 16, 27, 169, 251, 256] {
            in_field::<u8>(order, $test);
        }
        for order in [343, 1024, 12289] {
            in_field::<u16>(order, $test);
        }
        for order in [2013265921, 2147483647] {
            in_field::<u32>(order, $test);
        }
    }};
}
pub(crate) use in_each_field;

/// A polynomial of exactly `len` coefficients.
pub fn random_poly<S: Symbol>(field: &Field<S>, len: usize, rng: &mut TestRng) -> Poly<S> {
    let mut coefficients = field.random_vector(len, rng);
    if let Some(lead) = coefficients.last_mut() {
        *lead = field.random_nonzero(rng);
    }
    Poly::new(coefficients)
}

/// `count` distinct elements, or all there are, in random order.
pub fn distinct_elements<S: Symbol>(field: &Field<S>, count: usize, rng: &mut TestRng) -> Vec<S> {
    let mut elements = std::collections::BTreeSet::new();
    while elements.len() < count.min(field.order() as usize) {
        elements.insert(field.random(rng));
    }
    let mut elements: Vec<S> = elements.into_iter().collect();
    elements.shuffle(rng);
    elements
}

/// `count` distinct positions below `n`, rising.
pub fn random_positions(n: usize, count: usize, rng: &mut TestRng) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..n).collect();
    positions.shuffle(rng);
    positions.truncate(count);
    positions.sort_unstable();
    positions
}
