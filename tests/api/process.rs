//! The program as an operator meets it: flags, probes, the log, metrics and signals.

use serde_json::{Value, json};

use crate::support::{BINARY, Server, isolated, noise, wait_for};

#[test]
fn a_bad_flag_or_a_taken_port_stops_it_with_the_cause() {
    let server = Server::start(&[]);
    for (flag, value, phrase) in [
        ("--listen", server.address.as_str(), "cannot listen"),
        ("--listen", "8080", "127.0.0.1:8080"),
        ("--store", "ftp://x", "s3://bucket/prefix"),
        ("--store", BINARY, "cannot open the store"),
        ("--workers", "0", "--workers"),
        ("--deadline", "NaN", "seconds"),
        ("--cors-origins", "example.org", "https://example.org"),
        ("--simd", "mmx", "scalar"),
    ] {
        let output = isolated(BINARY).args([flag, value]).output().unwrap();
        let complaint = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && complaint.contains(phrase), "{complaint}");
    }
}

#[test]
fn healthcheck_tells_whether_the_server_is_ready() {
    let directory = tempfile::tempdir().unwrap();
    let server = Server::start(&["--store", directory.path().to_str().unwrap()]);
    let mut check = isolated(BINARY);
    check.arg("healthcheck").env("AGCODES_LISTEN", &server.address);
    assert!(check.output().unwrap().status.success());
    drop(directory);
    assert!(!check.output().unwrap().status.success());
}

#[test]
fn the_scalar_level_gives_the_same_codewords() {
    let (path, messages) = ("/v1/codes/grs-f256-n255-k100/encode/raw", noise(7000));
    let encode = |flags| Server::start(flags).post_bytes(path, &messages).bytes();
    assert!(encode(&["--simd", "scalar"]) == encode(&[]));
}

#[test]
fn what_a_client_writes_reaches_neither_log_nor_metrics() {
    let server = Server::start(&["--log-format", "json"]);
    let odd_id = [("x-request-id", "\"marker\" {x}")];
    let odd = server.send("GET", "/v1/codes/marker%0A%22", &odd_id, b"");
    odd.problem(404, "not_found");
    server.get("/marker").problem(404, "not_found");
    let own_id = [("x-request-id", "trace-17")];
    let reply = server.send("GET", "/v1/codes/hermitian-q2-m4", &own_id, b"");
    assert_eq!(reply.header("x-request-id"), "trace-17");

    let log = wait_for("the log", || Some(server.log()).filter(|log| log.contains("trace-17")));
    let lines: Vec<Value> = (log.lines().map(|line| serde_json::from_str(line).unwrap())).collect();
    let line = lines.iter().find(|line| line["request_id"] == "trace-17").unwrap();
    assert_eq!((&line["route"], &line["status"]), (&json!("/v1/codes/{code}"), &json!(200)));
    let series = r#"requests_total{route="/v1/codes/{code}",method="GET",status="404"}"#;
    assert_eq!(server.metric(series), 1.0);
    assert!(!log.contains("marker") && !server.get("/metrics").text().contains("marker"));
}

#[test]
fn a_log_that_nobody_reads_loses_lines_and_holds_no_request_up() {
    use std::io::{BufRead, BufReader, Write};

    let server = Server::start(&[]);
    let stalled = server.stall_log();
    let mut client = server.connect(b"");
    let mut replies = BufReader::new(client.try_clone().unwrap()).lines().map(Result::unwrap);
    // More than the queue, a batch and the pipe hold together.
    for _ in 0..250 {
        client.write_all(&b"GET /nothing HTTP/1.1\r\n\r\n".repeat(100)).unwrap();
        assert!(replies.by_ref().filter(|line| line.contains("not_found")).nth(99).is_some());
    }
    drop(stalled);
    let log = wait_for("the warning", || Some(server.log()).filter(|log| log.contains("dropped=")));
    let dropped: usize = log.rsplit("dropped=").next().unwrap().trim().parse().unwrap();
    let kept = log.matches("not_found").count();
    assert!(dropped > 0 && kept + dropped == 25_000, "{kept} and {dropped}");
}

#[cfg(unix)]
#[test]
fn sigterm_finishes_the_request_under_way_and_then_exits() {
    use std::io::{Read, Write};

    let mut server = Server::start(&[]);
    let body = br#"{"message": [3, 3, 0, 3]}"#;
    let head = format!(
        "POST /v1/codes/hermitian-q2-m4/encode HTTP/1.1\r\nhost: localhost\r\n\
         expect: 100-continue\r\ncontent-length: {}\r\n\r\n",
        body.len()
    );
    let mut unfinished = server.connect(head.as_bytes());
    unfinished.read_exact(&mut [0; b"HTTP/1.1 100 Continue\r\n\r\n".len()]).unwrap();
    let _idle = server.connect(b"");

    let signal = format!("kill -TERM {}", server.process.id());
    assert!(isolated("sh").args(["-c", &signal]).status().unwrap().success());
    wait_for("the signal", || server.log().contains("finishing").then_some(()));
    unfinished.write_all(body).unwrap();
    let reply = crate::support::read_to_close(unfinished);
    assert!(reply.contains("[3,3,3,3,0,0,0,0]"), "{reply}");
    assert!(wait_for("the exit", || server.process.try_wait().unwrap()).success());
}
