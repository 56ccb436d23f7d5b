//! The single, batch and raw forms agree, at every width of symbol.

use serde_json::{Value, json};

use crate::support::{Server, noise, wait_for};

const SMALL: &str = "/v1/codes/hermitian-q2-m4";

fn pack(words: &[Vec<u32>], width: usize) -> Vec<u8> {
    let symbols = words.iter().flatten();
    (symbols.flat_map(|symbol| symbol.to_le_bytes().into_iter().take(width))).collect()
}

#[test]
fn all_three_forms_round_trip() {
    let server = Server::start(&["--workers", "3"]);
    for (name, width) in [
        ("hermitian-q4-m37", 1),
        ("norm-trace-q3-r2-m11", 1),
        ("grs-f256-n256-k240", 1),
        ("rs-f256-n255-k223", 1),
        ("grs-f257-n30-k11", 2),
        ("grs-f65536-n30-k11", 2),
        ("grs-f65537-n30-k11", 4),
        ("grs-f2147483647-n20-k5", 4),
    ] {
        let route = |route| format!("/v1/codes/{name}/{route}");
        let about = server.get(&format!("/v1/codes/{name}")).ok();
        let [alphabet, k, radius] =
            ["alphabet", "k", "unique_radius"].map(|field| about[field].as_u64().unwrap() as u32);
        let random = noise(150 * 4 * k as usize);
        let symbol = |bytes: &[u8; 4]| u32::from_le_bytes(*bytes) % alphabet;
        let symbols: Vec<u32> = random.as_chunks().0.iter().map(symbol).collect();
        let messages: Vec<Vec<u32>> = symbols.chunks(k as usize).map(Vec::from).collect();

        let mut batch = server.post(&route("encode/batch"), &json!({"messages": messages})).ok();
        let codewords: Vec<Vec<u32>> = serde_json::from_value(batch["codewords"].take()).unwrap();
        let single = server.post(&route("encode"), &json!({"message": messages[149]}));
        assert!(single.header("server-timing").starts_with("compute;dur="));
        assert_eq!(single.ok()["codeword"], json!(codewords[149]));
        let raw =
            |path, words: &[Vec<u32>]| server.post_bytes(&route(path), &pack(words, width)).bytes();
        assert!(raw("encode/raw", &messages) == pack(&codewords, width));

        let single = server.post(&route("unencode"), &json!({"codeword": codewords[3]}));
        assert_eq!(single.ok()["message"], json!(messages[3]));
        let batch = server.post(&route("unencode/batch"), &json!({"codewords": codewords}));
        assert_eq!(batch.ok()["messages"], json!(messages));
        assert!(raw("unencode/raw", &codewords) == pack(&messages, width));

        let mut received = codewords.clone();
        for (index, word) in received.iter_mut().enumerate() {
            for symbol in word.iter_mut().skip(index % 5).take(radius as usize) {
                *symbol = (*symbol + 1) % alphabet;
            }
        }
        assert!(raw("decode/raw", &received) == pack(&messages, width));
        assert!(raw("decode/raw?output=codeword", &received) == pack(&codewords, width));
        let words: Vec<_> = received.iter().map(|word| json!({"received": word})).collect();
        let batch = server.post(&route("decode/batch"), &json!({"words": words})).ok();
        assert_eq!(batch["results"][7], server.post(&route("decode"), &words[7]).ok());
        for (result, message) in batch["results"].as_array().unwrap().iter().zip(&messages) {
            assert_eq!(result["candidates"][0]["message"], json!(message));
            assert_eq!(result["candidates"][0]["distance"], radius);
        }
    }
}

#[test]
fn empty_batches_give_empty_replies() {
    let server = Server::start(&[]);
    for (route, given, returned) in [
        ("encode", "messages", "codewords"),
        ("unencode", "codewords", "messages"),
        ("decode", "words", "results"),
    ] {
        let reply = server.post(&format!("{SMALL}/{route}/batch"), &json!({given: []}));
        assert_eq!(reply.ok()[returned], json!([]));
        assert!(server.post_bytes(&format!("{SMALL}/{route}/raw"), b"").bytes().is_empty());
    }
}

