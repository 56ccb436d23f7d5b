//! Facts about codes and curves: their values, their limits and their events.

use serde_json::{Value, json};

use crate::support::Server;

const KLEIN: &str = "x^3*y + y^3 + x";

/// Checks the word against the code and against `upper`, and gives both bounds.
fn bounds(server: &Server, code: &str, reply: &Value) -> [u64; 2] {
    let word = reply["codeword"].as_array().unwrap();
    server.post(&format!("{code}/unencode"), &json!({"codeword": word})).ok();
    assert_eq!(reply["upper"], word.iter().filter(|&symbol| symbol != 0).count());
    ["lower", "upper"].map(|bound| reply[bound].as_u64().unwrap())
}

fn distance(server: &Server, code: &str, request: Value) -> ([u64; 2], Value) {
    let reply = server.post(&format!("{code}/minimum-distance"), &request).ok();
    (bounds(server, code, &reply), reply["stopped_by"].clone())
}

#[test]
fn the_distance_is_the_least_weight_that_occurs_in_every_family() {
    let server = Server::start(&[]);
    let one_place = json!([{"place": "inf@2", "multiplicity": 3}]);
    for spec in [
        json!({"family": "hermitian", "q": 2, "m": 0}),
        json!({"family": "hermitian", "q": 2, "m": 9}),
        json!({"family": "hermitian", "q": 3, "m": 27}),
        json!({"family": "hermitian", "q": 3, "m": 7, "n": 20, "encoding": "systematic"}),
        json!({"family": "norm_trace", "q": 2, "r": 3, "m": 11}),
        json!({"family": "cab", "field": 1009, "equation": "y^2 = x^3 + x + 1", "m": 3, "n": 12}),
        json!({"family": "grs", "field": 1024, "n": 9, "k": 4}),
        json!({"family": "reed_solomon", "field": 16, "n": 12, "k": 7}),
        json!({"family": "goppa", "field": 32, "polynomial": "x^3 + x + 1"}),
        json!({"family": "goppa", "field": 27, "polynomial": "x^2 + z"}),
        json!({"family": "bch", "field": 32, "t": 3}),
        json!({"family": "bch", "field": 16, "designed_distance": 5, "subfield": 4}),
        json!({"family": "hermitian", "q": 3, "m": 28, "subfield": 3}),
        json!({"family": "hermitian", "q": 3, "m": 7, "dual": true}),
        json!({"family": "hermitian", "q": 3, "m": 6, "n": 17, "dual": true}),
        json!({"family": "hermitian", "q": 3, "distance": 4}),
        json!({"family": "hermitian", "q": 3, "m": 9, "y_degree": 2}),
        json!({"family": "ag", "field": 7, "equation": "y^2 = 3*x^6 + 1", "divisor": one_place}),
    ] {
        let code = server.create(&spec);
        let counts = server.get(&format!("{code}/weight-distribution")).ok();
        let counts = counts["counts"].as_array().unwrap().iter();
        let counts: Vec<u128> = counts.map(|it| it.as_str().unwrap().parse().unwrap()).collect();
        let about = server.get(&code).ok();
        let [alphabet, n, k] = ["alphabet", "n", "k"].map(|name| about[name].as_u64().unwrap());
        let words = u128::from(alphabet).pow(k as u32);
        assert_eq!((counts.len() as u64, counts.iter().sum()), (n + 1, words), "{spec}");
        let least = 1 + counts[1..].iter().position(|&count| count > 0).unwrap() as u64;
        assert_eq!(distance(&server, &code, json!({})), ([least; 2], Value::Null), "{spec}");
        let invariants = server.get(&format!("{code}/invariants")).ok();
        assert!((k..=n).contains(&invariants["square_dimension"].as_u64().unwrap()), "{spec}");
    }
}

#[test]
fn distances_above_the_bound_are_found_and_streamed() {
    let server = Server::start(&[]);
    assert_eq!(distance(&server, "/v1/codes/bch-n127-k43", json!({})).0, [31; 2]);
    let divisor = json!([{"place": "inf", "multiplicity": 10}]);
    let suzuki = "y^8 + y = x^10 + x^3";
    let code =
        server.create(&json!({"family": "ag", "field": 8, "equation": suzuki, "divisor": divisor}));
    let route = format!("{code}/minimum-distance");
    let events = server.send("POST", &route, &[("accept", "text/event-stream")], b"").events();
    let ((closing, result), progress) = events.split_last().unwrap();
    assert_eq!((closing.as_str(), bounds(&server, &code, result)), ("result", [56, 56]));
    assert!(!progress.is_empty());
    for (name, state) in progress {
        let [lower, upper] = bounds(&server, &code, state);
        assert!(name == "progress" && (54..=56).contains(&lower) && upper >= 56);
    }
}

