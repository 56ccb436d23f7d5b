//! The OpenAPI document is current, its examples work, and their replies fit their schemas.

use serde_json::Value;

use crate::support::{BINARY, Server, isolated};

fn committed() -> String {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/openapi/openapi.json");
    std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

#[test]
fn the_committed_document_is_the_one_printed_and_served() {
    let printed = isolated(BINARY).arg("openapi").output().unwrap().stdout;
    assert!(
        printed == committed().as_bytes(),
        "stale: run `cargo run -- openapi > openapi/openapi.json`"
    );
    assert!(Server::start(&[]).get("/openapi.json").bytes() == printed);
}

/// The first way in which `value` departs from `schema`. Unlike a client, it also objects to a
/// field that the schema does not name.
fn misfit(document: &Value, schema: &Value, value: &Value) -> Option<String> {
    if let Some(reference) = schema["$ref"].as_str() {
        return misfit(document, document.pointer(&reference[1..]).unwrap(), value);
    }
    match (schema["type"].as_str(), value) {
        (Some("object"), Value::Object(fields)) => {
            let mut required = schema["required"].as_array().into_iter().flatten();
            if let Some(name) = required.find(|name| !fields.contains_key(name.as_str().unwrap())) {
                return Some(format!("{name} is missing"));
            }
            let known = schema["properties"].as_object()?;
            fields.iter().find_map(|(name, value)| match known.get(name) {
                Some(schema) => misfit(document, schema, value).map(|why| format!("{name}: {why}")),
                None => Some(format!("{name} is not in the schema")),
            })
        }
        (Some("array"), Value::Array(items)) => {
            (items.iter()).find_map(|item| misfit(document, &schema["items"], item))
        }
        (Some("integer"), Value::Number(number)) if !number.is_f64() => None,
        (Some("number"), Value::Number(_))
        | (Some("string"), Value::String(_))
        | (Some("boolean"), Value::Bool(_)) => None,
        _ => Some(format!("{value} does not fit {schema}")),
    }
}

fn plain(example: &Value) -> String {
    assert!(!example.is_null(), "an example is missing");
    (example.as_str()).map_or_else(|| example.to_string(), str::to_owned)
}

#[test]
fn the_example_of_every_operation_works() {
    let document: Value = serde_json::from_str(&committed()).unwrap();
    let mut operations = Vec::new();
    for (path, methods) in document["paths"].as_object().unwrap() {
        for (method, operation) in methods.as_object().unwrap() {
            operations.push((method.to_uppercase(), path.clone(), operation));
        }
    }
    assert!(operations.len() >= 10);
    // Creations come first and deletions last.
    operations.sort_by_key(|(method, path, _)| (method == "DELETE", path.contains('{')));

    let server = Server::start(&[]);
    for (method, mut path, operation) in operations {
        println!("{method} {path}");
        for parameter in operation["parameters"].as_array().into_iter().flatten() {
            if parameter["in"] == "path" {
                let name = format!("{{{}}}", plain(&parameter["name"]));
                path = path.replace(&name, &plain(&parameter["example"]));
            } else if parameter["required"] == true {
                let separator = if path.contains('?') { '&' } else { '?' };
                let (name, example) = (plain(&parameter["name"]), plain(&parameter["example"]));
                path = format!("{path}{separator}{name}={example}");
            }
        }
        let mut contents = operation["requestBody"]["content"].as_object().into_iter().flatten();
        let body = contents.next().map(|(_, content)| match content.get("examples") {
            Some(Value::Object(all)) => {
                all.values().map(|one| plain(&one["value"]).into_bytes()).collect()
            }
            // A parity is no text, so it cannot stand in the document.
            _ if path == "/v1/files/recover" => {
                vec![server.post_bytes("/v1/files/protect", b"a file").bytes()]
            }
            _ => vec![plain(&content["example"]).into_bytes()],
        });
        for body in body.unwrap_or(vec![Vec::new()]) {
            let reply = server.send(&method, &path, &[], &body);
            let declared = &operation["responses"][reply.status.to_string()];
            let schema = &declared["content"][reply.header("content-type")]["schema"];
            assert!(declared.is_object(), "{} is not declared", reply.status);
            if reply.header("content-type") == "application/json" {
                assert_eq!(misfit(&document, schema, &reply.ok()), None);
            } else {
                assert_eq!(reply.bytes().is_empty(), schema.is_null());
            }
        }
    }
}

#[test]
fn schemas_avoid_what_generators_mangle() {
    let document = committed();
    for construct in ["\"null\"", "\"anyOf\"", "\"allOf\"", "\"prefixItems\""] {
        assert!(!document.contains(construct), "{construct}");
    }
    let schemas = &serde_json::from_str::<Value>(&document).unwrap()["components"]["schemas"];
    for (tag, reference) in schemas["CodeSpec"]["discriminator"]["mapping"].as_object().unwrap() {
        let name = reference.as_str().unwrap().rsplit('/').next().unwrap();
        assert_eq!(schemas[name]["properties"]["family"]["enum"], serde_json::json!([tag]));
    }
    let count = |word| document.matches(word).count();
    assert_eq!(count("\"oneOf\""), count("\"discriminator\""));
}

#[test]
fn the_reference_needs_nothing_from_elsewhere() {
    let server = Server::start(&[]);
    let page = server.get("/docs").text();
    let files: Vec<_> = page.split('"').filter(|part| part.contains('/')).collect();
    assert!(files.len() >= 3);
    for file in files.into_iter().filter(|file| file.starts_with('/')) {
        assert!(server.get(file).bytes().len() > 100, "{file}");
    }
    assert!(!page.contains("//"));
    let settings = server.get("/docs/swagger-initializer.js").text();
    assert!(settings.contains("/openapi.json") && settings.contains(r#""validatorUrl": "none""#));
}
