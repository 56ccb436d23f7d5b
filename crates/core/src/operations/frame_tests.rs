//! Bodies of frames against a model that writes a bit at a time, and plans for each word alone.

use rand::Rng;

use super::decode::{Word, decode};
use super::decode_bytes::ByteDecoding;
use super::spelling::Spelling;
use super::{Batch, Framing, OnFailure, Reporting, Shape, encode, encode_bytes};
use crate::algebra::code::derived_tests::{self, over, subfield_specs};
use crate::algebra::code::systematic::tests::{goppa, reed_solomon};
use crate::algebra::code::tests::{grs, hermitian};
use crate::algebra::code::{AnyCode, BchSize, CodeSpec, FieldSpec, ReedSolomonSpec};
use crate::algebra::decode::DecoderOptions;
use crate::algebra::extension::symbol_bytes;
use crate::algebra::testing::{random_positions, rng};
use crate::algebra::{ErrorKind, Result, Work};
use crate::with_code;

const PLAIN: Framing =
    Framing { packs_bits: false, interleave: 1, has_dual_basis: false, shortens_tail: false };
const PACKED: Framing = Framing { packs_bits: true, ..PLAIN };
const SHORTENED: Framing = Framing { shortens_tail: true, ..PLAIN };

/// The message, the codeword and the errors.
type Answer = ([Vec<u32>; 2], i32);

fn build(spec: &CodeSpec) -> AnyCode {
    AnyCode::build(spec, &Work::unlimited()).unwrap()
}

fn bch(order: u64, n: usize, t: usize, first_root: i64) -> CodeSpec {
    derived_tests::bch(order, BchSize::Errors(t), Some(n), Some(first_root))
}

fn short_ccsds() -> CodeSpec {
    let field = FieldSpec { order: 256, modulus: Some("0x187".into()) };
    let (first_root, generator) = (Some(112), Some(173));
    CodeSpec::ReedSolomon(ReedSolomonSpec { field, n: 30, k: 20, first_root, generator })
}

fn bytes_of_bits(bits: &[bool]) -> Vec<u8> {
    let byte = |bits: &[bool]| (0..).zip(bits).map(|(i, &bit)| u8::from(bit) << (7 - i)).sum();
    bits.chunks(8).map(byte).collect()
}

fn woven<T: Copy>(words: &[Vec<T>]) -> Vec<T> {
    (0..words[0].len()).flat_map(|j| words.iter().map(move |word| word[j])).collect()
}

/// Words, of which the last lacks its first `unsent` symbols.
struct Model<'a> {
    code: &'a AnyCode,
    framing: Framing,
    unsent: usize,
}

impl Model<'_> {
    fn body(&self, words: &[Vec<u32>], marks: &[i32], masks: &[Vec<bool>]) -> Vec<u8> {
        let (alphabet, depth) = (self.code.parameters().alphabet, self.framing.interleave as usize);
        let mut body = Vec::new();
        for first in (0..words.len()).step_by(depth) {
            body.extend(marks.iter().skip(first).take(depth).flat_map(|mark| mark.to_le_bytes()));
            let skipped = if first + 1 == words.len() { self.unsent } else { 0 };
            let symbols = &woven(&words[first..first + depth])[skipped..];
            if self.framing.has_dual_basis {
                let mut bytes = vec![0; symbols.len()];
                Spelling::Dual.write(symbols, &mut bytes);
                body.extend(bytes);
            } else if self.framing.packs_bits {
                let bits = |&c: &u32| (0..alphabet.ilog2()).rev().map(move |i| c >> i & 1 == 1);
                body.extend(bytes_of_bits(&symbols.iter().flat_map(bits).collect::<Vec<_>>()));
            } else {
                symbols
                    .iter()
                    .for_each(|c| body.extend(&c.to_le_bytes()[..symbol_bytes(alphabet)]));
            }
            if !masks.is_empty() {
                body.extend(bytes_of_bits(&woven(&masks[first..first + depth])));
            }
        }
        body
    }

    fn answer(&self, word: &[u32], erasures: Vec<i64>, unsent: usize) -> Option<Answer> {
        let word = Word { received: word.iter().map(|&c| c.into()).collect(), erasures };
        let options = DecoderOptions::default();
        let found =
            decode(self.code, &options, &word.check(self.code).unwrap(), &Work::unlimited());
        let mut candidates = found.ok()?.candidates;
        candidates.retain(|it| it.codeword[..unsent].iter().all(|&c| c == 0));
        let distances: Vec<_> = candidates.iter().map(|it| it.error_positions.len()).collect();
        let first =
            candidates.into_iter().next().filter(|_| distances.get(1) != distances.first())?;
        Some(([first.message, first.codeword], distances[0] as i32))
    }
}

