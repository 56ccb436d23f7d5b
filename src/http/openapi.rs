//! The OpenAPI document: what the routes declare, and what they all have in common.

use serde_json::{Value, json};
use utoipa::OpenApi;

use super::events::EVENTS;
use super::problem::{self, Problem};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "agcodes",
        description = "Encodes, unencodes and decodes algebraic-geometry codes.\n\n\
            A symbol of GF(p^m) is the integer whose base-p digits are its coefficients. \
            Positions count from 0. A code is named by its id, or by a short name that needs no \
            creation, such as `hermitian-q4-m37`.",
        license(name = "MIT OR Apache-2.0", identifier = "MIT OR Apache-2.0"),
    ),
    components(schemas(Problem))
)]
pub struct Frame;

/// The errors that any operation may answer with.
const PROBLEMS: [(&str, &str, &str); 10] = [
    ("400", "Malformed", "`malformed_request`"),
    ("401", "Unauthorized", "`unauthorized`"),
    ("403", "Forbidden", "`cross_origin`"),
    ("404", "NotFound", "`not_found`"),
    ("408", "Timeout", "`request_timeout`"),
    ("413", "TooLarge", "`body_too_large`"),
    ("422", "Refused", "Well formed, but it cannot be done; `code` says why"),
    ("500", "Bug", "`internal_error`"),
    ("503", "Unavailable", "`overloaded` or `store_unavailable`; see `Retry-After`"),
    ("504", "Deadline", "`deadline_exceeded`"),
];

/// The operations that answer with events when asked to.
const STREAMED: [&str; 2] = ["simulate", "minimum_distance"];

/// OpenAPI 3.1 has no schema for the single events, so it is text.
fn event_stream() -> Value {
    let description = "Server-sent events. The data of `progress` and of the last, `result`, is \
        the JSON reply. If the run fails, the last is `error`, and its data is a `Problem`.";
    json!({"schema": {"type": "string", "description": description}})
}

pub fn document() -> String {
    let mut document = json!(super::api().into_openapi());
    drop_nulls(&mut document);
    for (_, name, description) in PROBLEMS {
        let schema = json!({"schema": {"$ref": "#/components/schemas/Problem"}});
        document["components"]["responses"][name] =
            json!({"description": description, "content": {problem::MEDIA_TYPE: schema}});
    }
    let paths = document["paths"].as_object_mut().into_iter().flatten();
    for (_, operation) in paths.filter_map(|(_, path)| path.as_object_mut()).flatten() {
        for (status, name, _) in PROBLEMS {
            let reference = format!("#/components/responses/{name}");
            operation["responses"][status] = json!({"$ref": reference});
        }
        if operation["operationId"].as_str().is_some_and(|id| STREAMED.contains(&id)) {
            operation["responses"]["200"]["content"][EVENTS] = event_stream();
        }
    }
    document["components"]["securitySchemes"]["apiKey"] = json!({
        "type": "http",
        "scheme": "bearer",
        "description": "Needed only where the server was started with `--api-keys`."
    });
    document["security"] = json!([{}, {"apiKey": []}]);
    format!("{document:#}\n")
}

/// An optional field is left out, never null, and generators make clumsy types of nullable ones.
fn drop_nulls(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        Value::Object(schema) => {
            if let Some(Value::Array(types)) = schema.get("type")
                && let [kind, null] = &types[..]
                && null == "null"
            {
                schema.insert("type".to_owned(), kind.clone());
            }
            if let Some(Value::Array(choices)) = schema.get("oneOf")
                && let [first, second] = &choices[..]
                && let Some(null) = choices.iter().position(|choice| choice["type"] == "null")
                && let Value::Object(other) = if null == 0 { second } else { first }.clone()
            {
                schema.remove("oneOf");
                schema.extend(other);
            }
            schema.values_mut().for_each(drop_nulls);
        }
        _ => {}
    }
}
