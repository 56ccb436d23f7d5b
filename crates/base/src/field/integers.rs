//! The little number theory that fields need.

/// The distinct primes that divide `n`, rising. Trial division: `n` stays below 2^32.
pub fn prime_factors(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut divisor = 2;
    while divisor * divisor <= n {
        if n.is_multiple_of(divisor) {
            primes.push(divisor);
            while n.is_multiple_of(divisor) {
                n /= divisor;
            }
        }
        divisor += 1;
    }
    if n > 1 {
        primes.push(n);
    }
    primes
}

/// `(p, m)` with `n = p^m`, if there are such.
pub fn prime_power(n: u32) -> Option<(u32, usize)> {
    match prime_factors(n.into())[..] {
        [p] => Some((p as u32, n.ilog(p as u32) as usize)),
        _ => None,
    }
}

pub fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// `base^exponent` by squaring, in any monoid.
pub fn power<T: Clone>(one: T, base: &T, exponent: u64, mul: impl Fn(&T, &T) -> T) -> T {
    let Some(top) = exponent.checked_ilog2() else {
        return one;
    };
    (0..top).rev().fold(base.clone(), |result, bit| {
        let square = mul(&result, &result);
        if exponent >> bit & 1 == 1 { mul(&square, base) } else { square }
    })
}
