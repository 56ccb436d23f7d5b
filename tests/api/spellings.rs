//! Specs as people and other programs write them give the ids of the plain ones.

use serde_json::{Value, json};

use crate::support::Server;

const KLEIN: &str = "x^3*y + y^3*z + x*z^3";

fn changed(plain: &Value, change: &Value) -> Value {
    let mut spec = plain.clone();
    spec.as_object_mut().unwrap().extend(change.as_object().unwrap().clone());
    spec
}

#[track_caller]
fn assert_same_code(server: &Server, plain: &Value, changes: &[Value]) {
    let expected = server.post("/v1/codes", plain).ok();
    for change in changes {
        let found = server.post("/v1/codes", &changed(plain, change)).ok();
        assert_eq!(
            (&found["id"], &found["spec"]),
            (&expected["id"], &expected["spec"]),
            "{change}"
        );
        assert_eq!(found.get("warnings"), None, "{change}");
    }
}

fn ag(field: u32, equation: &str, place: &str) -> Value {
    let divisor = json!([{"place": place, "multiplicity": 5}]);
    json!({"family": "ag", "field": field, "equation": equation, "divisor": divisor})
}

fn describe(server: &Server, curve: &Value) -> Value {
    server.post("/v1/curves/describe", curve).ok()
}

#[test]
fn families_fields_moduli_and_generators() {
    let server = Server::start(&[]);
    let plain = json!({
        "family": "reed_solomon", "field": 256, "n": 20, "k": 12, "modulus": "0x187", "generator": 173
    });
    let changes = [
        json!({"family": "Reed-Solomon"}),
        json!({"field": "GF(2^8)", "modulus": 391}),
        json!({"field": 256.0, "modulus": 391.0}),
        json!({"generator": "z^11"}),
        json!({"generator": "173"}),
        json!({"generator": "F.1^-244"}),
        json!({"generator": "x^11", "modulus": "x^8 + x^7 + x^2 + x + 1"}),
    ];
    assert_same_code(&server, &plain, &changes);

    let id = |name: &str| server.get(&format!("/v1/codes/{name}")).ok()["id"].clone();
    assert_eq!(id("Norm_Trace-Q2_r3-M20"), id("norm-trace-q2-r3-m20"));

    let set = json!({"field": 8, "modulus": "z^3 + z^2 + 1", "points": [[0, 1]], "y_degree": 1});
    let written = changed(&set, &json!({"field": "2^3", "modulus": 13}));
    let spec = |set| server.post("/v1/point-sets", set).ok()["spec"].clone();
    assert_eq!(spec(&written), set);
}

#[test]
fn generated_clients_send_empty_lists_and_repeat_the_tag() {
    let server = Server::start(&[]);
    let hermitian = json!({"family": "hermitian", "q": 2, "m": 4});
    assert_same_code(&server, &hermitian, &[json!({"points": []})]);
    let grs = json!({"family": "grs", "field": 8, "n": 7, "k": 5});
    assert_same_code(&server, &grs, &[json!({"evaluation_points": [], "column_multipliers": []})]);
    assert_same_code(
        &server,
        &ag(5, "y^2 = x^3 + 1", "inf"),
        &[json!({"places": [], "variables": []})],
    );

    let twice = br#"{"family": "hermitian", "family": "hermitian", "q": 2, "m": 4}"#;
    assert_eq!(server.post_bytes("/v1/codes", twice).ok()["spec"], hermitian);
    let conflict = br#"{"family": "hermitian", "q": 2, "q": 3, "m": 4}"#;
    server.post_bytes("/v1/codes", conflict).problem_saying(400, "malformed_request", "twice");

    server.get("/v1/codes?limit=1&limit=1").ok();
    server.get("/v1/codes?limit=1&limit=2").problem_saying(400, "malformed_request", "twice");

    let path = server.create(&grs);
    let run = json!({"errors": [1], "error_probabilities": [], "trials": 5});
    assert_eq!(server.post(&format!("{path}/simulate"), &run).ok()["results"][0]["successes"], 5);
}

