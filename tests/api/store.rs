//! Nothing is lost: restarts, replicas, old stores and failing ones.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::support::{BINARY, Server, isolated, wait_for};

fn spec(m: u32) -> Value {
    json!({"family": "hermitian", "q": 4, "m": m})
}

fn on(directory: &Path) -> Server {
    Server::start(&["--store", directory.to_str().unwrap()])
}

fn record(directory: &Path, code: &str) -> PathBuf {
    directory.join(format!("{}.json", code.strip_prefix("/v1/").unwrap()))
}

#[cfg(unix)]
#[test]
fn a_code_in_the_default_store_survives_a_kill() {
    let home = tempfile::tempdir().unwrap();
    let start = || {
        let mut command = isolated(BINARY);
        Server::spawn(command.env_remove("AGCODES_STORE").env("XDG_DATA_HOME", home.path()))
    };
    let code = start().create(&spec(37));
    assert!(record(&home.path().join("agcodes"), &code).exists());
    let restarted = start();
    assert_eq!(restarted.get(&code).ok()["k"], 32);
    assert_eq!(restarted.post("/v1/codes", &spec(37)).status, 200);
}

/// These records were written by the first release. They are never to be regenerated.
#[test]
fn a_store_of_format_1_opens_with_the_same_ids_and_codewords() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stores");
    let pinned = fs::read(root.join("format-1.json")).unwrap();
    let pinned: Vec<Value> = serde_json::from_slice(&pinned).unwrap();
    let (old, fresh) = (on(&root.join("format-1")), Server::start(&[]));
    let listed = old.get("/v1/codes").ok();
    assert_eq!(listed["items"].as_array().unwrap().len(), pinned.len());
    for entry in &pinned {
        let code = format!("/v1/codes/{}", entry["id"].as_str().unwrap());
        let reply = old.post(&format!("{code}/encode"), &json!({"message": entry["message"]}));
        assert_eq!(reply.ok()["codeword"], entry["codeword"], "{entry}");
        assert_eq!(fresh.create(&entry["spec"]), code, "{entry}");
        assert_eq!(fresh.create(&old.get(&code).ok()["spec"]), code, "{entry}");
    }
}

#[test]
fn replicas_see_creations_at_once_and_deletions_soon() {
    let directory = tempfile::tempdir().unwrap();
    let (first, second) = (on(directory.path()), on(directory.path()));
    let code = first.create(&spec(37));
    second.get(&code).ok();
    assert_eq!(first.delete(&code).status, 204);
    first.get(&code).problem(404, "not_found");
    wait_for("the deletion", || (second.get(&code).status == 404).then_some(()));
    assert_eq!(first.post("/v1/codes", &spec(37)).status, 201);
    second.get(&code).ok();
}

#[test]
fn a_damaged_record_fails_alone_and_can_be_repaired() {
    let directory = tempfile::tempdir().unwrap();
    let writer = on(directory.path());
    let [cut, altered, newer, sound] = [20, 21, 22, 23].map(|m| writer.create(&spec(m)));
    let edit = |code, change: fn(String) -> String| {
        let path = record(directory.path(), code);
        fs::write(&path, change(fs::read_to_string(&path).unwrap())).unwrap();
    };
    edit(&cut, |text| text[..20].to_owned());
    edit(&altered, |text| text.replace("21", "31"));
    edit(&newer, |text| text.replace("\"format\":1", "\"format\":2"));
    fs::write(directory.path().join("codes/notes.txt"), "").unwrap();

    let server = on(directory.path());
    for (code, phrase) in [(&cut, "damaged"), (&altered, "does not match"), (&newer, "upgrade")] {
        server.get(code).problem_saying(503, "store_unavailable", phrase);
    }
    server.get(&sound).ok();
    assert_eq!(server.get("/v1/codes").ok()["items"].as_array().unwrap().len(), 4);
    assert_eq!(server.delete(&altered).status, 204);
    assert_eq!(server.post("/v1/codes", &spec(20)).status, 201);
    assert_eq!(server.post("/v1/codes", &spec(22)).status, 200);
    let later = on(directory.path());
    later.get(&cut).ok();
    later.get(&newer).problem(503, "store_unavailable");
}

