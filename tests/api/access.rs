//! API keys, other sites and foreign host names.

use crate::support::{Server, read_to_close, wait_for};

const CODE: &str = "/v1/codes/hermitian-q2-m4";

#[test]
fn keys_guard_v1_alone_and_stay_out_of_the_log() {
    let server = Server::start(&["--api-keys", "first-secret, second-secret", "--log", "debug"]);
    let with = |value| server.send("GET", CODE, &[("authorization", value)], b"");
    for wrong in ["Bearer first-secre", "Bearer ", "first-secret", "Basic first-secret"] {
        with(wrong).problem(401, "unauthorized");
    }
    let refused = server.get("/v1/no-such-route");
    refused.problem_saying(401, "unauthorized", "Authorization: Bearer");
    assert_eq!(refused.header("www-authenticate"), r#"Bearer realm="agcodes""#);
    assert_eq!(with("Bearer first-secret").status, 200);
    for open in ["/healthz", "/readyz", "/metrics", "/openapi.json", "/docs"] {
        assert_eq!(server.get(open).status, 200, "{open}");
    }
    let last = with("bearer second-secret");
    assert_eq!(last.status, 200);
    let id = last.header("x-request-id");
    wait_for("the log", || server.log().contains(id).then_some(()));
    assert!(!server.log().contains("secre"));
}

#[test]
fn only_allowed_origins_and_its_own_pages_may_call() {
    let server = Server::start(&["--cors-origins", "https://App.example:443/"]);
    let from = |origin: &str| server.send("GET", CODE, &[("origin", origin)], b"");
    for other in ["https://other.example", "http://app.example", "http://localhost:1", "null"] {
        let reply = from(other);
        reply.problem_saying(403, "cross_origin", other);
        assert_eq!(reply.header("access-control-allow-origin"), "");
    }
    let own = from(&format!("http://{}", server.address));
    assert_eq!((own.status, own.header("vary")), (200, ""));
    server.send("OPTIONS", CODE, &[], b"").problem(405, "method_not_allowed");
    let allowed = from("https://app.example");
    assert_eq!(allowed.status, 200);
    assert_eq!(allowed.header("access-control-allow-origin"), "https://app.example");

    assert_eq!(allowed.header("vary"), "origin");
    let exposed = allowed.header("access-control-expose-headers");
    assert_eq!(
        exposed,
        "server-timing,x-request-id,retry-after,location,corrected-bytes,corrupt-shards"
    );

    let image = [("sec-fetch-site", "cross-site"), ("sec-fetch-dest", "image")];
    server.send("GET", CODE, &image, b"").problem(403, "cross_origin");
}

#[test]
fn a_preflight_needs_no_key_and_a_refusal_is_readable() {
    let server = Server::start(&["--cors-origins", "https://app.example", "--api-keys", "k"]);
    let headers = [
        ("origin", "https://app.example"),
        ("access-control-request-method", "POST"),
        ("access-control-request-headers", "authorization"),
    ];
    let preflight = server.send("OPTIONS", "/v1/codes", &headers, b"");
    assert_eq!(preflight.status, 204);
    assert_eq!(preflight.header("access-control-allow-headers"), "authorization");
    assert_eq!(preflight.header("access-control-allow-methods"), "GET,POST,DELETE");
    assert_eq!(preflight.header("access-control-allow-origin"), "https://app.example");
    let refused = server.send("GET", CODE, &headers[..1], b"");
    refused.problem(401, "unauthorized");
    assert_eq!(refused.header("access-control-allow-origin"), "https://app.example");
}

#[test]
fn a_foreign_host_is_refused_on_loopback_without_keys() {
    let status = |server: &Server, host: &str| {
        let head = format!("GET /healthz HTTP/1.1\r\nhost: {host}\r\nconnection: close\r\n\r\n");
        read_to_close(server.connect(head.as_bytes()))[9..12].to_owned()
    };
    let open = Server::start(&["--cors-origins", "https://app.example"]);
    for host in ["localhost", "LOCALHOST:80", "127.0.0.1:9", "[::1]", "[::1]:9", "app.example"] {
        assert_eq!(status(&open, host), "200", "{host}");
    }
    for host in ["other.example", "localhost.other.example:80", "127.0.0.1.example"] {
        assert_eq!(status(&open, host), "403", "{host}");
    }
    assert_eq!(status(&Server::start(&["--api-keys", "k"]), "other.example"), "200");
}
