//! Simulation: its counts, its deadline and its events.

use std::io::{BufRead, BufReader};

use serde_json::{Value, json};

use crate::support::{Reply, Server};

const PATH: &str = "/v1/codes/grs-f8-n7-k5/simulate";

fn counts(reply: &Value) -> Vec<[u64; 4]> {
    let names = ["next_trial", "successes", "miscorrections", "failures"];
    let results = reply["results"].as_array().unwrap().iter();
    results.map(|result| names.map(|name| result[name].as_u64().unwrap())).collect()
}

fn stream(server: &Server, request: &Value) -> Reply {
    let accept = [("accept", "application/json;q=0.5, text/event-stream")];
    server.send("POST", PATH, &accept, request.to_string().as_bytes())
}

fn events(reply: &Reply) -> Vec<(String, Value)> {
    assert_eq!(reply.header("content-type"), "text/event-stream");
    let event = |text: &str| {
        let (name, data) = text.strip_prefix("event: ")?.split_once("\ndata: ")?;
        Some((name.to_owned(), serde_json::from_str(data).unwrap()))
    };
    reply.text().split("\n\n").filter_map(event).collect()
}

#[test]
fn counts_depend_on_the_seed_alone() {
    let mut request =
        json!({"error_probabilities": [0.1, 0.3], "trials": 3000, "max_failures": 500});
    let first = Server::start(&["--workers", "3"]).post(PATH, &request).ok();
    assert_eq!(first["results"][0]["stopped_by"], "trials");
    assert_eq!(first["results"][1]["stopped_by"], "max_failures");
    request["seed"] = first["seed"].clone();
    let other = Server::start(&["--workers", "1", "--simd", "scalar"]);
    let events = events(&stream(&other, &request));
    let [(opening, _), .., (closing, result)] = &events[..] else {
        panic!("{events:?}");
    };
    assert_eq!([opening, closing], ["progress", "result"]);
    assert_eq!(counts(result), counts(&first));
}

#[test]
fn the_deadline_leaves_every_entry_its_trials() {
    let hurried = Server::start(&["--deadline", "2", "--workers", "2"]);
    let request = json!({"errors": [1, 2], "trials": 1u64 << 50, "seed": 5, "first_trial": 70});
    let streamed = events(&stream(&hurried, &request)).pop().unwrap().1;
    for reply in [hurried.post(PATH, &request).ok(), streamed] {
        for result in reply["results"].as_array().unwrap() {
            let trials = result["trials"].as_u64().unwrap();
            assert!(trials > 0);
            assert_eq!(result["next_trial"], 70 + trials);
            assert_eq!(result["stopped_by"], "deadline");
            assert_eq!(result["successes"], if result["errors"] == 1 { trials } else { 0 });
        }
    }
}

#[test]
fn a_long_run_lets_cheap_streams_pass_and_stops_when_its_client_leaves() {
    let server = Server::start(&["--deadline", "1000", "--workers", "1"]);
    let body = json!({"errors": [1], "trials": 1u64 << 50}).to_string();
    let request = format!(
        "POST {PATH} HTTP/1.1\r\nhost: localhost\r\naccept: text/event-stream\r\n\
         content-length: {}\r\n\r\n{body}",
        body.len()
    );
    let mut lines = BufReader::new(server.connect(request.as_bytes())).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("data:") && !line.contains(r#""trials":0"#)));
    assert_eq!(server.metric("jobs_running"), 1.0);

    // It holds the only worker.
    let cheap = json!({"errors": [1], "trials": 5});
    let events = events(&stream(&server, &cheap));
    let [(opening, _), (closing, result)] = &events[..] else {
        panic!("{events:?}");
    };
    assert_eq!([opening, closing], ["progress", "result"]);
    assert_eq!(counts(result), [[5, 5, 0, 0]]);
    let refused = stream(&server, &json!({"errors": [8], "trials": 5}));
    refused.problem(422, "unsupported_option");

    drop(lines);
    server.wait_for_metric("jobs_running", 0.0);
}

#[test]
fn refusals_are_problem_documents_even_to_a_stream() {
    let server = Server::start(&[]);
    let (malformed, unsupported) = ((400, "malformed_request"), (422, "unsupported_option"));
    for (change, (status, code), pointer) in [
        (json!({"errors": []}), malformed, "/errors"),
        (json!({"errors": vec![0; 1025]}), malformed, "/errors"),
        (json!({"errors": [1, 8]}), unsupported, "/errors/1"),
        (json!({"error_probabilities": [0.5]}), malformed, "/error_probabilities"),
        (json!({"seed": 1u64 << 53}), malformed, "/seed"),
        (json!({"trials": 0}), unsupported, "/trials"),
        (json!({"erasures": 3}), (422, "too_many_erasures"), "/erasures"),
        (json!({"decoder": {"radius": 5}}), (422, "radius_out_of_reach"), "/decoder/radius"),
    ] {
        let mut request = json!({"errors": [1], "trials": 1});
        for (name, value) in change.as_object().unwrap() {
            request[name] = value.clone();
        }
        for reply in [server.post(PATH, &request), stream(&server, &request)] {
            assert_eq!(reply.problem(status, code)["pointer"], pointer, "{change}");
        }
    }
}

#[test]
fn a_client_that_accepts_all_that_the_document_lists_gets_json() {
    let server = Server::start(&[]);
    let request = json!({"errors": [1], "trials": 5}).to_string();
    let answer = |accept| server.send("POST", PATH, &[("accept", accept)], request.as_bytes());
    let all = answer("application/json, text/event-stream, application/problem+json");
    assert_eq!(all.ok()["results"][0]["successes"], 5);
    assert_eq!(events(&answer("application/json, text/event-stream")).last().unwrap().0, "result");

    let document = server.get("/openapi.json").ok();
    let reply = &document["paths"]["/v1/codes/{code}/simulate"]["post"]["responses"]["200"];
    let types: Vec<_> = reply["content"].as_object().unwrap().keys().collect();
    assert_eq!(types, ["application/json", "text/event-stream"]);
}
