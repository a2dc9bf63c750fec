"""Draw docs/images/rules.png, the graph of the main job's rules, from the workflow itself.

    python tools/draw_rules.py

It needs Graphviz's `dot`. The study that is planned has a run of every kind, and is not run.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PICTURE = ROOT / "docs/images/rules.png"

SHEET = """\
run,spectra,identifications,fasta,quantities,extracted
deposited,PXD000001,PXD000001,,,
searched,PXD000001,,PXD000001/proteins.fasta,,
quantified,,,,PXD000001,
extracted,,,,,theirs
simulated,simulated,,,,
"""
STUDY_RULES_FILES = ("analyse.smk", "present.smk")
PER_RUN_COLOUR = "#d6e8f5"
PER_STUDY_COLOUR = "#fbe5c2"
HEAD = """digraph rules {
    graph [ranksep=0.3, nodesep=0.3, dpi=110, pad=0.2];
    node [shape=box, style="rounded,filled", fontname="DejaVu Sans", fontsize=11, height=0.3];
    edge [color="#666666", arrowsize=0.7];
"""


def snakemakes_rule_graph() -> str:
    """Plan the study, and return Snakemake's graph of its rules in Graphviz's language."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "runs.csv").write_text(SHEET)
        Path(scratch, "theirs").mkdir()
        Path(scratch, "theirs/csd.csv").touch()
        snakemake = [sys.executable, "-m", "snakemake", "-s", str(ROOT / "Snakefile")]
        arguments = ["write_report", "--rulegraph", "--config", "runs=runs.csv", "method=adaptive"]
        return subprocess.check_output([*snakemake, *arguments], cwd=scratch, text=True)


def without_shortcuts(graph: str) -> str:
    """Leave out each arrow that a longer path implies."""
    return subprocess.check_output(["tred"], input=graph, text=True)


def restyled(graph: str) -> str:
    """Keep a graph's rules and arrows, and colour each rule by how often it runs."""
    study_rules = []
    for name in STUDY_RULES_FILES:
        study_rules += re.findall(r"rule (\w+):", (ROOT / "workflow/rules" / name).read_text())

    lines = []
    for number, rule in re.findall(r'(\d+)\[label = "(\w+)"', graph):
        colour = PER_STUDY_COLOUR if rule in study_rules else PER_RUN_COLOUR
        lines.append(f'{number} [label="{rule}", fillcolor="{colour}"];')
    lines += sorted(re.findall(r"\d+ -> \d+", graph))
    return HEAD + "\n".join(lines) + "\n}"


if __name__ == "__main__":
    drawing = without_shortcuts(restyled(snakemakes_rule_graph()))
    subprocess.run(["dot", "-Tpng", "-o", str(PICTURE)], input=drawing, text=True, check=True)
