//! What the label of a place says, before any curve is asked whether it has such a place.

use super::notation::Notation;
use super::polynomial::canonical_polynomial;
use super::terms::SymbolField;
use super::tokens::{strip_prefix_caseless, trimmed};
use super::{Fraction, excerpt, invalid};
use crate::algebra::field::integers::power;
use crate::algebra::{Error, Result, Work};

/// What Magma and SageMath print before the brackets.
const HEADINGS: [&str; 3] = ["Place at", "Place", "Point"];
const INFINITY_NAMES: [&str; 8] =
    ["inf", "infinity", "∞", r"\infty", "P∞", "P_∞", r"P_\infty", r"P_{\infty}"];

#[derive(Debug, PartialEq)]
pub enum Label {
    /// With the number after `#`, which picks one of several places there.
    At(Locus, Option<usize>),
    /// Functions of x and y that vanish at the place.
    ZeroOf(Vec<Fraction>),
    /// The place of the degree after `@`, above 1, where `site` is: at an affine point, on the line
    /// at infinity, or among the zeros of functions.
    OfDegree { site: Box<Label>, degree: usize, number: Option<usize> },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Locus {
    Affine(u32, u32),
    /// The whole line at infinity.
    Infinity,
    /// The point (1 : slope : 0), or (0 : 1 : 0) if there is no slope.
    Direction(Option<u32>),
}

pub fn refuse_label(label: &str, cause: &str) -> Error {
    invalid(format!("the place {:?} {cause}", excerpt(label)))
}

fn no_label(label: &str) -> Error {
    refuse_label(
        label,
        "is not a label; write [3,5] for the place at a point, inf for the one at infinity, \
         [0,0]#1 or inf#0 where there are several, (x^2 + 1, y^2 + x - 3) for the one that \
         those polynomials cut out, or inf@2 for the one of degree 2 at infinity",
    )
}

impl Label {
    pub fn parse(
        label: &str,
        notation: &Notation,
        field: &dyn SymbolField,
        work: &Work,
    ) -> Result<Self> {
        work.check();
        let (text, number) = match trimmed(label).split_once('#') {
            Some((text, number)) => {
                (trimmed(text), Some(number.trim().parse().map_err(|_| no_label(label))?))
            }
            None => (trimmed(label), None),
        };
        let Some((site, degree)) = text.split_once('@') else {
            return Self::parse_site(label, text, number, notation, field, work);
        };
        let degree = degree.trim().parse().map_err(|_| no_label(label))?;
        match Self::parse_site(label, trimmed(site), None, notation, field, work)? {
            _ if degree < 2 => {
                Err(refuse_label(label, "has a degree below 2; a rational place takes no @"))
            }
            Self::At(Locus::Direction(_), _) => {
                let cause = format!("has a degree after a point at infinity; write inf@{degree}");
                Err(refuse_label(label, &cause))
            }
            site => Ok(Self::OfDegree { site: Box::new(site), degree, number }),
        }
    }

    /// `text` is the label up to its degree or its number.
    fn parse_site(
        label: &str,
        text: &str,
        number: Option<usize>,
        notation: &Notation,
        field: &dyn SymbolField,
        work: &Work,
    ) -> Result<Self> {
        if INFINITY_NAMES.iter().any(|name| text.eq_ignore_ascii_case(name)) {
            return Ok(Self::At(Locus::Infinity, number));
        }
        let headed = HEADINGS.iter().find_map(|heading| strip_prefix_caseless(text, heading));
        let text = headed.map_or(text, trimmed);
        let within = |open, close| text.strip_prefix(open)?.strip_suffix(close);
        let inner = within('(', ')').or(within('[', ']')).ok_or_else(|| no_label(label))?;
        let may_be_ideal = text.starts_with('(') && !inner.contains(':') && number.is_none();
        match coordinates(inner, notation, field) {
            Ok(Some(point)) => Ok(Self::At(locus(label, point, field)?, number)),
            _ if may_be_ideal => generators(label, inner, notation, field, work).map(Self::ZeroOf),
            Ok(None) => Err(no_label(label)),
            Err(error) => Err(error),
        }
    }

