use super::*;

const AES: [u32; 9] = [1, 1, 0, 1, 1, 0, 0, 0, 1];

#[test]
fn a_modulus_has_many_spellings() {
    for text in [
        "z^8 + z^4 + z^3 + z + 1",
        "x^8+x^4+x^3+x+1",
        "1 + D + d³ + D⁴ + D⁸",
        "alpha**8 + alpha**4 + alpha**3 + alpha + 1 = 0",
        "z8^8 + z8^4 + z8^3 + z8 + 1",
        "α^{8} = (α + 1)(α^3 + 1)",
        r"$\omega^{8} + \omega^{4} + \omega^{3} + \omega + 1$",
        "$.1^8 + $.1^4 + $.1^3 + $.1 + 1;",
        "x_1^8+x_1^4+x_1^3+x_1+Z(2)^0",
        "Z^8 + Z^4 + Z^3 + Z(3) + 1",
        "0x11b",
        " 0X11B\n",
        "283",
        "0o433",
        "0b100011011",
    ] {
        assert_eq!(parse_modulus(text, 2, 8).unwrap(), AES, "{text}");
    }
}

#[test]
fn a_modulus_is_made_monic() {
    assert_eq!(parse_modulus("3t^2 - t + 8", 7, 2).unwrap(), [5, 2, 1]);
    assert_eq!(parse_modulus("17", 3, 2).unwrap(), [2, 2, 1]);
}

#[test]
fn the_canonical_modulus_is_pinned() {
    assert_eq!(format_modulus(&AES), "z^8 + z^4 + z^3 + z + 1");
    assert_eq!(format_modulus(&[2, 2, 1]), "z^2 + 2*z + 2");
}

#[test]
fn a_bad_modulus_is_refused_with_the_way_out() {
    for (text, advice) in [
        ("0x1b", "from 256 to 511"),
        ("0", "degree 0"),
        ("x^8 + y + 1", "one letter"),
        ("x8 + x4 + 1", "^ before each exponent"),
        ("0xfffffffffffffffffff", "too large"),
        ("x^99999999999", "smaller exponents"),
        (" ", "empty"),
    ] {
        let detail = parse_modulus(text, 2, 8).unwrap_err().detail;
        assert!(detail.contains(advice), "{text}: {detail}");
    }
}

struct Prime(u32);

impl SymbolField for Prime {
    fn characteristic(&self) -> u32 {
        self.0
    }
    fn degree(&self) -> u32 {
        1
    }
    fn add_symbols(&self, a: u32, b: u32) -> u32 {
        (a + b) % self.0
    }
    fn mul_symbols(&self, a: u32, b: u32) -> u32 {
        (u64::from(a) * u64::from(b) % u64::from(self.0)) as u32
    }
    fn has_conway_modulus(&self) -> bool {
        true
    }
}

/// GF(9), with z² = −1.
struct Nine;

impl SymbolField for Nine {
    fn characteristic(&self) -> u32 {
        3
    }
    fn degree(&self) -> u32 {
        2
    }
    fn add_symbols(&self, a: u32, b: u32) -> u32 {
        (a + b) % 3 + (a / 3 + b / 3) % 3 * 3
    }
    fn mul_symbols(&self, a: u32, b: u32) -> u32 {
        (a * b + 2 * (a / 3) * (b / 3)) % 3 + (a * (b / 3) + a / 3 * b) % 3 * 3
    }
    fn has_conway_modulus(&self) -> bool {
        false
    }
}

const XY: &[char] = &['x', 'y'];

fn respell(text: &str, variables: &[char], field: &dyn SymbolField) -> String {
    let terms = parse_polynomial(text, variables, field).unwrap();
    canonical_polynomial(&terms, variables, field.characteristic()).unwrap()
}

#[test]
fn an_equation_has_many_spellings() {
    for text in [
        "y^2 = x^3 - 2*x + 5",
        "y**2 - x**3 + 2*x - 5",
        "Y^2=X^3-2X+5",
        "\u{feff} y² = x³ − 2·x + 5\r\n",
        "y^{2} == x(x^2 - 2) + 500000000000000000000000000005 - 5*10^29",
        "(y - x)(y + x) + x x = x^3 + -2 \\cdot x + 5y^0",
        r"$$y^{2} = x \left( x^{2} - 2 \right) + 5.$$",
        r"\[ y^2 &= \bigl[x^2 - 2\bigr]\,x + \frac{3}{2} \]",
        r"\frac12 \cdot 2y^2 = \dfrac{2x^3 + 10}2 - 2x",
        "f := y^2 - x^3 + x/4 - 3^-1;;",
        "-x^3+y^2+Z(7)^2*x+Z(7)^2+0*Z(7)",
    ] {
        let canonical = respell(text, XY, &Prime(7));
        assert_eq!(canonical, "y^2 + 6*x^3 + 2*x + 2", "{text}");
    }
}

#[test]
fn the_root_has_many_names() {
    for name in
        ["z", "Z", "a", "alpha", "\\alpha", "α", "w", "z2", "z_2", "z_{2}", "z₂", "F.1", "$.1"]
    {
        let terms = parse_polynomial(&format!("{name}^3 x + 2"), XY, &Nine).unwrap();
        assert_eq!(terms, [([1, 0, 0], 6), ([0; 3], 2)], "{name}");
    }
}

