//! Each refusal names the field, the value and the way out; untidy files are not refused.

use serde_json::json;

use crate::support::Server;

const CODE: &str = "/v1/codes/hermitian-q2-m4";

#[test]
fn a_bad_operation_is_refused_with_its_field_and_value() {
    let word = [3, 3, 3, 3, 0, 0, 0, 0];
    let other = [1, 0, 0, 0, 0, 0, 0, 0];
    #[rustfmt::skip]
    let cases = [
        ("encode", json!({"message": [1]}), "wrong_length", "/message", "4"),
        ("encode", json!({"message": [0, 260, 0, 0]}), "symbol_out_of_range", "/message/1", "260"),
        ("encode", json!({"message": [0, 0, -1, 0]}), "symbol_out_of_range", "/message/2", "-1"),
        ("encode", json!({"message": [1u64 << 32, 0, 0, 0]}), "symbol_out_of_range", "/message/0", "4294967296"),
        ("encode", json!({"message": [0, 0.5]}), "malformed_request", "/message/1", "0.5"),
        ("encode", json!({"mesage": []}), "malformed_request", "/mesage", "`message`"),
        ("encode", json!({"message": [], "method": "bivarate"}), "malformed_request", "/method", "`bivariate`"),
        ("encode/batch", json!({"messages": [[0, 0, 0, 0], [1]]}), "wrong_length", "/messages/1", "4"),
        ("unencode", json!({"codeword": other}), "not_a_codeword", "/codeword", "decode"),
        ("unencode/batch", json!({"codewords": [word, other]}), "not_a_codeword", "/codewords/1", "decode"),
        ("decode", json!({"received": word, "erasures": [-1]}), "invalid_erasures", "/erasures/0", "-1"),
        ("decode", json!({"received": word, "erasures": [0, 8]}), "invalid_erasures", "/erasures/1", "8"),
        ("decode", json!({"received": word, "radius": 7}), "radius_out_of_reach", "/radius", "7"),
        ("decode", json!({"received": word, "radius": -1}), "malformed_request", "/radius", "-1"),
        ("decode/batch", json!({"words": [word]}), "malformed_request", "/words/0", "an object"),
    ];
    let server = Server::start(&[]);
    for (route, body, code, pointer, phrase) in cases {
        let status = if code == "malformed_request" { 400 } else { 422 };
        let reply = server.post(&format!("{CODE}/{route}"), &body);
        assert_eq!(reply.problem_saying(status, code, phrase)["pointer"], pointer, "{body}");
    }
}

#[test]
fn a_bad_spec_is_refused_with_its_field() {
    #[rustfmt::skip]
    let cases = [
        (json!({"q": 4, "m": 5}), 400, "/family"),
        (json!({"family": "hermitan", "q": 4, "m": 5}), 400, "/family"),
        (json!({"family": "hermitian", "m": 5}), 400, "/q"),
        (json!({"family": "hermitian", "q": "4", "m": 5}), 400, "/q"),
        (json!({"family": "hermitian", "q": 4, "m": 5, "r": 2}), 400, "/r"),
        (json!({"family": "hermitian", "q": 2, "m": 2, "points": [[0, 0], [1]]}), 400, "/points/1"),
        (json!({"family": "hermitian", "q": 6, "m": 5}), 422, "/q"),
        (json!({"family": "hermitian", "q": i64::MAX, "m": 5}), 422, "/q"),
        (json!({"family": "hermitian", "q": 4}), 422, "/m"),
        (json!({"family": "hermitian", "q": 4, "m": 37, "k": 32}), 422, "/k"),
        (json!({"family": "hermitian", "q": 4, "m": 5, "n": 65}), 422, "/n"),
        (json!({"family": "grs", "field": 7, "n": 7, "k": 0}), 422, "/k"),
        (json!({"family": "grs", "field": 1u64 << 40, "n": 7, "k": 1}), 422, "/field"),
        (json!({"family": "grs", "field": 2013265921, "n": 1 << 25, "k": 1}), 422, "/n"),
        (json!({"family": "cab", "field": 7, "equation": "x+".repeat(40_000), "m": 3}), 422, "/equation"),
    ];
    let server = Server::start(&[]);
    for (spec, status, pointer) in cases {
        let code = if status == 400 { "malformed_request" } else { "invalid_spec" };
        let problem = server.post("/v1/codes", &spec).problem(status, code);
        assert_eq!(problem["pointer"], pointer, "{problem}");
    }
    assert_eq!(server.get("/v1/codes").ok()["items"], json!([]));
}

#[test]
fn bad_raw_bodies_and_queries_are_refused() {
    let server = Server::start(&[]);
    let post = |route: &str, body: &[u8]| server.post_bytes(&format!("{CODE}/{route}"), body);
    post("encode/raw", &[0; 9]).problem_saying(422, "wrong_length", "9 bytes");
    let stray = post("encode/raw", &[0, 0, 0, 0, 0, 77, 0, 0]);
    assert_eq!(stray.problem_saying(422, "symbol_out_of_range", "77")["words"], json!([1]));
    let second_is_wrong = [[0; 8], [1, 0, 0, 0, 0, 0, 0, 0]];
    let refused = post("unencode/raw", second_is_wrong.as_flattened());
    assert_eq!(refused.problem(422, "not_a_codeword")["words"], json!([1]));
    post("decode/raw?erasures=1,1", &[0; 8]).problem(422, "invalid_erasures");
    for (route, phrase) in [
        ("decode/raw?radius=two", "`two`"),
        ("decode/raw?raduis=1", "`radius`"),
        ("decode/raw?output=codewords", "`codeword`"),
        ("decode/raw?erasures=1,x", "`x`"),
        ("decode?radius=1", "in the body"),
    ] {
        post(route, &[0; 8]).problem_saying(400, "malformed_request", phrase);
    }
    let zipped = [("content-encoding", "gzip")];
    let reply = server.send("POST", &format!("{CODE}/encode/raw"), &zipped, &[0; 4]);
    reply.problem_saying(400, "malformed_request", "uncompressed");
    // Only a refusal that leaves the body unread ends the connection, and it says so.
    assert_eq!(reply.header("connection"), "close");
    assert_eq!(post("encode/raw", &[0; 9]).header("connection"), "");
}

#[test]
fn unknown_routes_and_methods_get_problem_documents() {
    let server = Server::start(&[]);
    server.get("/v1/code").problem_saying(404, "not_found", "/docs");
    server.get("/v1/codes/%ff").problem(404, "not_found");
    let wrong = server.get(&format!("{CODE}/encode"));
    wrong.problem(405, "method_not_allowed");
    assert_eq!(wrong.header("allow"), "POST");
}

#[test]
fn a_file_saved_by_powershell_reads_as_a_clean_one() {
    let server = Server::start(&[]);
    let text = "\u{feff}{\r\n  \"family\": \"cab\", \"field\": 7.0,\r\n  \
                \"equation\": \"y² = x³ + 3\", \"m\": 3\r\n}\r\n";
    let body: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let form = [("content-type", "application/x-www-form-urlencoded")];
    let created = server.send("POST", "/v1/codes", &form, &body);
    let clean = json!({"family": "cab", "field": 7, "equation": "y^2 = x^3 + 3", "m": 3});
    assert_eq!(created.header("location"), server.create(&clean));
    let broken = server.post_bytes("/v1/codes", b"{\r\n  \"family\": \"cab\",\r\n}");
    broken.problem_saying(400, "malformed_request", "line 3, column 1");
}
