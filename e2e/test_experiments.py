"""The script that repeats the papers' experiments, against the figures in the docs."""

import re
import sys

from support import ROOT, run

SCRIPT = ROOT / "experiments/reproduce.py"


def rows(text):
    return [line for line in text.splitlines() if line.startswith("|")]


def test_the_docs_hold_what_the_script_prints(server):
    documented = (ROOT / "docs/experiments.md").read_text()
    printed = rows(run(sys.executable, SCRIPT, "--url", server, "--only", "lee-osullivan"))
    assert len(printed) > 2 and "\n".join(printed) in documented


def test_every_documented_experiment_runs(server):
    documented = rows((ROOT / "docs/experiments.md").read_text())
    printed = rows(run(sys.executable, SCRIPT, "--url", server, "--scale", "0.0005"))
    settings = [re.sub(r"\| [\d,]+ of [\d,]+( \||:).*", "", row) for row in printed]
    assert len(settings) > 30
    assert [
        start for start in settings if not any(row.startswith(start) for row in documented)
    ] == []