fn decoded(decoding: &ByteDecoding, code: &AnyCode, body: &[u8]) -> Result<Vec<u8>> {
    let mut output = vec![0xa5; decoding.output_bytes(code, body)?];
    decoding.run(code, body, &mut output, &Work::unlimited()).map(|()| output)
}

fn encoded(code: &AnyCode, framing: Framing, body: &[u8]) -> Result<Vec<u8>> {
    let mut output = vec![0xa5; encode_bytes::codeword_bytes(code, framing, body)?];
    encode_bytes::encode(code, framing, body, &mut output, None, &Work::unlimited())
        .map(|()| output)
}

fn unencoded(code: &AnyCode, framing: Framing, body: &[u8]) -> Result<Vec<u8>> {
    let mut output = vec![0xa5; encode_bytes::message_bytes(code, framing, body)?];
    encode_bytes::unencode(code, framing, body, &mut output, &Work::unlimited()).map(|()| output)
}

/// A quarter of the words have more errors than can be corrected.
fn check(spec: &CodeSpec, framing: Framing, frames: usize, has_masks: bool, common: &[i64]) {
    let (code, work, rng) = (&build(spec), &Work::unlimited(), &mut rng(frames as u64));
    let (n, k, alphabet) =
        (code.parameters().n, code.parameters().k, code.parameters().alphabet as u32);
    let (count, checks) =
        (frames * framing.interleave as usize, code.parameters().distance_bound - 1);
    let model = Model { code, framing, unsent: if framing.shortens_tail { k / 2 } else { 0 } };
    let mut messages: Vec<Vec<u32>> =
        (0..count).map(|_| (0..k).map(|_| rng.random_range(0..alphabet)).collect()).collect();
    messages[count - 1][..model.unsent].fill(0);
    let numbers: Vec<Vec<i64>> =
        messages.iter().map(|it| it.iter().map(|&c| c.into()).collect()).collect();
    let batch =
        Batch::from_numbers(Shape::message(code), &numbers, &|_| String::new(), work).unwrap();
    let codewords = encode::encode(code, &batch, None, work).unwrap().0.to_numbers();
    let mut words: Vec<Vec<u32>> = codewords.chunks(n).map(<[u32]>::to_vec).collect();
    let [plain, sent] = [&messages, &words].map(|words| model.body(words, &[], &[]));
    assert_eq!(encoded(code, framing, &plain).unwrap(), sent, "{spec:?}");
    assert_eq!(unencoded(code, framing, &sent).unwrap(), plain, "{spec:?}");

    let (mut masks, mut answers) = (Vec::new(), Vec::new());
    for (i, word) in words.iter_mut().enumerate() {
        let unsent = if i + 1 == count { model.unsent } else { 0 };
        let own = if has_masks { rng.random_range(0..=(checks + 1).min(n)) } else { 0 };
        let mask = random_positions(n, own, rng);
        let is_erased = |at: usize| mask.contains(&at) || common.contains(&(at as i64));
        let (erased, kept): (Vec<usize>, Vec<usize>) = (unsent..n).partition(|&at| is_erased(at));
        let reach = checks.saturating_sub(erased.len()) / 2;
        let errors = [reach, reach + 2, rng.random_range(0..=reach), reach][(i + count) % 4];
        let wrong = random_positions(kept.len(), errors.min(kept.len()), rng);
        for &at in erased.iter().chain(wrong.iter().map(|&j| &kept[j])) {
            word[at] = (word[at] + rng.random_range(1..alphabet)) % alphabet;
        }
        let answer = model.answer(word, erased.iter().map(|&at| at as i64).collect(), unsent);
        let is_sent = answer.as_ref().is_some_and(|([message, _], _)| *message == messages[i]);
        assert!(is_sent || 2 * errors + erased.len() > checks);
        answers.push(answer);
        masks.extend(has_masks.then(|| (0..n).map(|at| mask.contains(&at)).collect()));
    }
    let body = model.body(&words, &[], &masks);
    let marks: Vec<i32> = answers.iter().map(|it| it.as_ref().map_or(-1, |it| it.1)).collect();
    let information = with_code!(code, code => code.encoder.information_set());
    for (on_failure, gives_codewords) in [
        (OnFailure::Mark, false),
        (OnFailure::Keep, false),
        (OnFailure::Keep, true),
        (OnFailure::Error, true),
    ] {
        let reporting = Reporting { framing, gives_codewords, on_failure };
        let erasures = common.iter().map(|&at| at..=at).collect();
        let decoding = ByteDecoding { erasures, has_masks, reporting, ..ByteDecoding::default() };
        let found = decoded(&decoding, code, &body);
        let share = |(answer, word): (&Option<Answer>, &Vec<u32>)| match answer {
            Some((both, _)) => both[usize::from(gives_codewords)].clone(),
            None if on_failure == OnFailure::Mark => vec![0; k],
            None if gives_codewords => word.clone(),
            None => information.unwrap().iter().map(|&at| word[at as usize]).collect(),
        };
        let failed: Vec<usize> = (0..count).filter(|&i| marks[i] < 0).collect();
        match on_failure {
            OnFailure::Error if !failed.is_empty() => {
                assert_eq!(found.unwrap_err().words, Some(failed))
            }
            OnFailure::Keep if !gives_codewords && information.is_none() => {
                assert_eq!(found.unwrap_err().kind, ErrorKind::UnsupportedOption);
            }
            _ => {
                let shares: Vec<_> = answers.iter().zip(&words).map(share).collect();
                let marks = if on_failure == OnFailure::Error { &[] } else { &marks[..] };
                assert_eq!(found.unwrap(), model.body(&shares, marks, &[]), "{spec:?}");
            }
        }
    }
}