#[test]
fn damage_of_any_size_is_the_stores_fault_and_can_be_repaired() {
    let directory = tempfile::tempdir().unwrap();
    let start =
        || Server::start(&["--store", directory.path().to_str().unwrap(), "--memory-mib=4"]);
    let holding = |spec: Value| json!({"format": 1, "spec": spec}).to_string();
    let spaces = " ".repeat(5 << 20);
    let damages = [
        (holding(spec(20)) + &spaces, "too large"),
        ("?".repeat(3 << 20), "damaged"),
        (holding(json!({"family": "grs", "evaluation_points": vec![0; 1 << 20]})), "too large"),
        (holding(json!({"family": "hermitian", "q": -4, "m": 23})), "damaged"),
        (holding(json!({"family": "hermitian", "q": 4, "m": 24, "k": 3})), "damaged"),
    ];
    let (writer, server, later) = (start(), start(), start());
    for (m, (text, phrase)) in (20..).zip(damages) {
        let code = writer.create(&spec(m));
        fs::write(record(directory.path(), &code), text).unwrap();
        server.get(&code).problem_saying(503, "store_unavailable", phrase);
        server.get("/v1/codes").ok();
        assert_eq!(server.post("/v1/codes", &spec(m)).status, 201);
        assert_eq!(later.get(&code).ok()["m"], m);
    }

    let newer = record(directory.path(), &writer.create(&spec(30)));
    let text = format!(r#"{{"format":2,"spec":{spaces}{{}}}}"#);
    fs::write(&newer, &text).unwrap();
    assert_eq!(server.post("/v1/codes", &spec(30)).status, 200);
    assert!(fs::read_to_string(&newer).unwrap() == text);
}

#[test]
fn what_a_killed_writer_left_is_removed_and_nothing_else() {
    let directory = tempfile::tempdir().unwrap();
    let code = on(directory.path()).create(&spec(37));
    let sound = record(directory.path(), &code);
    let file = |path: PathBuf, minutes_old: u64| {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        let file = fs::File::options().append(true).create(true).open(&path).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(60 * minutes_old)).unwrap();
        path
    };
    let temporary = |collection: &str, number: u32| {
        let name = format!("{}#{number}", sound.file_name().unwrap().display());
        directory.path().join(collection).join(name)
    };
    let abandoned = [file(temporary("codes", 1), 6), file(temporary("point-sets", 12), 600)];
    let kept = [
        file(temporary("codes", 2), 0),
        file(directory.path().join("codes/notes.json#1"), 600),
        file(sound.clone(), 600),
    ];
    let server = on(directory.path());
    wait_for("the sweep", || abandoned.iter().all(|path| !path.exists()).then_some(()));
    server.get(&code).ok();
    assert!(kept.iter().all(|path| path.exists()));
}

/// A limit on the size of files fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_failed_write_fails_that_request_and_stores_nothing() {
    let directory = tempfile::tempdir().unwrap();
    let limited = ["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\"", BINARY];
    let server = Server::spawn(isolated("sh").args(limited).env("AGCODES_STORE", directory.path()));
    let points: Vec<u32> = (1..1000).collect();
    let large = json!({"family": "grs", "field": 1024, "k": 2, "evaluation_points": points});
    let reply = server.post("/v1/codes", &large);
    reply.problem_saying(503, "store_unavailable", "File too large");
    let code = server.create(&spec(37));
    let files = fs::read_dir(directory.path().join("codes")).unwrap();
    let files: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    assert_eq!(files, [record(directory.path(), &code)]);
}

#[test]
fn a_store_that_is_cut_off_is_not_taken_for_an_empty_one() {
    let parent = tempfile::tempdir().unwrap();
    let (here, away) = (parent.path().join("here"), parent.path().join("away"));
    let server = on(&here);
    let (cached, uncached) = (server.create(&spec(20)), on(&here).create(&spec(21)));
    fs::rename(&here, &away).unwrap();
    wait_for("a check on the cached code", || {
        server.get(&cached).ok();
        (server.metric("store_failures_total") > 0.0).then_some(())
    });
    server.get("/v1/codes/hermitian-q2-m4").ok();
    for reply in [
        server.get(&uncached),
        server.get("/v1/codes"),
        server.delete(&uncached),
        server.post("/v1/codes", &spec(22)),
    ] {
        reply.problem(503, "store_unavailable");
    }
    fs::rename(&away, &here).unwrap();
    server.get(&uncached).ok();
}

#[test]
fn an_unlisted_code_leaves_no_trace() {
    let directory = tempfile::tempdir().unwrap();
    let server = on(directory.path());
    let created = server.post("/v1/codes?persist=false", &spec(37));
    assert_eq!(created.status, 201);
    let code = created.header("location");
    assert_eq!(server.post("/v1/codes?persist=false", &spec(37)).status, 200);
    server.get(code).ok();
    assert_eq!(server.get("/v1/codes").ok(), json!({"items": []}));
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 0);
    on(directory.path()).get(code).problem(404, "not_found");

    assert_eq!(server.delete(code).status, 204);
    server.get(code).problem(404, "not_found");
    server.wait_for_metric("memory_used_bytes", 0.0);
    let misspelt = server.post("/v1/codes?presist=false", &spec(37));
    misspelt.problem_saying(400, "malformed_request", "`persist`");
}

#[test]
fn specs_kept_in_memory_are_bounded() {
    let server = Server::start(&["--memory-mib", "4"]);
    let points: Vec<u32> = (1..=10_000).collect();
    let spec = |k| json!({"family": "grs", "field": 65537, "k": k, "evaluation_points": points});
    let first = server.create(&spec(1));
    let mut replies = (2..20).map(|k| server.post("/v1/codes", &spec(k)));
    let refused = replies.find(|reply| reply.status != 201).unwrap();
    refused.problem_saying(503, "store_unavailable", "delete some");
    assert_eq!(server.delete(&first).status, 204);
    server.create(&spec(30));
}
