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

#[test]
fn counts_depend_on_the_seed_alone() {
    let mut request =
        json!({"error_probabilities": [0.1, 0.3], "trials": 3000, "max_failures": 700});
    let first = Server::start(&["--workers", "3"]).post(PATH, &request).ok();
    assert_eq!(first["results"][0]["stopped_by"], "trials");
    assert_eq!(first["results"][1]["stopped_by"], "max_failures");
    request["seed"] = first["seed"].clone();
    let other = Server::start(&["--workers", "1", "--simd", "scalar"]);
    let events = stream(&other, &request).events();
    let [(opening, _), .., (closing, result)] = &events[..] else {
        panic!("{events:?}");
    };
    assert_eq!([opening, closing], ["progress", "result"]);
    assert_eq!(counts(result), counts(&first));
}

#[test]
fn released_seeds_keep_their_counts() {
    let server = Server::start(&[]);
    for (code, mut request, expected) in [
        ("grs-f8-n7-k5", json!({"error_probabilities": [0.2], "trials": 500}), [500, 279, 177, 44]),
        (
            "rs-f1024-n40-k36",
            json!({"error_probabilities": [0.05], "trials": 500}),
            [500, 329, 1, 170],
        ),
        (
            "grs-f11-n10-k4",
            json!({"errors": [3], "erasures": 2, "trials": 300, "first_trial": 1000}),
            [1300, 0, 34, 266],
        ),
        (
            "grs-f16-n15-k3",
            json!({"error_probabilities": [0.45], "trials": 200, "decoder": {"radius": 7}}),
            [200, 126, 0, 74],
        ),
    ] {
        request["seed"] = 7.into();
        let reply = server.post(&format!("/v1/codes/{code}/simulate"), &request).ok();
        assert_eq!(counts(&reply), [expected], "{code}");
        assert_eq!(reply["results"][0].get("bit_error_rate"), None);
    }
}

#[test]
fn a_code_with_no_checks_has_the_bit_error_rate_of_its_channel() {
    let server = Server::start(&[]);
    let spec = json!({"family": "grs", "field": 16, "n": 10, "k": 10, "encoding": "systematic"});
    let path = format!("{}/simulate", server.create(&spec));
    // Q(√2) at 0 dB.
    for (list, entry, value, expected) in [
        ("ebn0_db", "ebn0_db", 0.0, 0.0786496),
        ("bit_error_probabilities", "bit_error_probability", 0.02, 0.02),
    ] {
        let reply = server.post(&path, &json!({list: [value], "trials": 20000, "seed": 1})).ok();
        let result = &reply["results"][0];
        assert_eq!(result[entry], value);
        let [low, high] =
            ["low", "high"].map(|end| result["bit_error_rate"][end].as_f64().unwrap());
        assert!(low < expected && expected < high && high < 1.05 * low, "{result}");
    }
}

#[test]
fn a_soft_decoder_gains_on_the_same_words_on_any_machine() {
    let server = Server::start(&["--workers", "3"]);
    let mut request = json!({"ebn0_db": [4], "trials": 400, "seed": 3});
    let hard = server.post(PATH, &request).ok();
    assert_eq!(hard.get("soft_decoder"), None);
    request["soft_decoder"] = json!({"algorithm": "chase"});
    let soft = server.post(PATH, &request).ok();
    assert_eq!(soft["soft_decoder"]["test_positions"], 4);
    assert_eq!(soft["decoder"], hard["decoder"]);
    assert_eq!(soft["results"][0].get("predicted_miss_rate"), None);
    for rate in ["word_error_rate", "bit_error_rate"] {
        let end = |reply: &Value, end: &str| reply["results"][0][rate][end].as_f64().unwrap();
        assert!(end(&soft, "high") < end(&hard, "low"), "{soft}");
    }
    let other = Server::start(&["--workers", "1", "--simd", "scalar"]);
    let (_, streamed) = stream(&other, &request).events().pop().unwrap();
    assert_eq!(counts(&streamed), counts(&soft));
    assert_eq!(streamed["results"][0]["bit_error_rate"], soft["results"][0]["bit_error_rate"]);
}

#[test]
fn a_prediction_needs_no_trials() {
    let server = Server::start(&[]);
    let request = json!({"bit_error_probabilities": [2e-4, 2e-22], "trials": 0});
    let reply = server.post("/v1/codes/rs-f1024-n544-k514/simulate", &request).ok();
    for (entry, expected) in [5.38989937454e-14, 1.47475350472e-301].into_iter().enumerate() {
        let result = &reply["results"][entry];
        assert!((result["predicted_miss_rate"].as_f64().unwrap() / expected - 1.0).abs() < 1e-9);
        assert_eq!((&result["trials"], &result["stopped_by"]), (&json!(0), &json!("trials")));
    }
    // With two erasures the radius is 0, and one of five positions is wrong 31 times in 32.
    let request = json!({"error_probabilities": [0.5], "erasures": 2, "trials": 0});
    let (closing, reply) = stream(&server, &request).events().pop().unwrap();
    assert_eq!(closing, "result");
    assert!((reply["results"][0]["predicted_miss_rate"].as_f64().unwrap() - 0.96875).abs() < 1e-12);

    let odd = server.post("/v1/codes/grs-f9-n8-k4/simulate", &json!({"ebn0_db": [3], "trials": 0}));
    assert_eq!(odd.problem(422, "unsupported_option")["pointer"], "/ebn0_db");
}

#[test]
fn the_deadline_leaves_every_entry_its_trials() {
    let hurried = Server::start(&["--deadline", "2", "--workers", "2"]);
    let request = json!({"errors": [1, 2], "trials": 1u64 << 50, "seed": 5, "first_trial": 70});
    let streamed = stream(&hurried, &request).events().pop().unwrap().1;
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
    let events = stream(&server, &cheap).events();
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
    let soft = |mut change: Value| {
        (change["errors"], change["ebn0_db"]) = (json!([]), json!([4]));
        change
    };
    for (change, (status, code), pointer) in [
        (json!({"errors": []}), malformed, "/errors"),
        (json!({"errors": vec![0; 1025]}), malformed, "/errors"),
        (json!({"errors": [1, 8]}), unsupported, "/errors/1"),
        (json!({"error_probabilities": [0.5]}), malformed, "/error_probabilities"),
        (json!({"ebn0_db": [4]}), malformed, "/ebn0_db"),
        (json!({"errors": [], "ebn0_db": [4, 1e9]}), unsupported, "/ebn0_db/1"),
        (json!({"soft_decoder": {}}), unsupported, "/soft_decoder"),
        (soft(json!({"soft_decoder": {}, "decoder": {}})), unsupported, "/soft_decoder"),
        (soft(json!({"soft_decoder": {}, "trials": 0})), unsupported, "/trials"),
        (soft(json!({"soft_decoder": {"list_size": 0}})), unsupported, "/soft_decoder/list_size"),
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
    assert_eq!(answer("application/json, text/event-stream").events().last().unwrap().0, "result");

    let document = server.get("/openapi.json").ok();
    let reply = &document["paths"]["/v1/codes/{code}/simulate"]["post"]["responses"]["200"];
    let types: Vec<_> = reply["content"].as_object().unwrap().keys().collect();
    assert_eq!(types, ["application/json", "text/event-stream"]);
}
