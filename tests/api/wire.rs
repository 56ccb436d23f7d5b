//! HTTP itself: paths, heads that cannot be read, and bodies that come wrapped.

use serde_json::{Value, json};

use crate::support::{Server, read_to_close, wait_for};

/// It repeats each byte twice.
const RAW: &str = "/v1/codes/grs-f256-n2-k1/encode/raw";

/// Checks that `reply` is a whole problem document, and gives it.
#[track_caller]
fn problem_in(reply: &str, status: u16, code: &str, phrase: &str) -> Value {
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    let problem: Value = serde_json::from_str(body).unwrap();
    assert!(head.starts_with(&format!("HTTP/1.1 {status} ")), "{reply}");
    for line in [
        "content-type: application/problem+json".to_owned(),
        format!("content-length: {}", body.len()),
        format!("x-request-id: {}", problem["request_id"].as_str().unwrap()),
    ] {
        assert_eq!(head.lines().filter(|found| *found == line).count(), 1, "{line} in {head}");
    }
    assert_eq!((&problem["status"], &problem["code"]), (&json!(status), &json!(code)));
    assert!(problem["detail"].as_str().unwrap().contains(phrase), "{problem}");
    problem
}

#[test]
fn any_route_takes_a_trailing_slash_and_keeps_its_guard() {
    let server = Server::start(&["--api-keys", "k"]);
    let key = [("authorization", "Bearer k")];
    for path in ["/", "/healthz/", "/docs/", "/v1/codes/?limit=1", "/v1/codes/hermitian-q2-m4/"] {
        assert_eq!(server.send("GET", path, &key, b"").status, 200, "{path}");
    }
    assert_eq!(server.send("POST", &format!("{RAW}/"), &key, b"hi").bytes(), b"hhii");
    server.send("GET", "/v1/codes/?limit=0", &key, b"").problem(400, "malformed_request");
    for path in ["/v1/codes/", "//v1/codes"] {
        server.get(path).problem(401, "unauthorized");
    }
}

#[test]
fn a_head_that_cannot_be_read_gets_a_problem_document() {
    let server = Server::start(&["--memory-mib", "16"]);
    let query = |bytes| format!("POST {RAW}?erasures={} HTTP/1.1\r\n\r\n", "1".repeat(bytes));
    let headers = |lines: &str| format!("POST {RAW} HTTP/1.1\r\n{lines}\r\n");
    let (too_large, malformed) = ((431, "head_too_large"), (400, "malformed_request"));
    for (head, (status, code), phrase) in [
        (query(70_000), (414, "uri_too_long"), "JSON route"),
        (query(2 << 20), too_large, "JSON route"),
        (headers(&format!("cookie: {}\r\n", "x".repeat(100_000))), too_large, "shorter"),
        (headers(&"a: b\r\n".repeat(101)), too_large, "100 headers"),
        (headers("transfer-encoding: gzip\r\n"), malformed, "Transfer-Encoding: chunked"),
        ("GET /v1/codes/a b HTTP/1.1\r\n\r\n".to_owned(), malformed, "percent-encoded"),
    ] {
        let reply = read_to_close(server.connect(head.as_bytes()));
        let problem = problem_in(&reply, status, code, phrase);
        let id = problem["request_id"].as_str().unwrap();
        wait_for("the log", || server.log().contains(id).then_some(()));
    }
    assert_eq!(server.metric(r#"requests_total{route="other",method="other",status="431"}"#), 3.0);

    // Earlier replies on the connection are untouched, even one that looks like a refusal.
    let lookalike = "HTTP/1.1 414 URI Too Long\r\n\r\n";
    let earlier = format!(
        "HEAD /healthz HTTP/1.1\r\n\r\nPOST /v1/codes/rs-f256-n31-k29/encode/raw HTTP/1.1\r\n\
         content-length: 29\r\n\r\n{lookalike}"
    );
    let replies = read_to_close(server.connect((earlier + &query(70_000)).as_bytes()));
    let (before, last) = replies.split_at(replies.rfind("HTTP/1.1 414").unwrap());
    assert!(before.matches("HTTP/1.1 200").count() == 2 && before.contains(lookalike), "{before}");
    problem_in(last, 414, "uri_too_long", "65534");
}

#[test]
fn a_form_is_refused_and_not_taken_for_symbols() {
    let server = Server::start(&[]);
    let form = b"--x\r\nContent-Disposition: form-data; name=\"file\"\r\n\r\nhi\r\n--x--\r\n";
    for path in [RAW, "/v1/codes"] {
        for kind in [
            "multipart/form-data; boundary=x",
            "Multipart/Mixed",
            "application/octet-stream;Boundary=x",
        ] {
            let reply = server.send("POST", path, &[("content-type", kind)], form);
            reply.problem_saying(400, "malformed_request", "--data-binary");
        }
    }
    let mislabelled = server.send("POST", RAW, &[("content-type", "multipart/form-data")], b"hi");
    assert_eq!(mislabelled.bytes(), b"hhii");
    assert_eq!(server.post_bytes(RAW, form).bytes().len(), 2 * form.len());
}

#[test]
fn only_codings_that_the_server_undoes_are_taken() {
    let server = Server::start(&[]);
    let send = |lines: &str| {
        let head = format!("POST {RAW} HTTP/1.1\r\nconnection: close\r\n{lines}\r\n\r\n");
        read_to_close(server.connect((head + "2\r\nhi\r\n0\r\n\r\n").as_bytes()))
    };
    let chunked = |lines: &str| send(&format!("{lines}\r\ntransfer-encoding: Chunked"));
    for (reply, coding) in [
        (send("transfer-encoding: gzip, chunked"), "Transfer-Encoding `gzip`"),
        (chunked("transfer-encoding: deflate"), "`deflate`"),
        (chunked("transfer-encoding: chunked"), "`chunked`"),
        (chunked("content-encoding: identity\r\ncontent-encoding: br"), "Content-Encoding `br`"),
        (chunked("content-transfer-encoding: base64"), "`base64`"),
    ] {
        problem_in(&reply, 400, "malformed_request", coding);
    }
    for harmless in ["content-encoding: Identity", "content-transfer-encoding: binary"] {
        assert!(chunked(harmless).ends_with("\r\n\r\nhhii"), "{harmless}");
    }
}
