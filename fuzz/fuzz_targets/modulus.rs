//! Any text is refused, or gives a field whose normalised spec gives that field again.
#![no_main]

use agcodes::algebra::extension::FieldSpec;

const ORDERS: [u64; 7] = [2, 4, 9, 16, 125, 256, 2_147_483_647];

libfuzzer_sys::fuzz_target!(|input: (u8, &str)| {
    let (choice, text) = input;
    let spec =
        FieldSpec { order: ORDERS[usize::from(choice) % ORDERS.len()], modulus: Some(text.into()) };
    if let Ok(field) = spec.resolve("") {
        assert_eq!(field.spec().resolve("").unwrap().modulus, field.modulus);
    }
});
