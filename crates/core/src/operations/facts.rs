//! Facts about a code as a whole: its minimum distance, its weights, its hulls and its square.

use std::time::Duration;

use super::batch::widen;
use crate::algebra::code::AnyCode;
use crate::algebra::error::Limit;
use crate::algebra::extension::{FieldDefinition, FieldSpec};
use crate::algebra::facts::distance::{self, Bounds, Record};
use crate::algebra::facts::{Invariants, Size, StandardForm, weights};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::work::Reservation;
use crate::algebra::{Cx, Result, Work};
use crate::with_code;

/// Evaluates `body` with `cx` in a field, in the narrowest storage for it.
macro_rules! in_field {
    ($field:expr, $work:expr, $cx:ident => $body:expr) => {
        match $field.symbol_bytes() {
            1 => in_field!(@u8, $field, $work, $cx => $body),
            2 => in_field!(@u16, $field, $work, $cx => $body),
            _ => in_field!(@u32, $field, $work, $cx => $body),
        }
    };
    (@$storage:ty, $field:expr, $work:expr, $cx:ident => $body:expr) => {{
        let built = $field.build::<$storage>();
        let $cx = $crate::algebra::Cx::new(&built, $work);
        $body
    }};
}
pub(super) use in_field;

/// The best bounds that `time` and the deadline allow, and what ran out if they do not meet.
/// `report` gets the first bounds, and each improvement.
pub fn minimum_distance(
    code: &AnyCode,
    time: Option<Duration>,
    report: &(dyn Fn(&Bounds) + Sync),
    work: &Work,
) -> Result<(Bounds, Option<Limit>)> {
    let (alphabet, parameters) = (alphabet(code)?, code.parameters());
    let _room = work.reserve(12 * parameters.n * size_of::<u32>(), "a codeword");
    let record = Record::new(parameters.distance_bound, first_codeword(code, work), report);
    // The first two need no matrix, so they serve codes of any length.
    let stages: [&dyn Fn(&Work); 3] = [
        &|work| record.offer(&product_of_lines(code, &alphabet, work).unwrap_or_default()),
        &|work| record.offer(&systematic_codeword(code, &alphabet, work)),
        &|work| {
            in_field!(alphabet, work, cx => {
                distance::settle(cx, &standard_form(cx, code).0, &record);
            })
        },
    ];
    let outcome = work.run_for(time, &|work| {
        stages.iter().take_while(|_| !record.is_settled()).for_each(|stage| stage(work));
    });
    let interruption = outcome.err().filter(|_| !record.is_settled());
    Ok((record.into_bounds(), interruption.map(|error| error.limit.unwrap_or(Limit::Time))))
}

/// The number of words of each weight from 0 to n, in decimal. `hold` learns their bytes first.
pub fn weight_distribution(
    code: &AnyCode,
    hold: &dyn Fn(usize),
    work: &Work,
) -> Result<Vec<String>> {
    let size = size(code);
    let is_mds = code.parameters().distance_bound > size.redundancy();
    if !is_mds {
        weights::check_time(work, size)?;
    }
    hold((size.n + 1) * (weights::digits(size) + 2 * size_of::<String>()));
    let counts = match is_mds {
        true => weights::of_mds_code(work, size),
        false => {
            let alphabet = alphabet(code)?;
            in_field!(alphabet, work, cx => weights::distribution(cx, &standard_form(cx, code).0)?)
        }
    };
    Ok(weights::in_decimal(work, counts))
}

pub fn invariants(code: &AnyCode, work: &Work) -> Result<Invariants> {
    let alphabet = alphabet(code)?;
    in_field!(alphabet, work, cx => {
        Invariants::check_time(cx, size(code))?;
        Invariants::of(cx, &standard_form(cx, code).0)
    })
}

fn size(code: &AnyCode) -> Size {
    let parameters = code.parameters();
    Size { alphabet: parameters.alphabet, n: parameters.n, k: parameters.k }
}

/// The field of the codewords' symbols.
fn alphabet(code: &AnyCode) -> Result<FieldDefinition> {
    let (field, order) = (code.spec().field()?, code.parameters().alphabet);
    if order == field.order {
        Ok(field)
    } else {
        FieldSpec { order, modulus: None }.resolve("/field")
    }
}

/// From the smaller of the code's two matrices. `cx` is in its alphabet.
fn standard_form<S: Symbol>(cx: Cx<S>, code: &AnyCode) -> (StandardForm<S>, Reservation) {
    let size = size(code);
    let room = cx.reserve::<u8>(StandardForm::<S>::bytes(size), "the code's matrix");
    let (height, is_low_rate) = (size.smaller_side().k, size.k <= size.redundancy());
    let _copy_room = cx.reserve::<S>(2 * height * size.n, "the code's matrix");
    let entries = with_code!(code, code => {
        let rows = match is_low_rate {
            true => code.generator_matrix(cx.work),
            false => code.parity_check_matrix(cx.work),
        };
        rows.entries().iter().map(|symbol| S::new(symbol.get())).collect()
    });
    let form = StandardForm::spanned_by(cx, Matrix::new(height, size.n, entries));
    (if is_low_rate { form } else { form.dual(cx) }, room)
}

/// That of the message 1, 0, 0, ...
fn first_codeword(code: &AnyCode, work: &Work) -> Vec<u32> {
    with_code!(code, code => {
        let (mut message, mut word) = (vec![0; code.parameters.k], vec![0; code.parameters.n]);
        message[0] = 1;
        code.encoder.encode(code.cx(work), &message, &mut word);
        widen(&word)
    })
}

/// The one that is 1 at the last position and 0 on the rest of the last information set, so of
/// weight n − k + 1 at most. It is zero if every word is 0 there.
fn systematic_codeword(code: &AnyCode, alphabet: &FieldDefinition, work: &Work) -> Vec<u32> {
    let (last, minus_one) = (code.parameters().n - 1, alphabet.characteristic - 1);
    let mut word = with_code!(code, code => {
        let mut unit = vec![0; last + 1];
        unit[last] = Symbol::new(minus_one);
        widen(&code.word_with_syndrome(&code.syndrome(&unit, work), work))
    });
    // Less the word whose syndrome it has.
    word[last] = u32::from(word[last] == 0);
    word
}

/// For a code that monomials span on a curve. On the line the systematic word is as light.
fn product_of_lines(code: &AnyCode, alphabet: &FieldDefinition, work: &Work) -> Option<Vec<u32>> {
    with_code!(code, code => {
        let (cx, spanning) = (code.cx(work), code.construction.monomials()?);
        let ring = spanning.code.ring();
        if ring.genus() == 0 || alphabet.order != cx.order() {
            return None;
        }
        let monomials: Vec<_> = spanning.monomials().collect();
        let points = [widen(ring.x_values()), widen(ring.plane_model()?.1)];
        let values = distance::product_of_lines(Cx::new(&alphabet.build(), work), points, &monomials);
        let mut word: Vec<_> = values.into_iter().map(Symbol::new).collect();
        if let Some(multipliers) = spanning.code.multipliers() {
            cx.mul_slice(&mut word, multipliers);
        }
        code.contains(cx, &word).then(|| widen(&word))
    })
}