#[test]
fn every_framing_gives_the_words_of_the_model() {
    let dual = Framing { has_dual_basis: true, ..PLAIN };
    for (spec, framing) in [
        (reed_solomon(16, 15, 9, 1), PACKED),
        (reed_solomon(32, 21, 12, 0), Framing { interleave: 3, ..PACKED }),
        (reed_solomon(1024, 35, 23, 0), Framing { shortens_tail: true, ..PACKED }),
        (reed_solomon(929, 20, 12, 1), SHORTENED),
        (reed_solomon(256, 9, 9, 1), SHORTENED),
        (short_ccsds(), Framing { interleave: 5, ..dual }),
        (short_ccsds(), Framing { shortens_tail: true, ..dual }),
        (grs(2, 2, 1), PACKED),
        (grs(65537, 7, 1), Framing { interleave: 17, ..PLAIN }),
        (hermitian(4, 37, None), PLAIN),
        (hermitian(2, 3, None), Framing { interleave: 2, ..PACKED }),
        (goppa(512, "x^4 + x + z", Some(61)), PACKED),
        (goppa(512, "x^4 + x + z", Some(61)), Framing { interleave: 2, ..PLAIN }),
        (bch(64, 63, 3, 1), Framing { interleave: 2, ..PACKED }),
    ] {
        let common = &[1, 3][..(build(&spec).parameters().distance_bound / 3).min(2)];
        check(&spec, framing, 1, false, &[]);
        check(&spec, framing, 4, false, common);
        check(&spec, framing, 5, true, common);
    }
}

#[test]
fn masks_in_lanes_agree_with_a_plan_for_each_word() {
    for spec in [
        reed_solomon(256, 200, 176, 0),
        reed_solomon(1024, 544, 514, 0),
        reed_solomon(31, 30, 20, 1),
        grs(64, 64, 40),
        bch(256, 255, 9, 1),
        over(4, bch(256, 120, 7, 1)),
    ] {
        check(&spec, PLAIN, 80, true, &[]);
    }
}

