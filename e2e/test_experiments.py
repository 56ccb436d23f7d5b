"""The script that repeats the papers' experiments, against the figures in the docs."""

import re
import sys
from xml.etree import ElementTree

from support import ROOT, run

SCRIPT = ROOT / "experiments/reproduce.py"


def rows(text):
    return [line for line in text.splitlines() if line.startswith("|")]


def test_the_docs_hold_what_the_script_prints(server):
    documented = (ROOT / "docs/experiments.md").read_text()
    for section in ["gaussian", "lee-osullivan"]:
        printed = rows(run(sys.executable, SCRIPT, "--url", server, "--only", section))
        assert len(printed) > 2 and "\n".join(printed) in documented


def test_the_documented_plot_has_the_labels_and_exact_curves_of_a_new_one(server, tmp_path):
    def fixed_parts(path):
        elements = list(ElementTree.parse(path).iter())
        labels = [each.text for each in elements if each.text and each.text.strip()]
        curves = [each.get("d") for each in elements if each.get("d", "").count(",") > 100]
        return labels, curves

    plot = tmp_path / "plot.svg"
    options = ["--only", "gaussian", "--scale", "0.002", "--plot", plot]
    run(sys.executable, SCRIPT, "--url", server, *options)
    labels, curves = fixed_parts(plot)
    assert len(curves) == 4 and (labels, curves) == fixed_parts(ROOT / "docs/error-rates.svg")


def test_every_documented_experiment_runs(server):
    documented = rows((ROOT / "docs/experiments.md").read_text())
    printed = rows(run(sys.executable, SCRIPT, "--url", server, "--scale", "0.0005"))
    settings = [re.sub(r"\| [\d,]+ of [\d,]+( \||:).*", "", row) for row in printed]
    assert len(settings) > 30
    assert [
        start for start in settings if not any(row.startswith(start) for row in documented)
    ] == []