#[test]
fn z_before_an_integer_of_the_prime_field_is_a_product() {
    assert_eq!(respell("Z(2)^2 + Z(2)x + Z(3)y", XY, &Nine), "2*y + 2*z*x + z");
}

#[test]
fn the_size_of_a_field_has_many_spellings() {
    for text in [
        "256",
        " 2^8 ",
        "2**8",
        "gf(256)",
        "GF(2⁸)",
        "GF(2, 8);",
        "FiniteField(16^2)",
        "F_256",
        r"$\mathbb{F}_{2^{8}}$",
        r"\Bold{F}_{2^{8}}",
        r"\mathrm{GF}\left(256\right)",
    ] {
        assert_eq!(parse_field_size(text), Some(256), "{text}");
    }
    for text in ["", "GF", "GF(256", "2^-8", "2^64", "2^99999999999", "2,8", "-4", "256 1"] {
        assert_eq!(parse_field_size(text), None, "{text}");
    }
}

#[test]
fn the_canonical_polynomial_is_pinned() {
    assert_eq!(
        respell("z + 1 - zx^3 + (1+z)yx + y^2 + xt", &['x', 'y', 'T'], &Nine),
        "x*T + y^2 + (z + 1)*x*y + 2*z*x^3 + z + 1"
    );
    assert_eq!(respell("x = x", XY, &Nine), "0");
    assert_eq!(respell("-x^2", XY, &Prime(5)), "4*x^2");
}

#[test]
fn the_canonical_polynomial_parses_back() {
    use rand::{Rng, SeedableRng};
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let variables = &['x', 'y', 'T'];
    let fields: [(&dyn SymbolField, u32); 2] = [(&Nine, 9), (&Prime(2147483647), 2147483647)];
    for (field, order) in fields {
        for count in 0..40 {
            let mut terms = std::collections::BTreeMap::new();
            for _ in 0..count {
                let exponents = [0; 3].map(|_| [0, 1, 2, MAX_DEGREE][random.random_range(0..4)]);
                terms.insert(exponents, random.random_range(1..order));
            }
            let terms: Vec<Term> = terms.into_iter().collect();
            let text = format_polynomial(&terms, variables, field.characteristic());
            let mut again = parse_polynomial(&text, variables, field).unwrap();
            again.sort_unstable();
            assert_eq!(again, terms, "{text}");
        }
    }
}

#[test]
fn a_bad_equation_is_refused_with_its_place_and_the_way_out() {
    let nested = format!("{}x{}", "(".repeat(20_000), ")".repeat(20_000));
    let fractions = r"\frac{".repeat(10_000);
    let long = "x+".repeat(MAX_TEXT_BYTES);
    for (text, advice) in [
        ("y^2 = x^3 +", "at the end, after \"y^2 = x^3 +\""),
        ("y² = x³ + 6*x", "at character 11"),
        ("y^2 = x^3 + 3", "could mean a symbol"),
        ("y2 = x", "write ^ before an exponent"),
        ("y = z4", "write ^ before an exponent"),
        ("y = b*x", "write the polynomial in x, y"),
        ("y = x 2", "before this number"),
        ("y = x^-1", "no negative power"),
        ("y = x^y", "must be a whole number"),
        ("y = 1/2x", "ambiguous"),
        ("y = x/(1 + 2)", "divides by zero"),
        ("y = x/0", "divides by zero"),
        ("y = x; x", "no part of a polynomial"),
        ("y = \u{c}rac{x}{2}", "write each one twice"),
        ("$.1^2 = $.2^3", "name the variables"),
        ("y = F.1*x + K.1", "under one name"),
        ("y = xF.1", "write * before"),
        ("y = Z(3^2)", "rests on the default modulus"),
        ("y = Z(27)", "no subfield of GF(9)"),
        ("y = Z(3^99999999999)", "no subfield of GF(9)"),
        (&fractions, "nested too deeply"),
        ("y = x^2^2", "needs parentheses"),
        ("y = 1/x", "no division"),
        ("y = (x", "still open"),
        ("y = x = 1", "one equals sign"),
        ("y = 0xa", "in decimal"),
        ("x^99999999999999999999999", "far too large"),
        ("(x^1024)^1025", "smaller exponents"),
        (&nested, "nested too deeply"),
        (&long, "the limit is 65536"),
    ] {
        let detail = parse_polynomial(text, XY, &Nine).unwrap_err().detail;
        assert!(detail.contains(advice), "{advice}: {detail}");
    }
    let detail = parse_polynomial("z", XY, &Prime(7)).unwrap_err().detail;
    assert!(detail.contains("GF(7) are integers"), "{detail}");
}

#[test]
fn an_expansion_that_blows_up_is_refused() {
    let field = Prime(65537);
    let error = parse_polynomial("(x + y + 1)^60000", XY, &field).unwrap_err();
    assert!(error.detail.contains("too many terms"), "{error}");

    let poles: Vec<_> = (1..3000).map(|i| format!("1/(x + y + {i})")).collect();
    let error = Notation::new(XY).fraction(&poles.join("+"), &field).unwrap_err();
    assert!(error.detail.contains("too many terms"), "{error}");

    let terms = parse_polynomial("(x + 1)^99 (y + 1)^99", XY, &field).unwrap();
    let error = canonical_polynomial(&terms, XY, 65537).unwrap_err();
    assert!(error.detail.contains("10000 terms"), "{error}");
}
