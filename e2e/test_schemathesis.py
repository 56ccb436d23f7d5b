"""Requests made up from the OpenAPI document: none may crash the server or belie the document."""

import os

from support import ROOT, run, serve

# E2E_SEED and E2E_EXAMPLES ask for a wider search than this repeatable one.
SEED = os.environ.get("E2E_SEED", "1")
EXAMPLES = os.environ.get("E2E_EXAMPLES", "15")


def test_every_reply_is_as_documented(tmp_path):
    with serve("--deadline", "2", "--memory-mib", "512") as url:
        report = run(
            "schemathesis",
            *["--no-color", "--config-file", ROOT / "e2e/schemathesis.toml"],
            *["run", ROOT / "openapi/openapi.json", "--url", url],
            *["--seed", SEED, "--max-examples", EXAMPLES],
            cwd=tmp_path,
        )
    print(report)
