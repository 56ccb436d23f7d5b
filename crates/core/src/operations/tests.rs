use super::decode::{Word, decode_each, warning};
use super::decode_bytes::ByteDecoding;
use super::encode::encode;
use super::{Batch, Framing, Shape, encode_bytes};
use crate::algebra::code::tests::grs;
use crate::algebra::code::{AnyCode, CodeSpec, FieldSpec, ReedSolomonSpec};
use crate::algebra::decode::DecoderOptions;
use crate::algebra::{ErrorKind, Work};

fn build(spec: &CodeSpec) -> AnyCode {
    AnyCode::build(spec, &Work::unlimited()).unwrap()
}

fn byte_decoding(radius: Option<usize>) -> ByteDecoding {
    let options = DecoderOptions { radius, ..DecoderOptions::default() };
    ByteDecoding { options, ..ByteDecoding::default() }
}

#[test]
fn bytes_at_any_address_give_the_codewords_of_numbers() {
    let (code, work) = (build(&grs(257, 9, 2)), Work::unlimited());
    let (shape, numbers) = (Shape::message(&code), [vec![256, 3], vec![0, 77]]);
    let messages = Batch::from_numbers(shape, &numbers, &|_| String::new(), &work).unwrap();
    let codewords = encode(&code, &messages, None, &work).unwrap().0.to_numbers();
    let expected: Vec<u8> = codewords.iter().flat_map(|&c| (c as u16).to_le_bytes()).collect();
    for offset in 0..2 {
        let bytes = [&[0; 1][..offset], &[0, 1, 3, 0, 0, 0, 77, 0]].concat();
        let mut words = vec![0; offset + 36];
        encode_bytes::encode(
            &code,
            Framing::default(),
            &bytes[offset..],
            &mut words[offset..],
            None,
            &work,
        )
        .unwrap();
        assert_eq!(words[offset..], expected);

        words[offset + 2] ^= 1;
        let mut back = vec![0; offset + 8];
        byte_decoding(None).run(&code, &words[offset..], &mut back[offset..], &work).unwrap();
        assert_eq!(back, bytes);
    }
}

#[test]
fn a_larger_radius_is_advised_only_where_it_would_be_served() {
    let (code, work) = (build(&grs(16, 16, 2)), Work::unlimited());
    let list_radius = code.parameters().list_radius;
    // A line meets x² in two points at most, so no codeword is near.
    let squares = crate::with_code!(&code, code => {
        let square = |x| crate::algebra::field::Symbol::get(code.field.mul(x, x)) as u8;
        code.field.elements().map(square).collect::<Vec<u8>>()
    });
    for (radius, is_advised) in [(None, true), (Some(list_radius), false)] {
        let refusal = byte_decoding(radius).run(&code, &squares, &mut [0; 2], &work).unwrap_err();
        assert_eq!(refusal.kind, ErrorKind::Undecodable);
        assert_eq!(refusal.detail.contains("raise `radius`"), is_advised, "{refusal}");
    }
}

#[test]
fn a_batch_that_wholly_fails_points_to_the_senders_conventions() {
    let code = |first_root| {
        let first_root = Some(first_root);
        let field = FieldSpec { order: 256, modulus: None };
        build(&CodeSpec::ReedSolomon(ReedSolomonSpec {
            field,
            n: 26,
            k: 10,
            first_root,
            generator: None,
        }))
    };
    let ([sender, receiver], work) = ([code(0), code(1)], Work::unlimited());
    let (mut sent, plain) = ([0; 52], Framing::default());
    encode_bytes::encode(&sender, plain, b"twenty bytes of text", &mut sent, None, &work).unwrap();
    let unencode = |bytes: &[u8]| {
        encode_bytes::unencode(&receiver, plain, bytes, &mut [0; 20], &work).unwrap_err().detail
    };
    assert!(unencode(&sent).contains("`modulus`, `first_root`"));
    assert!(!unencode(&[&sent[..26], &[0; 26]].concat()).contains("first_root"));

    let refusal = byte_decoding(None).run(&receiver, &sent, &mut [0; 20], &work).unwrap_err();
    assert!(refusal.detail.contains("first_root") && !refusal.detail.contains("the others"));
    let word = |bytes: &[u8]| {
        let received = bytes.iter().map(|&byte| byte.into()).collect();
        Word { received, erasures: Vec::new() }.check(&receiver)
    };
    let words: Vec<_> = sent.chunks(26).map(word).collect();
    for (code, is_warned) in [(&sender, false), (&receiver, true)] {
        let results = decode_each(code, &DecoderOptions::default(), &words, &work).unwrap();
        assert_eq!(warning(code, &results).is_some(), is_warned);
    }
}
