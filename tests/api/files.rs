//! The commands `protect`, `verify` and `repair`, and their two routes.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

use crate::support::{BINARY, Server, isolated, noise};

const SIZE: usize = 200_000;

/// A directory to run commands in.
struct Folder(tempfile::TempDir);

impl Folder {
    /// With `data` and its parity.
    fn protected(data: &[u8]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("data", data);
        folder.run("protect data", 0);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Returns the damaged bytes.
    fn spoil(&self, name: &str, range: std::ops::Range<usize>) -> Vec<u8> {
        let mut bytes = self.read(name);
        bytes[range].iter_mut().for_each(|byte| *byte = !*byte);
        self.write(name, &bytes);
        bytes
    }

    fn set_age(&self, name: &str, seconds: u64) {
        let file = File::options().write(true).open(self.path(name)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(seconds)).unwrap();
    }

    fn contents(&self) -> BTreeMap<String, Vec<u8>> {
        let names = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name());
        let names = names.map(|name| name.into_string().unwrap());
        names.map(|name| (name.clone(), self.read(&name))).collect()
    }

    /// Returns all that it printed.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> String {
        self.expect(isolated(BINARY).args(arguments.split(' ')), Some(status))
    }

    #[track_caller]
    fn expect(&self, command: &mut Command, status: Option<i32>) -> String {
        let output = command.current_dir(&self.0).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), status, "{printed}");
        printed
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, phrase: &str) {
        let before = self.contents();
        let printed = self.run(arguments, 3);
        assert!(printed.contains(phrase), "{printed}");
        assert!(self.contents() == before);
    }
}

#[test]
fn both_files_are_repaired_and_every_damaged_copy_is_kept() {
    let folder = Folder::protected(&noise(SIZE));
    let mut expected = folder.contents();
    assert!(expected["data.agc"].len() <= SIZE / 10 + 4096);
    assert_eq!(folder.run("verify data data.agc", 0), "data: intact\n");
    assert_eq!(folder.run("repair data", 0), "data: intact\n");

    for (kept, start) in [("data.damaged", 0), ("data.damaged.2", 5000)] {
        expected.insert(kept.into(), folder.spoil("data", start..start + 18_000));
        let before = folder.contents();
        assert!(folder.run("verify data", 1).contains("18,000 bytes wrong"));
        assert!(folder.contents() == before);
        let printed = folder.run("repair data --workers 1", 0);
        assert!(printed.contains("of the margin left") && printed.contains(kept), "{printed}");
        assert!(folder.contents() == expected);
    }
    expected.insert("data.agc.damaged".into(), folder.spoil("data.agc", 0..4096));
    assert!(folder.run("verify data", 1).contains("packets damaged"));
    folder.run("repair data", 0);
    assert!(folder.contents() == expected);

    expected.insert("data.agc.damaged.2".into(), folder.spoil("data.agc", 9000..9001));
    expected.insert("data.damaged.3".into(), folder.spoil("data", 7..8));
    folder.run("repair data", 0);
    assert!(folder.contents() == expected);
}

#[test]
fn a_refusal_changes_nothing_and_says_why() {
    let folder = Folder::protected(&noise(SIZE));
    folder.spoil("data", 0..SIZE / 5);
    folder.refuses("protect data", "--force");
    folder.refuses("verify data", "more than the parity can repair");
    folder.refuses("repair data", "more than the parity can repair");
    folder.write("data", &noise(SIZE + 1));
    folder.refuses("repair data", "another file");
    folder.write("data.agc", &noise(999));
    folder.refuses("verify data", "no copy of a parity header");
    folder.refuses("verify data.agc.agc nothing", "no such file");
    folder.refuses("protect .", "not a regular file");
    folder.write("bare", b"text");
    folder.refuses("repair bare", "there is no bare.agc");
    for overhead in ["0", "10", "401%", "NaN", "tenth"] {
        assert!(folder.run(&format!("protect bare --overhead {overhead}"), 2).contains("10%"));
    }
    // One that fails stops none of the others.
    folder.run("protect data bare", 3);
    folder.run("verify bare", 0);
    folder.run("protect --force data", 0);
    folder.run("verify data", 0);
}

#[test]
fn a_small_file_is_not_turned_into_another_unasked() {
    let folder = Folder::protected(&noise(100));
    folder.write("data", &noise(101));
    folder.refuses("repair data", "another file");
    folder.run("repair --force data", 0);
    assert_eq!([folder.read("data"), folder.read("data.damaged")], [noise(100), noise(101)]);
}

#[test]
fn empty_and_missing_files_come_back() {
    for original in [&b""[..], b"x", b"a few words"] {
        let folder = Folder::protected(original);
        folder.run("verify data", 0);
        folder.write("data", b"??");
        folder.run("repair data", 0);
        assert_eq!(folder.read("data"), original);
        fs::remove_file(folder.path("data")).unwrap();
        assert!(folder.run("verify data", 1).contains("missing"));
        folder.run("repair data", 0);
        assert_eq!(folder.read("data"), original);
    }
}

