"""The published crate must hold every file that went into the binary."""

from pathlib import Path

from support import BINARY, ROOT, run


def test_the_package_holds_all_that_the_binary_was_built_from():
    packaged = set(run("cargo", "package", "--list", "--locked", "--allow-dirty").splitlines())
    # Cargo lists each source and embedded file beside the binary, as a rule for make.
    _, inputs = BINARY.with_suffix(".d").read_text().split(": ", 1)
    paths = [Path(word.replace("\0", " ")) for word in inputs.replace("\\ ", "\0").split()]
    needed = {str(path.resolve().relative_to(ROOT)) for path in paths}
    assert {"src/main.rs", "src/lib.rs"} < needed
    assert needed | {"Cargo.lock", "LICENSE-APACHE", "LICENSE-MIT"} <= packaged
