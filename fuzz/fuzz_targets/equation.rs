//! Any text is refused, or reads as a polynomial whose canonical spelling reads the same.
//! Likewise for the label of a place.
#![no_main]

use std::sync::LazyLock;

use agcodes::algebra::Work;
use agcodes::algebra::extension::FieldSpec;
use agcodes::algebra::field::Field;
use agcodes::algebra::text::{
    Label, Notation, SymbolField, canonical_polynomial, parse_polynomial,
};

const VARIABLES: &[char] = &['x', 'y', 'T'];

static FIELDS: LazyLock<[Field<u32>; 5]> = LazyLock::new(|| {
    [2, 7, 16, 125, 2_147_483_647].map(|order| {
        let spec = FieldSpec { order, modulus: None };
        spec.resolve("").unwrap().build()
    })
});

libfuzzer_sys::fuzz_target!(|input: (u8, &str)| {
    let (choice, text) = input;
    let field: &dyn SymbolField = &FIELDS[usize::from(choice) % FIELDS.len()];
    if let Ok(terms) = parse_polynomial(text, VARIABLES, field)
        && let Ok(canonical) = canonical_polynomial(&terms, VARIABLES, field.characteristic())
    {
        assert_eq!(parse_polynomial(&canonical, VARIABLES, field).unwrap(), terms);
    }
    let plain = |text: &str, letters: &[char]| {
        let label = Label::parse(text, &Notation::new(letters), field, &Work::unlimited());
        label?.plain_text(field.characteristic())
    };
    if let Ok(label) = plain(text, VARIABLES) {
        plain(&label, &VARIABLES[..2]).unwrap();
    }
});