#[test]
fn equations_and_polynomials() {
    let server = Server::start(&[]);
    let cab =
        json!({"family": "cab", "field": 16, "equation": "y^2 + y = x^3 + z^5*x + z", "m": 6});
    let changes = [
        json!({"equation": r"$y \left(y + 1\right) = x^{3} + z_{4}^{5}\,x + z_{4}$"}),
        json!({"equation": "y^2 + y + x^3 + F.1^5*x + F.1;"}),
        json!({"equation": "y^2+y+x^3+Z(4)*x+Z(2^4)", "modulus": "0x13"}),
        json!({"equation": "(y^2 + y + z)/x = x^2 + z^5"}),
        json!({"equation": "y^2 + y = x^3 + e^5*x + e", "modulus": "e^4 + e + 1"}),
        json!({"equation": "x^2 + x = y^3 + z^5*y + z", "variables": ["y", "x"]}),
        json!({"equation": "v^2 + v = u^3 + x^5 u + x", "variables": ["u", "v"], "modulus": "x^4 + x + 1"}),
        json!({"equation": "Y^2*Z + Y*Z^2 = X^3 + a^5*X*Z^2 + a*Z^3", "variables": ["X", "Y", "Z"]}),
        json!({"equation": "x_1^2 x_2 + x_1 x_2^2 = x_0^3 + z^5 x_0 x_2^2 + z x_2^3", "variables": ["x0", "x1", "x2"]}),
    ];
    assert_same_code(&server, &cab, &changes);

    let goppa = json!({"family": "goppa", "field": 16, "polynomial": "x^2 + x + z^3"});
    let changes = [
        json!({"polynomial": "x_1^2+x_1+Z(2^4)^3", "support": []}),
        json!({"polynomial": "x^2 + x + t^3", "modulus": "t^4 + t + 1"}),
        json!({"polynomial": "x^2 + x + z^3", "modulus": "x^4 + x + 1"}),
        json!({"polynomial": r"\frac{x^2 + x}{z^3} + 1"}),
    ];
    assert_same_code(&server, &goppa, &changes);

    let roots = |text: &str| {
        server.post("/v1/codes/hermitian-q2-m4/roots", &json!({"polynomial": text})).ok()
    };
    let found = roots(r"$\left(T - x/Z(4)\right) \cdot (T - F.1)$");
    assert_eq!(found, roots("(T - z^2*x)(T - z)"));
    assert_eq!(found["roots"].as_array().unwrap().len(), 2);
}

#[test]
fn denominators_are_cleared_in_lowest_terms() {
    let server = Server::start(&[]);
    for (written, plain) in [
        (r"y^2 + y = \frac{x^4}{x^3 + 1}", "(y^2 + y)(x^3 + 1) = x^4"),
        ("y^2 = x + x^-1 + 1/x^2", "x^2*y^2 = x^3 + x + 1"),
        ("y = 1/(x + 1) + 1/(x^2 - 1)", "y(x^2 - 1) = x"),
        ("y/(x + y) = x^3/(x + y)^2", "y(x + y) = x^3"),
        ("(y^2 - x^3 - 3)(x y + 1)(x + 2)/((x + 2)(x y + 1)^2)", "y^2 = x^3 + 3"),
        ("y = 1/(1 + 1/(1 + 1/x))", "y(2x + 1) = x + 1"),
        ("(y/z)^2 = (x/z)^3 + 3", "y^2 = x^3 + 3"),
    ] {
        let curve = |equation| describe(&server, &json!({"field": "GF(7)", "equation": equation}));
        assert_eq!(curve(written), curve(plain), "{written}");
    }
}

#[test]
fn z_is_a_third_variable_over_a_prime_field_or_on_request() {
    let server = Server::start(&[]);
    let projective = json!({"equation": "Y^2*Z - X^3 - X*Z^2 - Z^3"});
    assert_same_code(&server, &ag(5, "y^2 = x^3 + x + 1", "inf"), &[projective]);
    let projective = json!({"equation": KLEIN, "variables": ["x", "y", "z"]});
    assert_same_code(&server, &ag(8, "x^3*y + y^3 + x", "[0,0]"), &[projective]);

    // The warning belongs to the request, whether or not the code is known.
    let unsure = ag(8, KLEIN, "[0,0]");
    for _ in 0..2 {
        let created = server.post("/v1/codes", &unsure).ok();
        assert_eq!(created["id"], "e0ac2820d12b6a953e13efd8ff502816");
        assert!(created["warnings"][0].as_str().unwrap().contains("\"variables\""));
    }
    assert_eq!(server.get(&server.create(&unsure)).ok().get("warnings"), None);
    let sure = server.post("/v1/codes", &changed(&unsure, &json!({"variables": ["x", "y"]}))).ok();
    assert_eq!(
        (&sure["id"], sure.get("warnings")),
        (&json!("e0ac2820d12b6a953e13efd8ff502816"), None)
    );
    assert!(describe(&server, &json!({"field": 8, "equation": KLEIN}))["warnings"][0].is_string());
    let refused = server.post("/v1/codes", &ag(8, KLEIN, "[0,1]"));
    refused.problem_saying(422, "invalid_spec", "z was read as the generator");
}