#[test]
fn masks_on_subcodes_agree_with_a_plan_for_each_word() {
    for spec in subfield_specs() {
        check(&spec, PLAIN, 4, true, &[]);
    }
}

#[test]
fn words_that_stay_packed_agree_with_unpacked_ones() {
    for (spec, count) in [
        (bch(8, 7, 1, 1), 70),
        (bch(8, 7, 3, 1), 5),
        (bch(256, 96, 4, 1), 40),
        (bch(256, 192, 8, 1), 3),
        (bch(256, 255, 9, 0), 90),
        (bch(1024, 701, 13, 1), 200),
        (bch(512, 330, 15, 5), 3),
        (bch(8192, 2100, 4, 1), 48),
        (reed_solomon(1024, 544, 514, 0), 140),
        (reed_solomon(2048, 61, 52, 3), 70),
        (reed_solomon(65536, 40, 34, 1), 40),
        (reed_solomon(8, 7, 3, 1), 300),
        (reed_solomon(128, 99, 98, 1), 5),
        (reed_solomon(512, 9, 9, 1), 5),
    ] {
        check(&spec, PACKED, count, false, &[]);
    }
}

#[test]
fn a_long_body_goes_in_runs_that_keep_its_words_in_order() {
    let (code, framing) =
        (&build(&reed_solomon(1024, 300, 297, 1)), Framing { interleave: 2, ..PACKED });
    let (frames, [message, word]) = (600, [743, 750]);
    let mut messages: Vec<u8> = (0..frames * message).map(|i| (i % 251) as u8).collect();
    messages.chunks_mut(message).for_each(|frame| frame[message - 1] &= 0xf0);
    let mut words = encoded(code, framing, &messages).unwrap();
    assert_eq!(words[599 * word..], encoded(code, framing, &messages[599 * message..]).unwrap());
    words[400 * word + 1] ^= 1;
    assert_eq!(unencoded(code, framing, &words).unwrap_err().words, Some(vec![801]));
    let reporting = Reporting { framing, ..Reporting::default() };
    let decoding = ByteDecoding { reporting, ..ByteDecoding::default() };
    assert!(decoded(&decoding, code, &words).unwrap() == messages);
    messages[501 * message - 1] |= 1;
    assert!(encoded(code, framing, &messages).unwrap_err().detail.starts_with("frame 500 "));
}

#[test]
fn a_short_word_is_never_corrected_in_the_zeros_that_were_not_sent() {
    let code = &build(&reed_solomon(256, 12, 8, 0));
    let near = encoded(code, PLAIN, &[7, 0, 0, 0, 1, 2, 3, 4]).unwrap();
    let reporting = Reporting { framing: SHORTENED, ..Reporting::default() };
    let decoding = ByteDecoding { reporting, ..ByteDecoding::default() };
    assert_eq!(decoded(&decoding, code, &near[4..]).unwrap_err().kind, ErrorKind::Undecodable);
    assert_eq!(decoded(&decoding, code, &near[8..]).unwrap_err().kind, ErrorKind::WrongLength);
}

#[test]
fn a_radius_with_masks_limits_the_errors_and_may_pass_half_the_distance() {
    let code = &build(&grs(16, 16, 2));
    let model = Model { code, framing: PLAIN, unsent: 0 };
    let mask: Vec<bool> = (0..16).map(|at| at < 2).collect();
    let words = [1, 3, 7].map(|errors| {
        (0..16).map(|at| if at < 2 + errors { at * at % 13 + 1 } else { 0 }).collect()
    });
    let body = model.body(&words, &[], &[mask.clone(), mask.clone(), mask]);
    for (radius, marks) in [(Some(2), [1, -1, -1]), (None, [1, 3, -1]), (Some(7), [1, 3, 7])] {
        let decoding = ByteDecoding {
            options: DecoderOptions { radius, ..DecoderOptions::default() },
            has_masks: true,
            reporting: Reporting { on_failure: OnFailure::Mark, ..Reporting::default() },
            ..ByteDecoding::default()
        };
        assert_eq!(
            decoded(&decoding, code, &body).unwrap(),
            model.body(&vec![vec![0; 2]; 3], &marks, &[])
        );
    }
}
