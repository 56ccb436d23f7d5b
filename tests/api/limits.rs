//! Nothing takes it down: the queue, the deadline, memory and slow clients.

use std::io::Write;
use std::net::TcpStream;

use serde_json::json;

use crate::support::{Server, noise, read_to_close, wait_for};

const SMALL: &str = "/v1/codes/hermitian-q2-m4/encode";
const LONG: &str = "/v1/codes/hermitian-q16-m2167/decode/raw?on_failure=mark";

/// Thousands of words of noise, which no decoder gets through in seconds.
fn long_body() -> Vec<u8> {
    noise(1 << 20).repeat(32)
}

fn begin_long(server: &Server) -> TcpStream {
    let body = long_body();
    server.begin_post(LONG, body.len(), &body)
}

fn wait_until_only_caches_hold_memory(server: &Server) {
    wait_for("memory to be given back", || {
        let cached = server.metric("context_bytes") + server.metric("spare_bytes");
        (server.metric("memory_used_bytes") == cached).then_some(())
    });
}

#[test]
fn the_deadline_stops_the_work() {
    let server = Server::start(&["--deadline", "3", "--workers", "1"]);
    let reply = server.post_bytes(LONG, &long_body());
    reply.problem_saying(504, "deadline_exceeded", "--deadline");
    server.wait_for_metric("jobs_running", 0.0);
}

#[test]
fn cheap_requests_pass_long_ones_until_the_queue_is_full() {
    let server = Server::start(&["--workers", "1", "--queue", "2", "--deadline", "3600"]);
    let cheap = || server.post(SMALL, &json!({"message": [3, 3, 0, 3]}));
    server.get("/v1/codes/hermitian-q16-m2167").ok();
    let mut clients = vec![begin_long(&server)];
    server.wait_for_metric("jobs_running", 1.0);
    clients.push(begin_long(&server));
    server.wait_for_metric("jobs_waiting", 1.0);
    assert_eq!(cheap().ok()["codeword"], json!([3, 3, 3, 3, 0, 0, 0, 0]));

    clients.push(begin_long(&server));
    server.wait_for_metric("jobs_waiting", 2.0);
    cheap().problem_saying(503, "overloaded", "--queue");
    assert_eq!(server.get("/healthz").status, 200);

    // Clients that leave take their work and their memory with them.
    drop(clients);
    let left = r#"requests_total{route="/v1/codes/{code}/decode/raw",method="POST",status="499"}"#;
    server.wait_for_metric(left, 3.0);
    server.wait_for_metric("jobs_running", 0.0);
    wait_until_only_caches_hold_memory(&server);
    cheap().ok();
}

#[test]
fn a_body_over_the_limit_is_refused_and_the_sender_hears_why() {
    let server = Server::start(&[]);
    let (limit, path) = (64 << 20, "/v1/codes/grs-f256-n8-k4/encode/raw");
    let announced = read_to_close(server.begin_post(path, limit + 1, &vec![0; 8 << 20]));
    assert!(announced.starts_with("HTTP/1.1 413") && announced.contains("body_too_large"));

    let head = format!(
        "POST {path} HTTP/1.1\r\nhost: localhost\r\ntransfer-encoding: chunked\r\n\r\n{:x}\r\n",
        limit + 4
    );
    let mut chunked = server.connect(head.as_bytes());
    chunked.write_all(&vec![0; limit + 4]).unwrap();
    assert!(read_to_close(chunked).starts_with("HTTP/1.1 413"));
}

#[test]
fn what_cannot_fit_the_budget_is_refused_and_leaves_nothing_behind() {
    let server = Server::start(&["--memory-mib", "16"]);
    let repetition = "/v1/codes/grs-f65536-n4096-k1";
    let refused = [
        server.post_bytes(&format!("{repetition}/encode/raw"), &[0; 1 << 16]),
        server.post(&format!("{repetition}/encode/batch"), &json!({"messages": vec![[1]; 9999]})),
        server.post_bytes(&format!("{repetition}/unencode/raw"), &vec![0; 20 << 20]),
        server.post_bytes(SMALL, format!("{{\"message\":[{}]}}", "0,".repeat(3 << 20)).as_bytes()),
        server.get("/v1/codes/hermitian-q256-m9000000/points"),
    ];
    for reply in refused {
        reply.problem_saying(422, "too_expensive", "--memory-mib");
    }
    wait_until_only_caches_hold_memory(&server);
    let fits = server.post_bytes(&format!("{repetition}/encode/raw"), &[7, 0]);
    assert!(fits.bytes() == [7, 0].repeat(4096));
}

#[test]
fn contexts_are_evicted_by_weight_and_rebuilt() {
    let server = Server::start(&["--memory-mib", "8"]);
    let spec = |k: u32| {
        let points: Vec<u32> = (1..=20_000).rev().collect();
        json!({"family": "grs", "field": 65537, "k": k, "evaluation_points": points})
    };
    let first = server.create(&spec(1));
    for k in 2..30 {
        server.delete(&server.create(&spec(k))).bytes();
        server.get(&format!("/v1/codes/grs-f65537-n60000-k{k}/points")).ok();
        assert!(server.metric("context_bytes") <= f64::from(4 << 20));
    }
    assert!(server.metric("context_evictions_total") > 0.0);
    let builds = server.metric("context_builds_total");
    assert_eq!(server.get(&first).ok()["n"], 20_000);
    assert_eq!(server.metric("context_builds_total"), builds + 1.0);
}

#[test]
fn silent_and_stalled_connections_are_closed() {
    let server = Server::start(&["--idle-timeout", "0.5"]);
    let silent = server.connect(b"");
    let half_a_head = server.connect(b"GET /healthz HTTP/1.1\r\nhost: loc");
    let kept_alive = server.connect(b"GET /healthz HTTP/1.1\r\nhost: localhost\r\n\r\n");
    let half_a_body = server.begin_post(SMALL, 100, b"{");
    assert_eq!(read_to_close(silent) + &read_to_close(half_a_head), "");
    assert!(read_to_close(kept_alive).starts_with("HTTP/1.1 200"));
    assert!(read_to_close(half_a_body).contains("request_timeout"));
}

fn wait_until_cut_off(server: &Server, limit: &str) {
    let line = format!("was cut off limit=\"{limit}\"");
    wait_for(&line, || server.log().contains(&line).then_some(()));
}

#[test]
fn a_reply_that_nobody_reads_gives_its_memory_back() {
    let server = Server::start(&["--idle-timeout", "1"]);
    let path = "/v1/codes/grs-f256-n256-k1/encode/raw";
    let unread = server.begin_post(path, 1 << 16, &[1; 1 << 16]);
    wait_until_cut_off(&server, "--idle-timeout");
    wait_until_only_caches_hold_memory(&server);
    let part = read_to_close(unread);
    assert!(part.starts_with("HTTP/1.1 200") && part.len() < 16 << 20);
}

#[test]
fn the_deadline_cuts_a_slow_reader_off() {
    let server = Server::start(&["--idle-timeout", "3600", "--deadline", "0.1"]);
    // More than the sockets hold, with no computation that could miss the deadline.
    let _unread = server.connect(&b"GET /docs/swagger-ui-bundle.js HTTP/1.1\r\n\r\n".repeat(200));
    wait_until_cut_off(&server, "--deadline");
}
