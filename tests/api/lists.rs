//! List recovery over the wire.

use serde_json::{Value, json};

use crate::support::Server;

fn messages(reply: &Value) -> Value {
    reply["candidates"].as_array().unwrap().iter().map(|it| it["message"].clone()).collect()
}

#[test]
fn two_mixed_words_come_apart_at_every_width_however_their_symbols_repeat() {
    let server = Server::start(&[]);
    for name in ["grs-f256-n20-k5", "grs-f65536-n20-k5", "grs-f2147483647-n20-k5"] {
        let route = |route| format!("/v1/codes/{name}/{route}");
        let sent = json!([[1, 2, 3, 4, 5], [9, 0, 0, 7, 1]]);
        let words =
            &server.post(&route("encode/batch"), &json!({"messages": sent})).ok()["codewords"];
        let list = |at: usize| json!([words[1][at], words[0][at], words[1][at], words[0][at]]);
        let mut lists: Vec<Value> = (0..20).map(list).collect();
        (lists[3], lists[7]) = (json!([]), json!([words[0][7]]));
        let recover = |request| server.post(&route("decode/lists"), &request).ok();

        assert_eq!(messages(&recover(json!({"lists": lists}))), json!([sent[0]]));
        let reply = recover(json!({"lists": lists, "radius": 3}));
        assert_eq!(messages(&reply), sent);
        assert_eq!(reply["candidates"][1]["error_positions"], json!([7]));
        assert_eq!([&reply["guarantee"], &reply["algorithm"]], ["complete", "guruswami_sudan"]);
    }
}

#[test]
fn a_repetition_code_gives_each_symbol_that_is_listed_often_enough() {
    let request = json!({"lists": [[5, 2000000000], [], [7, 2000000000, 5], [5]], "radius": 1});
    let server = Server::start(&[]);
    let reply = server.post("/v1/codes/grs-f2147483647-n4-k1/decode/lists", &request).ok();
    assert_eq!(messages(&reply), json!([[5], [2000000000]]));
}

#[test]
fn bad_lists_are_refused_with_a_way_out() {
    let server = Server::start(&[]);
    let post =
        |name: &str, request| server.post(&format!("/v1/codes/{name}/decode/lists"), &request);
    let pointer = |lists, code| {
        post("grs-f7-n3-k2", json!({"lists": lists})).problem(422, code)["pointer"].take()
    };
    assert_eq!(pointer(json!([[1], [2]]), "wrong_length"), "/lists");
    assert_eq!(pointer(json!([[1], [2, 7], []]), "symbol_out_of_range"), "/lists/1/1");
    assert_eq!(pointer(json!([[1], [2], [-1]]), "symbol_out_of_range"), "/lists/2/0");
    assert_eq!(pointer(json!([[], [], []]), "radius_out_of_reach"), "/radius");

    // 4000 symbols and deg G = 249 need 998 agreements.
    let pairs = |radius| json!({"lists": vec![[0, 1]; 2000], "radius": radius});
    post("grs-f2048-n2000-k250", pairs(1003)).problem_saying(422, "radius_out_of_reach", "is 1002");
    post("grs-f2048-n2000-k250", pairs(1002)).problem_saying(
        422,
        "too_expensive",
        "would be served",
    );
}
