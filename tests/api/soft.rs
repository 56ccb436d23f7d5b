//! Soft decisions, in JSON and in bytes.

use serde_json::{Value, json};

use crate::support::{Server, noise};

/// LLRs of `size` for the last `bits` bits of each byte.
fn llrs(bytes: &[u8], bits: usize, size: f32) -> Vec<f32> {
    let of_bit = |byte: u8, bit: usize| if (byte >> bit) & 1 == 1 { -size } else { size };
    bytes.iter().flat_map(|&byte| (0..bits).rev().map(move |bit| of_bit(byte, bit))).collect()
}

/// Makes the first bit of each of these symbols wrong, and unsure.
fn weaken(llrs: &mut [f32], bits: usize, symbols: impl Iterator<Item = usize>) {
    symbols.for_each(|symbol| llrs[symbol * bits] *= -0.125);
}

fn floats(llrs: &[f32]) -> Vec<u8> {
    llrs.iter().flat_map(|llr| llr.to_le_bytes()).collect()
}

fn eighths(llrs: &[f32]) -> Vec<u8> {
    llrs.iter().map(|llr| (8.0 * llr) as i8 as u8).collect()
}

#[test]
fn each_algorithm_goes_beyond_half_the_distance_and_plans_as_it_runs() {
    let (server, code) = (Server::start(&[]), "/v1/codes/rs-f16-n15-k7");
    let sent = server.post_bytes(&format!("{code}/encode/raw"), &[1, 2, 3, 4, 5, 6, 7]).bytes();
    let mut received = llrs(&sent, 4, 6.0);
    weaken(&mut received, 4, 3..8);
    let expected = -55.0 * (-6f64).exp().ln_1p() - 5.0 * 0.75f64.exp().ln_1p();
    for options in [
        json!({"algorithm": "koetter_vardy", "list_size": 6, "solver": "lee_osullivan"}),
        json!({"algorithm": "chase", "test_positions": 2}),
        json!({"algorithm": "gmd"}),
    ] {
        let mut request = options.clone();
        request["llrs"] = json!(received);
        let reply = server.post(&format!("{code}/decode/soft"), &request).ok();
        let best = &reply["candidates"][0];
        assert_eq!((&best["codeword"], &reply["guarantee"]), (&json!(sent), &json!("most_likely")));
        assert!((best["log_likelihood"].as_f64().unwrap() - expected).abs() < 1e-9);
        let plans = [options.clone(), json!({"soft_decoder": options})];
        let [flat, nested] = plans.map(|asked| server.post(&format!("{code}/plan"), &asked).ok());
        for (name, value) in options.as_object().unwrap() {
            assert_eq!([&reply[name], &flat[name], &nested[name]], [value; 3]);
        }
        assert_eq!((&flat, &flat["affordable"]), (&nested, &json!(true)));
    }
}

#[test]
fn bad_reliabilities_and_options_are_pointed_out() {
    let (server, code) = (Server::start(&[]), "/v1/codes/grs-f3-n3-k2");
    let rows = |last: Value| json!({"probabilities": [[1, 0, 0], [1, 2, 3], last]});
    let with = |name: &str, value: Value| {
        let mut request = rows(json!([1, 1, 1]));
        (request["algorithm"], request[name]) = (json!("gmd"), value);
        request
    };
    for (route, request, fault, pointer) in [
        ("decode/soft", rows(json!([1, -0.5, 1])), "symbol_out_of_range", "/probabilities/2/1"),
        ("decode/soft", rows(json!([0, 0, 0])), "symbol_out_of_range", "/probabilities/2"),
        ("decode/soft", rows(json!([1, 1])), "wrong_length", "/probabilities/2"),
        ("decode/soft", json!({"probabilities": []}), "wrong_length", "/probabilities"),
        ("decode/soft", json!({"llrs": [1, 2, 3]}), "unsupported_option", "/llrs"),
        ("decode/soft", with("llrs", json!([1])), "unsupported_option", "/probabilities"),
        ("decode/soft", with("list_size", json!(3)), "unsupported_option", "/list_size"),
        ("plan", json!({"algorithm": "chase", "radius": 1}), "unsupported_option", "/radius"),
        (
            "plan",
            json!({"soft_decoder": {"list_size": 0}}),
            "unsupported_option",
            "/soft_decoder/list_size",
        ),
    ] {
        let problem = server.post(&format!("{code}/{route}"), &request).problem(422, fault);
        assert_eq!(problem["pointer"], pointer);
    }
    let path = format!("{code}/decode/soft");
    server.post(&path, &json!({})).problem_saying(400, "malformed_request", "neither");
    // The sums of these numbers are too large for a float.
    let huge = json!({"probabilities": [[1e308, 9e307, 0], [1e308, 9e307, 0], [0, 1e308, 0]]});
    let best = &server.post(&path, &huge).ok()["candidates"][0];
    assert_eq!(best["codeword"], json!([1, 1, 1]));
    assert!((best["log_likelihood"].as_f64().unwrap() - 2.0 * (9f64 / 19.0).ln()).abs() < 1e-9);
}

#[test]
fn raw_llrs_come_in_every_framing() {
    let server = Server::start(&["--workers", "2"]);
    for (name, framing, length, bits, errors) in [
        ("rs-f256-n40-k30", "output=message", 30 * 20, 8, 0..6),
        ("rs-f256-n40-k30", "tail=shorten", 30 * 2 + 7, 8, 85..91),
        ("ccsds", "interleave=2&basis=ccsds", 223 * 2, 8, 100..134),
        ("hermitian-q4-m37", "packing=bits", 16 * 3, 4, 70..84),
    ] {
        let (code, messages) = (format!("/v1/codes/{name}"), noise(length));
        let sending = framing.replace("output=message", "");
        let sent = server.post_bytes(&format!("{code}/encode/raw?{sending}"), &messages).bytes();
        let mut received = llrs(&sent, 8, 8.0);
        weaken(&mut received, bits, errors);
        for (query, body) in [
            ("algorithm=chase", floats(&received)),
            ("algorithm=gmd&llr=i8", eighths(&received)),
            ("algorithm=koetter_vardy&list_size=8", floats(&received)),
        ] {
            let path = format!("{code}/decode/soft/raw?{framing}&{query}");
            assert_eq!(server.post_bytes(&path, &body).bytes(), messages, "{path}");
        }
    }
}

#[test]
fn a_raw_word_that_fails_is_marked_or_fails_the_request() {
    let (server, path) = (Server::start(&[]), "/v1/codes/grs-f256-n5-k1/decode/soft/raw");
    let mut received = llrs(b"hhhhhabcdeiiiii", 8, f32::INFINITY);
    received[0] = -1.0;
    let failure = server.post_bytes(path, &floats(&received)).problem(422, "undecodable");
    assert_eq!(failure["words"], json!([1]));
    received[83] = f32::NAN;
    let body = floats(&received);
    server.post_bytes(path, &body).problem_saying(422, "symbol_out_of_range", "LLR 3 of word 2");
    let marked = server.post_bytes(&format!("{path}?on_failure=mark"), &body).bytes();
    assert_eq!(marked, b"\x01\0\0\0h\xff\xff\xff\xff\0\xff\xff\xff\xff\0");
    let kept = server.post_bytes(&format!("{path}?on_failure=keep&output=codeword"), &body).bytes();
    assert_eq!(&kept[..18], b"\x01\0\0\0hhhhh\xff\xff\xff\xffabcde");
    server.post_bytes(path, &body[1..]).problem_saying(422, "wrong_length", "8 LLRs of 4 bytes");
    assert_eq!(server.post_bytes(path, b"").bytes(), b"");
}
