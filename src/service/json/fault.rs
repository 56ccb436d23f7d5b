//! Serde's complaints, put in the user's terms.

use serde_path_to_error::Segment;

use super::choices;
use crate::service::{Error, ErrorCode, excerpt};

/// The line and column of what follows `before`, counted in characters from 1.
pub fn place(before: &str) -> String {
    let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
    let column = before.rsplit('\n').next().unwrap_or("").chars().count() + 1;
    format!("line {line}, column {column}")
}

fn without_position(error: &serde_json::Error) -> String {
    let mut message = error.to_string();
    message.truncate(message.rfind(" at line ").unwrap_or(message.len()));
    message
}

pub fn in_syntax(text: &str, error: &serde_json::Error) -> Error {
    let lines_before = text.split_inclusive('\n').take(error.line() - 1);
    let offset = match error.is_eof() {
        true => text.len(),
        false => lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1),
    };
    let (before, rest) = text.split_at(text.floor_char_boundary(offset));
    let cause = without_position(error);
    let way_out = match rest.chars().next() {
        None => "it ends too soon, so check its brackets and quotes",
        Some(']' | '}') if before.trim_end().ends_with(',') => "remove the trailing comma",
        Some('\'' | '“' | '”' | '‘' | '’') => "JSON needs straight double quotes",
        Some('/' | '#') => "JSON has no comments",
        Some(_) if cause.starts_with("trailing") => "send one JSON object and nothing after it",
        Some(_) if cause.starts_with("key") => {
            "put field names in double quotes, and check that the shell kept them"
        }
        Some(_) if cause.contains("escape") => "write a backslash as \\\\",
        Some(_) => "correct it and send it again",
    };
    let near: String = rest.chars().take_while(|&c| c != '\n').take(20).collect();
    let near = match near.trim_end() {
        "" => String::new(),
        near => format!(", at `{near}`"),
    };
    ErrorCode::MalformedRequest
        .because(format!("the body is not JSON: {cause} at {}{near}; {way_out}", place(before)))
}

pub fn is_repeated_key(error: &serde_json::Error) -> bool {
    error.to_string().starts_with("duplicate field `")
}

pub fn in_value(error: &serde_path_to_error::Error<serde_json::Error>) -> Error {
    let mut pointer = String::new();
    for segment in error.path() {
        match segment {
            Segment::Seq { index } => pointer += &format!("/{index}"),
            Segment::Map { key } => {
                pointer += &format!("/{}", excerpt(key).replace('~', "~0").replace('/', "~1"));
            }
            Segment::Enum { .. } | Segment::Unknown => {}
        }
    }
    let message = without_position(error.inner());
    let subject = match pointer.strip_prefix('/') {
        Some(path) => format!("`{path}`"),
        None => "the body".to_owned(),
    };
    let error = misfit(&subject, "field", &message);
    for prefix in ["missing field `", "duplicate field `"] {
        if let Some(name) = message.strip_prefix(prefix) {
            pointer += &format!("/{}", name.trim_end_matches('`'));
        }
    }
    match pointer.is_empty() {
        true => error,
        false => error.at(pointer),
    }
}

/// Rewords serde's `message` about `subject`. A `member` is a field or a query parameter.
pub fn misfit(subject: &str, member: &str, message: &str) -> Error {
    let (found, expected) = (message.rsplit_once(", expected "))
        .or_else(|| message.rsplit_once(", there are no "))
        .unwrap_or((message, ""));
    let quoted = |prefix| Some(excerpt(found.strip_prefix(prefix)?.strip_suffix('`')?));
    let detail = if let Some(name) = quoted("unknown field `") {
        format!("unknown {member} `{name}`; {}", choices(&name, expected))
    } else if let Some(name) = quoted("unknown variant `") {
        format!("{subject} cannot be `{name}`; {}", choices(&name, expected))
    } else if let Some(name) = quoted("missing field `") {
        format!("{subject} lacks the {member} `{name}`; add it")
    } else if let Some(name) = quoted("duplicate field `") {
        format!("the {member} `{name}` is given twice, with different values; keep one")
    } else if let Some(value) =
        (found.strip_prefix("invalid type: ")).or_else(|| found.strip_prefix("invalid value: "))
    {
        let value = match value {
            "sequence" => "an array".to_owned(),
            "map" => "an object".to_owned(),
            "null" => "null".to_owned(),
            value => format!("the {}", excerpt(value).replace("floating point", "number")),
        };
        format!("{subject} must be {}, not {value}", plain_type(expected))
    } else if let Some(length) = found.strip_prefix("invalid length ") {
        format!("{subject} must be {expected}, not of length {length}")
    } else if message == "trailing characters" {
        format!("{subject} has too many items; a point is [x, y]")
    } else if message == "expected value" {
        format!("{subject} must be a name in double quotes")
    } else {
        format!("{subject} cannot be read: {}", excerpt(message))
    };
    ErrorCode::MalformedRequest.because(detail)
}

fn plain_type(expected: &str) -> &str {
    match expected {
        "u32" => "a whole number from 0 to 4294967295",
        "u64" | "usize" => "a whole number from 0 to 2^64 - 1",
        "i32" => "a whole number of at most 31 bits",
        "i64" => "a whole number of at most 63 bits",
        "f64" => "a number",
        "a sequence" => "an array",
        _ if expected.starts_with("struct ") => "an object",
        _ => expected,
    }
}

/// `expected` lists the known names in backticks.
fn choices(given: &str, expected: &str) -> String {
    let known: Vec<_> = expected.split('`').skip(1).step_by(2).collect();
    choices::way_out(given, &known)
}
