//! The shards' routes: their bytes, their header and their refusals.

use serde_json::json;

use crate::support::{Server, noise};

const CODE: &str = "/v1/codes/rs-f256-n14-k10";

#[test]
fn shards_are_the_columns_of_codewords_in_every_width() {
    let server = Server::start(&[]);
    // Each with the bytes of a symbol, and a mask for them.
    for (code, [n, k], mask) in [
        ("rs-f256-n255-k223", [255, 223], &[0xff][..]),
        ("kp4", [544, 514], &[0xff, 3]),
        ("rs-f65537-n9-k4", [9, 4], &[0xff, 0xff, 0, 0]),
        ("bch-f1024-n100-t2", [100, 80], &[1]),
    ] {
        let (path, width, len) = (format!("/v1/codes/{code}"), mask.len(), 77);
        let messages: Vec<u8> =
            noise(k * len * width).iter().zip(mask.iter().cycle()).map(|(a, b)| a & b).collect();
        let words = server.post_bytes(&format!("{path}/encode/raw"), &messages).bytes();
        let symbols: Vec<&[u8]> = words.chunks(width).collect();
        let shards: Vec<u8> = (0..n)
            .flat_map(|at| symbols[at..].iter().step_by(n))
            .flat_map(|it| *it)
            .copied()
            .collect();
        let (data, parities) = shards.split_at(messages.len());
        assert_eq!(server.post_bytes(&format!("{path}/shards/encode"), data).bytes(), parities);
        let (lost, rest) = shards.split_at(3 * len * width);
        let reply = server.post_bytes(&format!("{path}/shards/rebuild?have=3-{}", n - 1), rest);
        assert!(!reply.headers.contains_key("corrupt-shards"));
        assert_eq!(reply.bytes(), lost);
        assert!(server.post_bytes(&format!("{path}/shards/encode"), b"").bytes().is_empty());
    }
}

#[test]
fn corrupt_shards_are_named_and_given_back_whole() {
    let (server, data) = (Server::start(&[]), noise(1000));
    let parities = server.post_bytes(&format!("{CODE}/shards/encode"), &data).bytes();
    let mut body = [&parities[..], &data].concat();
    body[250] ^= 1;
    body[700..800].fill(0);
    let path = format!("{CODE}/shards/rebuild?have=10-13&have=0-9&want=12,0,3");
    let reply = server.post_bytes(&path, &body);
    assert_eq!(reply.header("corrupt-shards"), "3,12");
    assert_eq!(reply.bytes(), [&parities[200..300], &data[..100], &data[300..400]].concat());
    body[1] ^= 1;
    body[402] ^= 1;
    server.post_bytes(&path, &body).problem_saying(422, "undecodable", "any 2, or 3");
}

#[test]
fn bad_requests_are_told_their_fault() {
    let server = Server::start(&[]);
    for (route, bytes, status, code, phrase) in [
        ("encode", 11, 422, "wrong_length", "2 bytes each"),
        ("encode?have=1", 10, 400, "malformed_request", "have"),
        ("rebuild", 10, 400, "malformed_request", "have"),
        ("rebuild?have=", 10, 422, "wrong_length", "lists no shard"),
        ("rebuild?have=", 0, 422, "too_many_erasures", "any 10"),
        ("rebuild?have=0-8", 9, 422, "too_many_erasures", "shard 9"),
        ("rebuild?have=9-0", 10, 400, "malformed_request", "rising"),
        ("rebuild?have=0-9,4", 11, 422, "invalid_erasures", "twice"),
        ("rebuild?have=0-9&want=0-99999999999", 10, 422, "invalid_erasures", "shard 14 of `want`"),
    ] {
        let reply = server.post_bytes(&format!("{CODE}/shards/{route}"), &noise(bytes));
        reply.problem_saying(status, code, phrase);
    }
    let reply = server.post_bytes("/v1/codes/rs-f16-n5-k2/shards/rebuild?have=4,3", &[1, 2, 3, 16]);
    reply.problem_saying(422, "symbol_out_of_range", "symbol 1 of shard 3");
    let reply = server.post_bytes("/v1/codes/hermitian-q2-m4/shards/encode", &[0; 4]);
    reply.problem_saying(422, "unsupported_option", "systematic");
    let plan = |request| server.post(&format!("{CODE}/shards/plan"), &request);
    assert_eq!(
        plan(json!({"want": [1, -1]})).problem(422, "invalid_erasures")["pointer"],
        "/want/1"
    );
    plan(json!({"want": [1], "have": [2, 3]})).problem(422, "too_many_erasures");
    assert_eq!(plan(json!({"want": [3], "have": [2, 3]})).ok(), json!({"read": [3]}));
}
