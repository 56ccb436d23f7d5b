"""The sources as users get them: the published crates, and a checkout."""

from pathlib import Path

from support import BINARY, ROOT, run


def test_the_package_holds_all_that_the_binary_was_built_from():
    packaged = set()
    for crate in map(Path, [".", "crates/base", "crates/core"]):
        names = ["--package", "-".join(["agcodes", *crate.parts[1:]])]
        listed = run("cargo", "package", "--list", "--locked", "--allow-dirty", *names)
        packaged |= {str(crate / name) for name in listed.splitlines()}
    # The compiler lists each source and embedded file of a build, as rules for make.
    rules = [path.read_text() for path in (BINARY.parent / "deps").glob("agcodes*.d")]
    inputs = [line[:-1] for text in rules for line in text.splitlines() if line.endswith(":")]
    paths = [(ROOT / name.replace("\\ ", " ")).resolve() for name in inputs]
    needed = {str(path.relative_to(ROOT)) for path in paths if path.exists()}
    assert {"src/main.rs", "crates/base/src/lib.rs", "crates/core/src/lib.rs"} < needed
    licences = {"LICENSE-APACHE", "LICENSE-MIT", "THIRD-PARTY-NOTICES.txt"}
    assert needed | licences | {"Cargo.lock"} <= packaged


def test_a_checkout_that_asks_for_crlf_gets_the_same_bytes(tmp_path):
    for crlf in ["true", "false"]:
        prefix = f"--prefix={tmp_path}/{crlf}/"
        run("git", "-c", f"core.autocrlf={crlf}", "checkout-index", "--all", prefix)
    assert run("diff", "--recursive", "--brief", tmp_path / "true", tmp_path / "false") == ""