#[test]
fn out_of_time_or_memory_the_best_bounds_are_given() {
    let server = Server::start(&["--deadline", "2", "--workers", "1"]);
    let hard = "/v1/codes/bch-n1023-k523";
    for request in [json!({"seconds": 0}), json!({"seconds": 1e300})] {
        let ([lower, upper], stopped_by) = distance(&server, hard, request);
        assert!(lower >= 111 && upper > lower && stopped_by == "deadline");
    }
    let refused = server.post(&format!("{hard}/minimum-distance"), &json!({"seconds": -1}));
    assert_eq!(refused.problem(400, "malformed_request")["pointer"], "/seconds");
    let refused = server.get(&format!("{hard}/weight-distribution"));
    refused.problem_saying(422, "too_expensive", "2^523 words and its dual 2^500");

    // Neither of these has room for its matrix, and neither needs it.
    let server = Server::start(&["--memory-mib", "32"]);
    assert_eq!(distance(&server, "/v1/codes/grs-f16384-n9000-k4500", json!({})).0, [4501; 2]);
    assert_eq!(distance(&server, "/v1/codes/hermitian-q32-m16879", json!({})).0, [15889; 2]);
    let ([lower, upper], stopped_by) =
        distance(&server, "/v1/codes/bch-f16384-n16383-t100", json!({}));
    assert!(lower >= 201 && upper > lower && stopped_by == "memory");
}

#[test]
fn labels_of_higher_places_read_back_in_any_letters() {
    let server = Server::start(&[]);
    for (equation, variables) in [
        (KLEIN, json!(["x", "y"])),
        ("y^3*x + x^3 + y", json!(["y", "x"])),
        ("u^3*v + v^3 + u", json!(["u", "v"])),
        ("x^3*y + y^3*z + x*z^3", json!(["x", "y", "z"])),
    ] {
        let with = |mut request: Value, equation: &str| {
            (request["field"], request["equation"]) = (json!(8), json!(equation));
            request
        };
        let first = |request| server.post("/v1/curves/places", &request).ok()["places"][0].clone();
        let canonical = first(with(json!({"degree": 9, "limit": 1}), KLEIN));
        let own = first(with(json!({"degree": 9, "limit": 1, "variables": variables}), equation));
        let divisor = json!([{"place": own, "multiplicity": 1}]);
        let mut request = with(json!({"divisor": divisor, "variables": variables}), equation);
        assert_eq!(server.post("/v1/curves/riemann-roch", &request).ok()["dimension"], 7);
        request["family"] = json!("ag");
        let code = server.post("/v1/codes", &request).ok();
        assert_eq!((&code["spec"]["divisor"][0]["place"], &code["k"]), (&canonical, &json!(7)));
    }
}

#[test]
fn a_list_of_places_is_complete_exactly_if_it_holds_all() {
    let server = Server::start(&[]);
    let list = |limit: usize| {
        let request = json!({"field": 2, "equation": KLEIN, "degree": 3, "limit": limit});
        let reply = server.post("/v1/curves/places", &request).ok();
        (reply["places"].as_array().unwrap().clone(), reply["complete"] == true)
    };
    let all = list(100).0;
    assert_eq!(all.len(), 7);
    for limit in [0, 6, 7] {
        assert_eq!(list(limit), (all[..limit].to_vec(), limit == 7));
    }
}

#[test]
fn refusals_about_curves_point_to_their_cause() {
    let server = Server::start(&[]);
    let term = |place, multiplicity: i64| json!({"place": place, "multiplicity": multiplicity});
    for (route, mut request, pointer) in [
        ("places", json!({"degree": 0}), "/degree"),
        ("places", json!({"degree": 1025}), "/degree"),
        ("semigroup", json!({"place": "inf@2"}), "/place"),
        ("semigroup", json!({"place": "[0,0]"}), "/place"),
        (
            "riemann-roch",
            json!({"divisor": [term("[0,1]", 1), term("inf", 1)]}),
            "/divisor/1/place",
        ),
        ("riemann-roch", json!({"divisor": [term("inf@2", 1 << 40)]}), "/divisor/0/multiplicity"),
    ] {
        (request["field"], request["equation"]) = (json!(7), json!("y^2 = 3*x^6 + 1"));
        let reply = server.post(&format!("/v1/curves/{route}"), &request);
        assert_eq!(reply.problem(422, "invalid_spec")["pointer"], pointer, "{request}");
    }
}
