//! Creating, naming, listing, reading and deleting codes.

use serde_json::{Value, json};

use crate::support::Server;

#[test]
fn a_code_is_created_described_and_deleted() {
    let server = Server::start(&[]);
    let created = server.post("/v1/codes", &json!({"family": "hermitian", "q": 4, "k": 32}));
    assert_eq!(created.status, 201);
    let code = created.header("location").to_owned();
    let description = created.ok();
    let field = json!({"order": 16, "characteristic": 2, "degree": 4, "modulus": "z^4 + z + 1"});
    let expected = json!({
        "spec": {"family": "hermitian", "q": 4, "m": 37}, "field": field, "alphabet": 16,
        "n": 64, "k": 32, "m": 37, "genus": 6,
        "designed_distance": 27, "distance_bound": 27, "unique_radius": 13, "list_radius": 15,
    });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&description[name], value, "{name}");
    }
    assert_eq!(server.get(&code).ok()["id"], description["id"]);
    assert_eq!(server.post("/v1/codes", &description["spec"]).status, 200);
    assert_eq!(server.delete(&code).status, 204);
    server.get(&code).problem(404, "not_found");
    server.delete(&code).problem(404, "not_found");
}

#[test]
fn equal_specs_share_an_id_and_others_do_not() {
    let points = json!([[0, 0], [0, 1], [1, 2], [1, 3], [2, 2], [2, 3], [3, 2], [3, 3]]);
    let cab = |equation| json!({"family": "cab", "field": 7, "equation": equation, "m": 3});
    let grs = |modulus| json!({"family": "grs", "field": 256, "n": 9, "k": 3, "modulus": modulus});
    let classes = [
        vec![
            json!({"family": "hermitian", "q": 2, "m": 4}),
            json!({"family": "hermitian", "q": 2.0, "k": 4, "n": 8, "encoding": "evaluation"}),
            json!({"family": "hermitian", "q": 2, "m": 4, "modulus": "t^2+t+1", "points": points}),
        ],
        vec![json!({"family": "hermitian", "q": 2, "m": 5})],
        vec![
            json!({"family": "hermitian", "q": 2, "m": 2, "n": 3}),
            json!({"family": "hermitian", "q": 2, "m": 2, "points": [[0, 0], [0, 1], [1, 2]]}),
        ],
        vec![json!({"family": "hermitian", "q": 2, "m": 2, "points": [[0, 1], [0, 0], [1, 2]]})],
        vec![
            json!({"family": "norm_trace", "q": 2, "r": 2, "m": 4}),
            json!({"family": "norm_trace", "q": 2, "r": 2, "e": 3, "m": 4}),
        ],
        ["y^2 = x^3 + 3", "X**3 + 10 == Y²", "2y^{2} − 2x³ − 6"].map(cab).into(),
        ["0x11b", "283", "x^8 + x^4 + x^3 + x + 1"].map(grs).into(),
        vec![
            grs("0x11d"),
            json!({"family": "grs", "field": 256, "k": 3, "evaluation_points": Vec::from_iter(0..9)}),
            json!({"family": "grs", "field": 256, "n": 9, "k": 3, "column_multipliers": vec![1; 9]}),
        ],
    ];
    let server = Server::start(&[]);
    for class in classes {
        let first = server.post("/v1/codes", &class[0]);
        assert_eq!(first.status, 201, "{}", class[0]);
        for spec in &class[1..] {
            assert_eq!(server.create(spec), first.header("location"), "{spec}");
        }
    }
}

#[test]
fn a_short_name_needs_no_creation_and_creates_nothing() {
    let server = Server::start(&[]);
    for (name, spec) in [
        ("hermitian-q4-m37", json!({"family": "hermitian", "q": 4, "m": 37})),
        ("hermitian-q4-k10-n60", json!({"family": "hermitian", "q": 4, "m": 15, "n": 60})),
        ("norm-trace-q2-r3-m20", json!({"family": "norm_trace", "q": 2, "r": 3, "m": 20})),
        ("grs-f256-n255-k223", json!({"family": "grs", "field": 256, "n": 255, "k": 223})),
    ] {
        let named = server.get(&format!("/v1/codes/{name}")).ok();
        assert_eq!(named["spec"], spec);
        let code = format!("/v1/codes/{}", named["id"].as_str().unwrap());
        server.get(&code).problem(404, "not_found");
        assert_eq!(server.post("/v1/codes", &spec).header("location"), code);
        assert_eq!(server.delete(&format!("/v1/codes/{name}")).status, 204);
        server.get(&format!("/v1/codes/{name}")).ok();
    }
    for name in ["hermitian", "hermitian-q4", "hermitian-q4-m3-m4", "hermitian-q4-m+3", "é"] {
        let path = format!("/v1/codes/{}", name.replace('é', "%C3%A9"));
        server.get(&path).problem_saying(404, "not_found", "hermitian-q4-m37");
    }
    server.get("/v1/codes/hermitian-q6-m10").problem(422, "invalid_spec");
}

#[test]
fn pages_hold_every_code_once_in_order() {
    let directory = tempfile::tempdir().unwrap();
    for store in ["memory", directory.path().to_str().unwrap()] {
        let server = Server::start(&["--store", store]);
        let create = |m| server.create(&json!({"family": "hermitian", "q": 4, "m": m}));
        let mut created: Vec<_> = (10..16).map(create).collect();
        created.sort();
        let (mut listed, mut query) = (Vec::new(), Some(String::new()));
        while let Some(after) = query {
            let page = server.get(&format!("/v1/codes?limit=2{after}")).ok();
            let items = page["items"].as_array().unwrap();
            assert_eq!((items.len(), &items[0]["spec"]["q"]), (2, &json!(4)));
            let path = |item: &Value| format!("/v1/codes/{}", item["id"].as_str().unwrap());
            listed.extend(items.iter().map(path));
            query = page["next"].as_str().map(|next| format!("&after={next}"));
        }
        assert_eq!(listed, created);
        for query in ["limit=0", "limit=-1", "after=x", "limt=2"] {
            server.get(&format!("/v1/codes?{query}")).problem(400, "malformed_request");
        }
    }
}

#[test]
fn a_context_is_built_once_however_many_ask_and_grows_on_use() {
    let server = Server::start(&[]);
    let (code, spec) =
        ("/v1/codes/hermitian-q16-m700", json!({"family": "hermitian", "q": 16, "m": 700}));
    let mut statuses = std::thread::scope(|scope| {
        let readers = [(); 8].map(|()| scope.spawn(|| server.get(code).status));
        let creators = [(); 8].map(|()| scope.spawn(|| server.post("/v1/codes", &spec).status));
        Vec::from_iter(readers.into_iter().chain(creators).map(|one| one.join().unwrap()))
    });
    statuses.retain(|&status| status != 200);
    assert_eq!(statuses, [201]);
    assert_eq!(server.metric("context_builds_total"), 1.0);

    let weight = || server.get(code).ok()["context"]["bytes"].as_u64().unwrap();
    let (before, charged) = (weight(), server.metric("context_bytes"));
    let mut received = vec![0; 4096];
    received[5] = 1;
    server.post(&format!("{code}/decode"), &json!({"received": received})).ok();
    assert!(weight() > before && server.metric("context_bytes") > charged);
}
