//! Interleaved words over the wire.

use serde_json::{Value, json};

use crate::support::{Server, noise};

#[test]
fn five_words_are_corrected_beyond_half_the_distance_at_every_width() {
    let server = Server::start(&[]);
    for name in ["rs-f256-n60-k30", "grs-f65536-n60-k30", "grs-f65537-n60-k30"] {
        let route = |route| format!("/v1/codes/{name}/{route}");
        let bytes = noise(5 * 30 + 5 * 22);
        let messages: Vec<_> = bytes[..150].chunks(30).collect();
        let sent = server.post(&route("encode/batch"), &json!({"messages": messages})).ok();
        let mut received = sent["codewords"].clone();
        for (word, errors) in bytes[150..].chunks(22).enumerate() {
            errors.iter().enumerate().for_each(|(i, &it)| received[word][2 * i] = it.into());
            (received[word][1], received[word][59]) = ((-1).into(), (1u64 << 40).into());
        }
        let request = json!({"received": received, "erasures": [59, 1]});
        let positions: Vec<_> = (0..22).map(|i| 2 * i).collect();
        assert_eq!(
            server.post(&route("decode/interleaved"), &request).ok(),
            json!({
                "candidates": [{
                    "messages": messages, "codewords": sent["codewords"],
                    "distance": 22, "error_positions": positions,
                }],
                "radius": 23, "guarantee": "partial", "algorithm": "shared_locator",
            })
        );
    }
}

#[test]
fn a_bad_block_is_refused_at_the_field_at_fault() {
    let (server, word) = (Server::start(&[]), [0; 8]);
    let refuses = |request: Value, code: &str, pointer: &str| {
        let reply = server.post("/v1/codes/hermitian-q2-m4/decode/interleaved", &request);
        assert_eq!(reply.problem(422, code)["pointer"], pointer, "{request}");
    };
    refuses(json!({"received": []}), "wrong_length", "/received");
    refuses(json!({"received": [word, [0]]}), "wrong_length", "/received/1");
    let stray = [0, 0, 4, 0, 0, 0, 0, 0];
    refuses(json!({"received": [word, stray]}), "symbol_out_of_range", "/received/1/2");
    refuses(json!({"received": [word], "erasures": [8]}), "invalid_erasures", "/erasures/0");
    refuses(json!({"received": [word], "erasures": [1, 1]}), "invalid_erasures", "/erasures/1");
    let most = [0, 1, 2, 3, 4];
    refuses(json!({"received": [word], "erasures": most}), "too_many_erasures", "/erasures");
    refuses(json!({"received": [word, word], "radius": 3}), "radius_out_of_reach", "/radius");
}