#[test]
fn places() {
    let (elliptic, node, sextic) =
        ("y^2 = x^3 + 3", "y^2 = x^2*(x^3 + x + 1)", "y^2 = x^6 + x + 1");
    let (none, xyz) = (json!([]), json!(["x", "y", "z"]));
    #[rustfmt::skip]
    let cases = [
        (7, elliptic, &none, "(1, 2)", "[1,2]"),
        (7, elliptic, &none, r"$\left(1,\, -2\right)$", "[1,5]"),
        (7, elliptic, &none, "Place at (2 : 4 : 2)", "[1,2]"),
        (7, elliptic, &none, "[0:3:0]", "inf"),
        (7, elliptic, &none, "Place (x + 6, y + 5)", "[1,2]"),
        (7, elliptic, &none, "Place (1/x, 1/x^2*y)", "inf"),
        (7, elliptic, &none, "Place (x^2 + 1, (y^2 + x - 3)/x)", "(x^2 + 1, y^2 + x + 4)"),
        (7, node, &none, "Place (x, 1/x*y + 6)", "[0,0]#0"),
        (7, node, &none, "Place (x, 1/x*y + 1)", "[0,0]#1"),
        (7, node, &none, "(0 : 0 : 1)#1", "[0,0]#1"),
        (7, sextic, &none, "Place (1/x, 1/x^3*y + 1)", "inf#1"),
        (7, sextic, &none, "(0 : 1 : 0)#1", "inf#1"),
        (4, "y^2 + y = x^3", &none, "[z, z + 1]", "[2,3]"),
        (4, "y^2 + y = x^3", &none, "(2, 3)", "[2,3]"),
        (4, "y^2 + y = x^3", &none, "[ Z(2^2), Z(2, 2)^2, Z(2)^0 ]", "[2,3]"),
        (4, "y^2 + y + x + 1/x", &none, "Place (x, x*y)", "inf#1"),
        (4, "v^2 + v = u^3", &json!(["u", "v"]), "(u + z, v + z^2)", "[2,3]"),
        (4, "v^2 + v = u^3", &json!(["u", "v"]), "(x + z, y + z^2)", "[2,3]"),
        (8, KLEIN, &xyz, "(1 : 0 : 0)", "inf#0"),
        (8, KLEIN, &xyz, "(0 : z : 0)", "inf#1"),
        (8, KLEIN, &xyz, "Place (y, z)", "inf#0"),
        (7, "y^2*z = x^3 + 3*z^3", &none, "Place (y + 5, z + 6)", "[1,2]"),
        (7, "y^2*z = x^3 + 3*z^3", &none, "(x - z, y - 2*z)", "[1,2]"),
    ];
    let server = Server::start(&[]);
    for (field, equation, variables, label, plain) in cases {
        let spec = changed(&ag(field, equation, label), &json!({"variables": variables}));
        let created = server.post("/v1/codes", &spec).ok();
        assert_eq!(created["spec"]["divisor"][0]["place"], plain, "{spec}");
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_the_way_out() {
    let place = |label: &str| json!({"divisor": [{"place": label, "multiplicity": 5}]});
    #[rustfmt::skip]
    let cases = [
        (json!({"variables": ["x"]}), "/variables", "two letters"),
        (json!({"variables": ["x", "X"]}), "/variables", "twice"),
        (json!({"variables": ["x", "yy"]}), "/variables", "not a letter"),
        (json!({"variables": ["u", "v"]}), "/equation", "in u, v"),
        (json!({"variables": ["x", "y", "t"]}), "/equation", "degrees 0 and 3"),
        (json!({"equation": "y^2*z = x^3 + x"}), "/equation", "homogeneous"),
        (json!({"equation": "y^2 = 1/2x"}), "/equation", "ambiguous"),
        (json!({"equation": "y = 1/(x - x)"}), "/equation", "divides by zero"),
        (json!({"equation": "y = 1/(x^2000 + 1)"}), "/equation", "limit here is 1024"),
        (json!({"equation": "0/x"}), "/equation", "neither x nor y"),
        (place("(1 : 1 : 1)"), "/divisor/0/place", "not on the curve"),
        (place("(1 : 1 : 0)"), "/divisor/0/place", "use one of inf, [1,2]"),
        (place("(0 : 0 : 0)"), "/divisor/0/place", "no point"),
        (place("(1 : 2)"), "/divisor/0/place", "not a label"),
        (place("(8, 2)"), "/divisor/0/place", "outside the field"),
        (place("[99999999999999999999999, 2]"), "/divisor/0/place", "outside the field"),
        (place("((x - 1)/x^2)"), "/divisor/0/place", "one of [1,2], [1,5], inf"),
        (place("(1/(y^2 - x^3 - 3))"), "/divisor/0/place", "vanishes on the whole curve"),
    ];
    let (server, plain) = (Server::start(&[]), ag(7, "y^2 = x^3 + 3", "inf"));
    for (change, pointer, phrase) in cases {
        let reply = server.post("/v1/codes", &changed(&plain, &change));
        assert_eq!(
            reply.problem_saying(422, "invalid_spec", phrase)["pointer"],
            pointer,
            "{change}"
        );
    }
    let reply = server.post("/v1/codes", &changed(&plain, &json!({"field": "GF(q)"})));
    assert_eq!(reply.problem_saying(400, "malformed_request", "GF(2^8)")["pointer"], "/field");
}
