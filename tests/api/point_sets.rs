//! Point sets: their description, the agreement of their methods, and their refusals.

use serde_json::{Value, json};

use crate::support::Server;

fn create(server: &Server, spec: &Value) -> (String, Value) {
    let about = server.post("/v1/point-sets", spec).ok();
    (format!("/v1/point-sets/{}", about["id"].as_str().unwrap()), about)
}

#[test]
fn every_method_gives_the_values_back() {
    let server = Server::start(&[]);
    let points = [[0, 1], [0, 5], [1, 3], [2, 2], [2, 6], [4, 6]];
    for field in [7, 256, 257, 2013265921] {
        let (path, about) =
            create(&server, &json!({"field": field, "points": points, "y_degree": 3}));
        let shape = ["distinct_x", "max_fibre", "semi_grid", "sheared"].map(|name| &about[name]);
        assert_eq!(json!(shape), json!([4, 2, false, true]));
        let values = json!([3, 1, 4, 1, 5, 0]);
        for method in ["auto", "bivariate", "reshaping"] {
            let found = server
                .post(&format!("{path}/interpolate"), &json!({"values": values, "method": method}))
                .ok();
            for method in ["auto", "bivariate", "reshaping", "horner"] {
                let request = json!({"polynomial": found["polynomial"], "method": method});
                assert_eq!(
                    server.post(&format!("{path}/evaluate"), &request).ok()["values"],
                    values
                );
            }
        }
        server.delete(&path).bytes();
        server.get(&path).problem(404, "not_found");
    }
}

#[test]
fn bad_input_is_refused_where_it_stands() {
    let server = Server::start(&[]);
    for (points, y_degree, pointer) in [
        (json!([]), 1, "/points"),
        (json!([[0, 7]]), 1, "/points/0/1"),
        (json!([[0, 1], [0, 1]]), 1, "/points/1"),
        (json!([[0, 1]]), 0, "/y_degree"),
    ] {
        let reply = server
            .post("/v1/point-sets", &json!({"field": 7, "points": points, "y_degree": y_degree}));
        assert_eq!(reply.problem(422, "invalid_spec")["pointer"], pointer);
    }
    let (path, _) =
        create(&server, &json!({"field": 7, "points": [[0, 1], [0, 2]], "y_degree": 1}));
    for (route, request, code) in [
        ("evaluate", json!({"polynomial": [[1], [1]]}), "wrong_length"),
        ("evaluate", json!({"polynomial": [[7]]}), "symbol_out_of_range"),
        ("interpolate", json!({"values": [1]}), "wrong_length"),
        ("interpolate", json!({"values": [1, 2]}), "unsupported_option"),
    ] {
        server.post(&format!("{path}/{route}"), &request).problem(422, code);
    }
}