#[test]
fn one_bad_word_of_a_batch_costs_no_other() {
    let words = json!([
        {"received": [3, 3, 0, 3, 0, 0, 0, 0]},
        {"received": [3, 3]},
        {"received": [3, 3, -1, 3, 0, 0, 0, 0]},
        {"received": [3, 3, -1, 3, 0, 0, 0, 999], "erasures": [7, 2]},
        {"received": [3, 3, 3, 3, 0, 0, 0, 0], "erasures": [1, 1]},
        {"received": [3, 3, 3, 3, 0, 0, 0, 0], "erasures": [0, 1, 2, 3, 4]},
        {"received": [3, 0, 0, 3, 0, 0, 0, 0]},
    ]);
    let reply = Server::start(&[]).post(&format!("{SMALL}/decode/batch"), &json!({"words": words}));
    let summary = |result: &Value| match result.get("error") {
        Some(error) => json!([error["code"], error["pointer"]]),
        None => result["candidates"][0]["error_positions"].clone(),
    };
    let results = reply.ok()["results"].take();
    let expected = json!([
        [2],
        ["wrong_length", "/words/1/received"],
        ["symbol_out_of_range", "/words/2/received/2"],
        [],
        ["invalid_erasures", "/words/4/erasures/1"],
        ["too_many_erasures", "/words/5/erasures"],
        null,
    ]);
    assert_eq!(Value::from_iter(results.as_array().unwrap().iter().map(summary)), expected);
}

#[test]
fn raw_decoding_lists_or_marks_the_words_that_fail() {
    let server = Server::start(&[]);
    let decode = |query: &str, words: &[[u8; 8]]| {
        server.post_bytes(&format!("{SMALL}/decode/raw?{query}"), words.as_flattened())
    };
    let (clean, one_error) = ([3, 3, 3, 3, 0, 0, 0, 0], [3, 3, 0, 3, 0, 0, 0, 0]);
    let (tied, stray_byte) = ([3, 0, 0, 3, 0, 0, 0, 0], [3, 3, 3, 3, 0, 0, 0, 200]);
    let failed = decode("", &[clean, tied, one_error, tied]).problem(422, "undecodable");
    assert_eq!(failed["words"], json!([1, 3]));
    decode("radius=2", &[tied]).problem(422, "undecodable");
    decode("", &[clean, stray_byte]).problem_saying(422, "symbol_out_of_range", "200");

    let marked = decode("on_failure=mark", &[clean, tied, stray_byte, one_error]).bytes();
    let (lost, found) = ([255, 255, 255, 255, 0, 0, 0, 0], |errors| [errors, 0, 0, 0, 3, 3, 0, 3]);
    assert_eq!(marked, [found(0), lost, lost, found(1)].as_flattened());
    assert_eq!(decode("erasures=2,7", &[stray_byte]).bytes(), [3, 3, 0, 3]);
    decode("radius=0", &[one_error]).problem(422, "undecodable");
}

#[test]
fn a_subfield_code_takes_bytes_whatever_its_field() {
    let server = Server::start(&[]);
    let spec = json!({"family": "goppa", "field": 512, "polynomial": "x^2 + x + 1", "n": 40});
    let code = server.create(&spec);
    let k = server.get(&code).ok()["k"].as_u64().unwrap() as usize;
    let raw = |route, body: &[u8]| server.post_bytes(&format!("{code}/{route}/raw"), body);
    let messages: Vec<u8> = noise(3 * k).iter().map(|byte| byte & 1).collect();
    let mut words = raw("encode", &messages).bytes();
    let first = server.post(&format!("{code}/encode"), &json!({"message": messages[..k]}));
    assert_eq!(first.ok()["codeword"], json!(words[..40]));
    assert_eq!(raw("unencode", &words).bytes(), messages);
    for position in [0, 39, 41, 100] {
        words[position] ^= 1;
    }
    assert_eq!(raw("decode", &words).bytes(), messages);
    words[50] = 2;
    raw("decode", &words).problem(422, "symbol_out_of_range");
}

#[test]
fn a_syndrome_gives_back_its_error_pattern() {
    let server = Server::start(&[]);
    let post = |route, body| server.post(&format!("/v1/codes/grs-f7-n7-k3/{route}"), &body).ok();
    let mut word = post("encode", json!({"message": [1, 2, 3]}))["codeword"].take();
    for (position, error) in [(1, 2), (5, 6)] {
        word[position] = json!((word[position].as_u64().unwrap() + error) % 7);
    }
    let syndrome = post("syndrome", json!({"word": word}));
    let pattern = json!({"error_positions": [1, 5], "error_values": [2, 6]});
    assert_eq!(post("decode/syndrome", syndrome)["candidates"], json!([pattern]));
}

#[test]
fn a_reused_buffer_shows_nothing_of_its_last_reply() {
    let server = Server::start(&[]);
    let raw = |route, body: &[u8]| {
        let path = format!("/v1/codes/grs-f256-n4-k1/{route}");
        server.post_bytes(&path, body).bytes()
    };
    let words = 1 << 15;
    assert!(raw("encode/raw", &vec![7; 2 * words]) == vec![7; 8 * words]);
    wait_for("a spare", || (server.metric("spare_bytes") > 0.0).then_some(()));
    let hopeless = [1, 2, 3, 4].repeat(words);
    let marked = raw("decode/raw?on_failure=mark&output=codeword", &hopeless);
    assert!(marked == [255, 255, 255, 255, 0, 0, 0, 0].repeat(words));
}
