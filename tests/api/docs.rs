//! Runs the `console` blocks of the README and of docs/, each page against a fresh server.
//!
//! A line `$ curl …` is a request, and the lines up to the next `$` are its reply. In a reply,
//! `...` last in an array or object stands for the rest, and `"..."` for any value.
//!
//! A block that has a line `$ agcodes protect …` is run by a shell instead, in a new directory.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::support::{BINARY, Reply, Server, isolated};

const REST: &str = "(the rest)";

struct Example {
    command: String,
    reply: String,
}

fn blocks(page: &str) -> impl Iterator<Item = &str> {
    page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap())
}

fn is_for_a_shell(block: &str) -> bool {
    block.contains("$ agcodes protect ")
}

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs")).unwrap();
    let paths = (docs.map(|entry| entry.unwrap().path()))
        .chain([root.join("README.md")])
        .filter(|path| path.is_file() && path.extension().is_some_and(|ending| ending == "md"));
    let text = |path: &Path| std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    paths.map(|path| (path.clone(), text(&path))).collect()
}

fn examples(page: &str) -> Vec<Example> {
    let mut found = Vec::new();
    for block in blocks(page).filter(|block| !is_for_a_shell(block)) {
        let mut lines = block.trim_end().lines().map(str::trim_start).peekable();
        while let Some(first) = lines.next() {
            let mut command = first.to_owned();
            while shell_words(&command).is_none() {
                command = format!("{command}\n{}", lines.next().expect("an unfinished command"));
            }
            let reply = std::iter::from_fn(|| lines.next_if(|line| !line.starts_with("$ ")));
            let reply = reply.collect::<Vec<_>>().join("\n");
            if command.starts_with("$ curl ") {
                found.push(Example { command, reply });
            }
        }
    }
    found
}

/// `None` if the command goes on in the next line.
fn shell_words(command: &str) -> Option<Vec<String>> {
    let (mut words, mut quote) = (vec![String::new()], None);
    let mut characters = command.chars();
    while let Some(character) = characters.next() {
        match (quote, character) {
            (None, '\'' | '"') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None | Some('"'), '\\') => match characters.next()? {
                '\n' => {}
                escaped => words.last_mut()?.push(escaped),
            },
            (None, ' ') => words.push(String::new()),
            (None, '&' | '|' | ';') => panic!("a shell would act on `{character}` in {command}"),
            _ => words.last_mut()?.push(character),
        }
    }
    words.retain(|word| !word.is_empty());
    quote.is_none().then_some(words)
}

fn curl(server: &Server, command: &str) -> Reply {
    let words = shell_words(command).unwrap();
    let mut words = words.iter().map(String::as_str).skip(2);
    let (mut method, mut path, mut body, mut headers) = (None, None, None, Vec::new());
    while let Some(word) = words.next() {
        match word {
            "-s" | "-S" | "-sS" => {}
            "-X" => method = words.next(),
            "-H" => headers.extend(words.next().and_then(|header| header.split_once(": "))),
            "-d" | "--data-binary" | "--json" => body = words.next(),
            _ => match word.trim_start_matches("http://").strip_prefix("localhost:8080") {
                Some(rest) => path = Some(rest),
                None => panic!("cannot run `{word}` in {command}"),
            },
        }
    }
    let method = method.unwrap_or(if body.is_some() { "POST" } else { "GET" });
    let body = body.unwrap_or_default().as_bytes();
    server.send(method, path.unwrap(), &headers, body)
}

/// Makes JSON of a reply that leaves parts out.
fn pattern(reply: &str) -> Option<Value> {
    let mut text = String::new();
    for (index, piece) in reply.split("...").enumerate() {
        match piece.trim_start().chars().next() {
            _ if index == 0 => {}
            Some('}') => text += &format!("\"{REST}\": 0"),
            Some(']') => text += &format!("\"{REST}\""),
            _ => text += "...",
        }
        text += piece;
    }
    serde_json::from_str(&text).ok()
}

fn matches(shown: &Value, actual: &Value) -> bool {
    match (shown, actual) {
        (Value::Object(shown), Value::Object(actual)) => {
            let holds = |(name, value): (&String, &Value)| {
                name == REST || actual.get(name).is_some_and(|own| matches(value, own))
            };
            (shown.contains_key(REST) || shown.len() == actual.len()) && shown.iter().all(holds)
        }
        (Value::Array(shown), Value::Array(actual)) => {
            let open = shown.last().is_some_and(|last| last == REST);
            let shown = &shown[..shown.len() - usize::from(open)];
            (shown.len() == actual.len() || open && shown.len() < actual.len())
                && shown.iter().zip(actual).all(|(a, b)| matches(a, b))
        }
        _ => shown == "..." || shown == actual,
    }
}

fn holds(example: &Example, reply: &Reply) -> bool {
    let shown = example.reply.trim();
    match (pattern(shown), serde_json::from_slice(&reply.body)) {
        _ if shown.is_empty() => (200..300).contains(&reply.status),
        (Some(shown), Ok(actual)) => matches(&shown, &actual),
        _ => shown == reply.text().trim(),
    }
}

#[test]
fn every_example_gives_the_reply_shown() {
    let (mut run, mut failures) = (0, String::new());
    for (page, text) in pages() {
        let server = Server::start(&[]);
        for example in examples(&text) {
            let reply = curl(&server, &example.command);
            if !holds(&example, &reply) {
                let (page, command) = (page.display(), example.command);
                failures += &format!("\n{page}:\n{command}\ngave {:.1500}\n", reply.text());
            }
            run += 1;
        }
    }
    assert!(failures.is_empty(), "{failures}");
    assert!(run >= 10, "only {run} examples were found");
}

/// Whether a file is newer than its parity depends on the clock's tick, so warnings are left out.
#[cfg(unix)]
#[test]
fn every_shell_session_prints_what_is_shown() {
    let directory = Path::new(BINARY).parent().unwrap().display();
    let path = format!("{directory}:{}", std::env::var("PATH").unwrap());
    let said = |text: &str| -> Vec<String> {
        let is_output = |line: &&str| !line.starts_with("$ ") && !line.starts_with("warning: ");
        text.lines().filter(is_output).map(str::to_owned).collect()
    };
    let mut run = 0;
    for (page, text) in pages() {
        for block in blocks(&text).filter(|block| is_for_a_shell(block)) {
            let commands = block.lines().filter_map(|line| line.strip_prefix("$ "));
            let script = format!("exec 2>&1\n{}", commands.collect::<Vec<_>>().join("\n"));
            let (mut shell, empty) = (isolated("sh"), tempfile::tempdir().unwrap());
            let output =
                shell.args(["-c", &script]).env("PATH", &path).current_dir(&empty).output();
            let printed = String::from_utf8(output.unwrap().stdout).unwrap();
            assert_eq!(said(&printed), said(block), "{}", page.display());
            run += 1;
        }
    }
    assert!(run > 0);
}

#[test]
fn a_reply_may_leave_out_only_what_it_marks() {
    let actual = json!({"a": [1, 2, 3], "b": "text"});
    let fits = |shown| matches(&pattern(shown).unwrap(), &actual);
    assert!(fits(r#"{"a": [1, ...], "b": "..."}"#));
    assert!(fits(r#"{"b": "text", ...}"#));
    assert!(!fits(r#"{"b": "text"}"#));
    assert!(!fits(r#"{"a": [1, 2], ...}"#));
    assert!(!fits(r#"{"a": [2, ...], ...}"#));
    assert!(!fits(r#"{"c": "...", ...}"#));
}
