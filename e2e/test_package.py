"""The published crate must hold every file that went into the binary."""

from support import BINARY, ROOT, run


def test_the_package_holds_all_that_the_binary_was_built_from():
    packaged = set(run("cargo", "package", "--list", "--locked", "--allow-dirty").splitlines())
    # The compiler lists each source and embedded file of a build, as rules for make.
    rules = [path.read_text() for path in (BINARY.parent / "deps").glob("agcodes-*.d")]
    inputs = [line[:-1] for text in rules for line in text.splitlines() if line.endswith(":")]
    paths = [(ROOT / name.replace("\\ ", " ")).resolve() for name in inputs]
    needed = {str(path.relative_to(ROOT)) for path in paths if path.exists()}
    assert {"src/main.rs", "src/lib.rs"} < needed
    assert needed | {"Cargo.lock", "LICENSE-APACHE", "LICENSE-MIT"} <= packaged
