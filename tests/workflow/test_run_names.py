"""A row of quantities gets its own run's numbers, or none."""

import json

from support import assert_refused, snakemake, write_study

NAMED = "run\tpeptide\tcharge\tintensity\nliver\tAAK\t2\t5\n"
UNNAMED = "peptide\tcharge\tintensity\nAAK\t2\t5\n"
# The sheet's run, its table, its raw_file, and the refusal if there is one.
CASES = [
    ("mistaken", "1.tsv", "kidney", "1.tsv: it has no run named 'kidney'; its only run is 'liver'"),
    ("with suffix", "2.tsv", "liver.raw", ""),
    ("label", "3.tsv", "", ""),
    ("liver", "shared.tsv", "", ""),
    ("heart", "./shared.tsv", "", "it has no run named 'heart'"),
    ("alone", "unnamed 1.tsv", "anything", ""),
    ("one", "unnamed 2.tsv", "", "unnamed 2.tsv: it names no runs"),
    ("two", "unnamed 2.tsv", "", "unnamed 2.tsv: it names no runs"),
]


def test_a_tables_only_run_does_not_stand_for_another(tmp_path):
    rows = []
    for run, table, raw_file, _ in CASES:
        (tmp_path / table).write_text(UNNAMED if "unnamed" in table else NAMED)
        rows.append({"run": run, "quantities": table, "raw_file": raw_file})
    write_study(tmp_path, rows)
    result = snakemake(tmp_path, "csds", "--keep-going")
    assert_refused(result, *(refusal for *_, refusal in CASES))
    made = {path.parent.name for path in tmp_path.glob("results/runs/*/csd.tsv")}
    assert made == {run for run, *_, refusal in CASES if not refusal}
    for run in made:
        summary = json.loads((tmp_path / "results/runs" / run / "summary.json").read_text())
        warnings = ["The table names its only run 'liver', not 'label'."] if run == "label" else []
        assert summary["warnings"] == warnings
