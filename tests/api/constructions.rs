//! Duals, subfield subcodes, BCH, improved and local codes as resources: their ids, names and records.

use serde_json::{Value, json};

use crate::support::Server;

/// Each id, with its normalised spec and another spelling of it.
fn pinned() -> [(&'static str, Value, Value); 8] {
    let points =
        json!([[1, 1], [1, 3], [1, 9], [8, 2], [8, 6], [8, 5], [12, 4], [12, 12], [12, 10]]);
    let divisor = json!([{"place": "[0,0]", "multiplicity": 11}]);
    [
        (
            "06d59c50f7d1d0ae3170b2ba48805689",
            json!({"family": "hermitian", "q": 4, "m": 20, "dual": true}),
            json!({"family": "hermitian", "q": 4, "k": 15, "dual": true, "encoding": "systematic", "subfield": 16}),
        ),
        (
            "257faf486b55b5ad512c9fe03aa00d12",
            json!({"family": "hermitian", "q": 4, "m": 20, "dual": true, "subfield": 4}),
            json!({"family": "hermitian", "q": 4, "m": 20, "subfield": "GF(2^2)", "dual": true}),
        ),
        (
            "392181d6bdb329c64868fffbc7044e3c",
            json!({"family": "hermitian", "q": 4, "distance": 9}),
            json!({"family": "hermitian", "q": 4, "distance": 9, "y_degree": 4, "dual": false}),
        ),
        (
            "279d39506601f4ed380631a6f86f09c0",
            json!({"family": "cab", "field": 13, "equation": "y^3 + 12*x", "m": 4, "y_degree": 2, "points": points}),
            json!({"family": "cab", "field": 13, "equation": "y^3 = x", "k": 4, "y_degree": 2, "points": points}),
        ),
        (
            "5cd73f289fc20a438926b6aaf5116b74",
            json!({"family": "ag", "field": 8, "equation": "y^3 + x^3*y + x", "divisor": divisor, "dual": true}),
            json!({"family": "ag", "field": 8, "equation": "u^3*v + v^3 + u", "variables": ["u", "v"], "divisor": divisor, "dual": true}),
        ),
        (
            "dd540153ef7cdd66a175ddbc69c7cf52",
            json!({"family": "bch", "field": 16, "designed_distance": 5}),
            json!({"family": "BCH", "field": 16, "k": 7, "n": 15, "first_root": 16, "generator": "z", "subfield": 2}),
        ),
        (
            "83f9be7094da633f29fa7d3e72753f53",
            json!({"family": "bch", "field": 16, "designed_distance": 5, "subfield": 4}),
            json!({"family": "bch", "field": 16, "t": 2, "generator": "z", "subfield": 4}),
        ),
        (
            "bd4ef406901050667f20cf59630c57b8",
            json!({"family": "goppa", "field": 27, "polynomial": "x^2 + x + 2"}),
            json!({"family": "goppa", "field": 27, "polynomial": "1 - x - x^2", "subfield": 3}),
        ),
    ]
}

#[test]
fn their_ids_are_pinned_and_their_records_open_again() {
    let directory = tempfile::tempdir().unwrap();
    let start = || Server::start(&["--store", directory.path().to_str().unwrap()]);
    let (first, second) = (start(), start());
    for (id, normalised, other) in pinned() {
        let code = format!("/v1/codes/{id}");
        assert_eq!([first.create(&other), first.create(&normalised)], [code.as_str(); 2]);
        assert_eq!(second.get(&code).ok()["spec"], normalised);
        let matrix = |server: &Server| server.get(&format!("{code}/generator-matrix")).ok();
        assert_eq!(matrix(&first), matrix(&second));
    }
}

#[test]
fn standards_and_bch_codes_have_short_names() {
    let server = Server::start(&[]);
    for (name, id) in [
        ("dvb", "f6b2099be544c74da26e2c5b54cf0572"),
        ("CCSDS", "02766076d5269f62dcb0b9c1251bf4fe"),
        ("kp4", "0b0f0a75ca23f7335b42025a38fe2c55"),
        ("kr4", "029adc206a6c2be43ac605968d5b30c7"),
        ("rs-f256-n26-k16-c0", "7dd8952966d850193cdd565be03ad3cc"),
        ("bch-n63-k36", "247151fd45f0d4bf48aa249b833336ee"),
        ("bch-f64-t5", "247151fd45f0d4bf48aa249b833336ee"),
        ("bch_n63_d11_c1", "247151fd45f0d4bf48aa249b833336ee"),
    ] {
        assert_eq!(server.get(&format!("/v1/codes/{name}")).ok()["id"], id, "{name}");
    }
    let spec = json!({"family": "bch", "field": 128, "n": 64, "designed_distance": 5});
    assert_eq!(server.get("/v1/codes/bch-n64-t2").ok()["spec"], spec);
    for name in ["bch-n63", "bch-t2", "bch-n63-k36-t5", "dvb-n204"] {
        server.get(&format!("/v1/codes/{name}")).problem_saying(404, "not_found", "bch-n63-k36");
    }
    server.get("/v1/codes/bch-n63-k37").problem_saying(422, "invalid_spec", "try 36 or 39");
    server.get("/v1/codes/bch-n65536-t2").problem(422, "invalid_spec");
}

#[test]
fn a_dual_has_the_points_of_its_code_and_no_functions() {
    let server = Server::start(&[]);
    // Decoders exchange x and y on this curve.
    let mut spec =
        json!({"family": "cab", "field": 16, "equation": "y^5 = x^4 + x", "m": 9, "n": 30});
    let primal = server.create(&spec);
    spec["dual"] = json!(true);
    let dual = server.create(&spec);
    for route in ["points", "groebner-basis"] {
        let [ours, theirs] =
            [&dual, &primal].map(|code| server.get(&format!("{code}/{route}")).ok());
        assert_eq!(ours, theirs);
    }
    let checks = server.get(&format!("{primal}/parity-check-matrix")).ok();
    assert_eq!(server.get(&format!("{dual}/generator-matrix")).ok(), checks);
    server.get(&format!("{dual}/basis")).problem(422, "unsupported_option");
    let roots = server.post(&format!("{dual}/roots"), &json!({"polynomial": "T"}));
    roots.problem_saying(422, "unsupported_option", "without `dual`");
}

#[test]
fn they_are_simulated_and_decoded_softly() {
    let server = Server::start(&[]);
    for (_, spec, _) in pinned() {
        let code = server.create(&spec);
        let about = server.get(&code).ok();
        let [k, alphabet, radius] =
            ["k", "alphabet", "unique_radius"].map(|field| about[field].as_u64().unwrap() as usize);
        let trials = json!({"errors": [radius], "trials": 20});
        let run = server.post(&format!("{code}/simulate"), &trials).ok();
        assert_eq!(run["results"][0]["successes"], 20, "{spec}");

        // Hard decisions fail, but at each error the symbol sent is nearly as likely.
        let message: Vec<usize> = (1..=k).map(|i| i * i % alphabet).collect();
        let sent = server.post(&format!("{code}/encode"), &json!({"message": message})).ok();
        let symbols = sent["codeword"].as_array().unwrap().iter().enumerate();
        let probabilities = Value::from_iter(symbols.map(|(position, symbol)| {
            let (symbol, mut row) = (symbol.as_u64().unwrap() as usize, vec![1e-6; alphabet]);
            row[symbol] = 1.0;
            if position <= radius {
                row[(symbol + 1) % alphabet] = 1.01;
            }
            row
        }));
        for (algorithm, option, size) in
            [("koetter_vardy", "list_size", 8), ("chase", "test_positions", 2)]
        {
            let request =
                json!({"probabilities": probabilities, "algorithm": algorithm, option: size});
            let found = server.post(&format!("{code}/decode/soft"), &request).ok();
            assert_eq!(found["candidates"][0]["message"], json!(message), "{algorithm} on {spec}");
        }
    }
}