#[test]
fn only_a_file_newer_than_its_parity_may_have_been_edited() {
    let folder = Folder::protected(&noise(SIZE));
    folder.set_age("data.agc", 100);
    assert!(!folder.run("verify data", 0).contains("edited"));
    folder.spoil("data", 10..20);
    assert!(folder.run("verify data", 1).contains("edited on purpose"));
    folder.set_age("data", 200);
    assert!(!folder.run("repair data", 0).contains("edited"));
    let time = |name| fs::metadata(folder.path(name)).unwrap().modified().unwrap();
    assert!(time("data") <= time("data.agc"));
}

#[cfg(unix)]
#[test]
fn permissions_and_symbolic_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::protected(&noise(SIZE));
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o7777;
    symlink("data", folder.path("link")).unwrap();
    fs::set_permissions(folder.path("data"), fs::Permissions::from_mode(0o750)).unwrap();
    folder.run("protect link", 0);
    folder.spoil("data", 0..10);
    folder.spoil("link.agc", 0..10);
    folder.run("repair link", 0);
    assert!(folder.path("link").is_symlink() && folder.read("data") == noise(SIZE));
    assert_eq!([mode("data"), mode("data.damaged"), mode("link.agc")], [0o750, 0o750, 0o640]);
}

/// A limit on the size of files kills the writer, or fails its write if that signal is ignored.
#[cfg(target_os = "linux")]
#[test]
fn a_kill_or_a_lack_of_room_leaves_the_old_state() {
    let folder = Folder::protected(&noise(SIZE));
    folder.spoil("data", 0..10);
    folder.spoil("data.agc", 0..10);
    folder.write("new", &noise(SIZE));
    // Here the file fits the limit, and only the parity that follows it does not.
    folder.write("small", &noise(5000));
    folder.run("protect small --overhead 400%", 0);
    folder.spoil("small", 0..10);
    folder.spoil("small.agc", 0..10);
    let before = folder.contents();
    for command in ["protect new", "protect --force data", "repair data", "repair small"] {
        for (trap, status) in [("", None), ("trap '' XFSZ;", Some(3))] {
            let script = format!("ulimit -c 0; ulimit -f 16; {trap} exec \"$0\" {command}");
            folder.expect(isolated("sh").args(["-c", &script, BINARY]), status);
            assert!(folder.contents() == before, "{script}");
        }
    }
}

/// The files in tests/parity were written by the first release, and must never be rewritten.
#[test]
fn released_parity_repairs_its_file_and_is_restored_to_the_byte() {
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/parity");
    let [original, parity] =
        ["format-1.txt", "format-1.txt.agc"].map(|name| fs::read(released.join(name)).unwrap());
    let folder = Folder(tempfile::tempdir().unwrap());
    folder.write("data", &original);
    folder.write("data.agc", &parity);
    folder.run("verify data", 0);
    folder.write("data", &[&original[..100], b"slip", &original[100..]].concat());
    folder.spoil("data", 2000..3000);
    folder.spoil("data.agc", 0..300);
    folder.run("repair data", 0);
    assert!(folder.read("data") == original && folder.read("data.agc") == parity);
}

#[test]
fn the_routes_give_and_take_a_file_followed_by_its_parity() {
    let (server, original) = (Server::start(&[]), noise(SIZE));
    let recover = |body: &[u8]| server.post_bytes("/v1/files/recover", body);
    let folder = Folder::protected(&original);
    folder.run("protect --force --overhead 25% data", 0);
    let mut body = server.post_bytes("/v1/files/protect?overhead=0.25", &original).bytes();
    assert!(body == [folder.read("data"), folder.read("data.agc")].concat());
    assert_eq!(recover(&body).header("corrected-bytes"), "0");

    body[1000..45_000].iter_mut().for_each(|byte| *byte = !*byte);
    let reply = recover(&body);
    assert_eq!(reply.header("corrected-bytes"), "44000");
    assert!(reply.bytes() == original);
    body[..SIZE / 2].fill(0);
    recover(&body).problem_saying(422, "undecodable", "more than the parity can repair");
    recover(&original).problem_saying(422, "undecodable", "/v1/files/protect");
    recover(b"").problem(422, "undecodable");
    assert_eq!(recover(&server.post_bytes("/v1/files/protect", b"").bytes()).bytes(), b"");

    let protect = |query| server.post_bytes(&format!("/v1/files/protect?{query}"), b"text");
    protect("overhead=tenth").problem(400, "malformed_request");
    protect("share=0.1").problem(400, "malformed_request");
    for query in ["overhead=0", "overhead=-1", "overhead=10", "overhead=NaN"] {
        protect(query).problem_saying(422, "unsupported_option", "0.001 to 4");
    }
}

#[test]
fn recover_takes_whatever_protect_returns_at_the_limit_on_bodies() {
    let (server, original) = (Server::start(&["--body-mib", "1"]), noise(1 << 20));
    let body = server.post_bytes("/v1/files/protect?overhead=4", &original).bytes();
    assert!(server.post_bytes("/v1/files/recover", &body).bytes() == original);
}