    /// A spelling in x, y and z that reads back.
    pub fn plain_text(&self, characteristic: u32) -> Result<String> {
        let suffix = |number: &Option<usize>| number.map(|n| format!("#{n}")).unwrap_or_default();
        let (locus, number) = match self {
            Self::At(locus, number) => (locus, suffix(number)),
            Self::OfDegree { site, degree, number } => {
                let site = site.plain_text(characteristic)?;
                return Ok(format!("{site}@{degree}{}", suffix(number)));
            }
            Self::ZeroOf(functions) => {
                let spell = |terms| canonical_polynomial(terms, &['x', 'y'], characteristic);
                let mut spelt = Vec::new();
                for f in functions {
                    spelt.push(match f.is_polynomial() {
                        true => spell(&f.numerator)?,
                        false => format!("({})/({})", spell(&f.numerator)?, spell(&f.denominator)?),
                    });
                }
                return Ok(format!("({})", spelt.join(", ")));
            }
        };
        Ok(match locus {
            Locus::Affine(x, y) => format!("[{x},{y}]{number}"),
            Locus::Infinity => format!("inf{number}"),
            Locus::Direction(Some(slope)) => format!("(1 : {slope} : 0){number}"),
            Locus::Direction(None) => format!("(0 : 1 : 0){number}"),
        })
    }
}

/// Splits at commas and colons, but not at those of `Z(2, 4)` or LaTeX's `\,`.
fn entries(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut escaped) = (0i64, false);
    let mut separates = move |c| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        let was_escaped = std::mem::replace(&mut escaped, c == '\\');
        matches!(c, ',' | ':') && depth == 0 && !was_escaped
    };
    let ends = text.char_indices().filter(move |&(_, c)| separates(c)).map(|(end, _)| end);
    let mut start = 0;
    ends.chain([text.len()]).map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// (X : Y : Z), if the text is two or three constants.
fn coordinates(
    text: &str,
    notation: &Notation,
    field: &dyn SymbolField,
) -> Result<Option<[u64; 3]>> {
    let count = entries(text).take(4).count();
    // (1 : 2) is a point of the projective line, not the affine (1, 2).
    if count != 3 && (count != 2 || text.contains(':')) {
        return Ok(None);
    }
    // A constant has no use for a variable z, so here that is the generator again.
    let (notation, mut point) = (notation.affine(), [1; 3]);
    for (coordinate, entry) in point.iter_mut().zip(entries(text)) {
        let Some(symbol) = notation.constant(entry, field)? else {
            return Ok(None);
        };
        *coordinate = symbol;
    }
    Ok(Some(point))
}

fn locus(label: &str, point: [u64; 3], field: &dyn SymbolField) -> Result<Locus> {
    let order = field.size();
    if point.iter().any(|&coordinate| coordinate >= order) {
        let cause = format!("has a coordinate outside the field; use symbols 0 to {}", order - 1);
        return Err(refuse_label(label, &cause));
    }
    let mul = |a: &u32, b: &u32| field.mul_symbols(*a, *b);
    let over = |a, b| mul(&a, &power(1, &b, order - 2, mul));
    Ok(match point.map(|coordinate| coordinate as u32) {
        [0, 0, 0] => return Err(refuse_label(label, "is no point; make a coordinate nonzero")),
        [x, y, 1] => Locus::Affine(x, y),
        [x, y, 0] => Locus::Direction((x != 0).then(|| over(y, x))),
        [x, y, z] => Locus::Affine(over(x, z), over(y, z)),
    })
}

fn generators(
    label: &str,
    text: &str,
    notation: &Notation,
    field: &dyn SymbolField,
    work: &Work,
) -> Result<Vec<Fraction>> {
    let (mut functions, mut bytes, mut room) = (Vec::new(), 0, work.reserve(0, "a label"));
    for entry in entries(text) {
        work.check();
        let function = notation.fraction(entry, field)?;
        // Its list grows by doubling, and its text may be written again.
        bytes += 4 * function.bytes();
        room.grow_to(bytes, "a label")?;
        functions.push(function);
    }
    if !notation.is_projective() {
        return Ok(functions);
    }
    // The variable that is left out is 1. For a projective curve, SageMath leaves out the first.
    let unused =
        [2, 0, 1].into_iter().find(|&variable| !functions.iter().any(|f| f.holds(variable)));
    for function in &mut functions {
        match unused {
            Some(variable) => function.homogenise(variable),
            None if function.uneven_degrees().is_none() => {}
            None => {
                let cause = "holds all three variables but is not homogeneous; leave out the third";
                return Err(refuse_label(label, cause));
            }
        }
        function.set_third_to_one();
    }
    Ok(functions)
}
