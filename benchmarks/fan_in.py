"""Time the study's half of the workflow at the paper's scale, on simulated per-run results.

python benchmarks/fan_in.py
"""

import json
import shutil
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

from measure import PEPCHARGE, SCRATCH, cost
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.storage import read_study_table
from pepcharge.chemistry.csd import P_COLUMNS, batch_corrected, csd_table
from pepcharge.extraction.pipeline import extract_targets
from pepcharge.extraction.results.storage import scans_table, write_scans
from pepcharge.extraction.settings import RunSettings
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from pepcharge.support.files import write_json
from pepcharge.support.tables import write_table
from trials import in_memory

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
import browser  # noqa: E402  the tests' way of running a script in Chromium

STUDY = SCRATCH / "fan_in"
CSDS_PER_RUN = {"Xu": 13_200, "Confetti": 9_250, "Meier": 1_560}  # the means of the paper's sources
FRACTIONS = 8
FAINTEST_SHARE = 0.02  # a fainter charge is not seen
SEARCH_THE_REPORT = """
    const opened = performance.now();
    const searches = ["A", "LK", "GLSDGEWQ", "K[", "ELVISK"].map(text => {
        const start = performance.now();
        type(text);
        document.body.offsetHeight;  // lays the page out
        return performance.now() - start;
    });
    return [opened, Math.max(...searches)];
"""


def simulate() -> None:
    """Write the paper's sheet, and results for each of its runs with the paper's number of CSDs."""
    sheet = pd.read_table(ROOT / "config/paper_runs.tsv", dtype=str, keep_default_na=False)
    sheet = sheet.drop(columns=["spectra", "identifications"])
    sheet["extracted"] = "config"  # any folder will do, since no run is imported
    write_table(sheet, STUDY / "config/runs.tsv")
    (STUDY / "config/config.yaml").write_text("runs: config/runs.tsv\n")

    summaries = {source: extract_one_run_of(source) for source in CSDS_PER_RUN}
    rng = np.random.default_rng(0)
    for seed, ((organism, enzyme), rows) in enumerate(sheet.groupby(["organism", "enzyme"])):
        is_human_tryptic = organism == "human" and enzyme == "trypsin"
        digest = random_digest(40_000 if is_human_tryptic else 18_000, seed, enzyme)
        peptides = pd.DataFrame(
            {
                "proforma": [peptide.proforma for peptide in digest.peptides],
                "mass": [peptide.mass for peptide in digest.peptides],
                "basic_sites": [peptide.basic_sites for peptide in digest.peptides],
            }
        )
        for row in rows.itertuples():
            csd = csds_of_run(row, digest, peptides, rng)
            folder = STUDY / "results/runs" / row.run
            write_table(csd, folder / "csd.tsv")
            write_table(pd.DataFrame(columns=["peptide"]), folder / "left_out.tsv")
            write_table(pd.DataFrame(columns=["run"]), folder / "ions.tsv")
            write_json(summaries[row.source] | {"run": row.run}, folder / "summary.json")
            # Hard links would share one time, and the workflow knows each output by its own.
            (folder / "scans.parquet").symlink_to(f"../../../{row.source}.parquet")


def extract_one_run_of(source: str) -> dict[str, Any]:
    """Write the readings that all of a source's runs share, and return their summary."""
    csds = CSDS_PER_RUN[source]
    design = Design(scans=10_000 if csds > 5000 else 2000, interference=0, noise_peaks=50)
    ms1, targets = in_memory(simulate_run(random_digest(2 * csds, 0), design))
    extraction = extract_targets(source, ms1, targets, RunSettings(), threads=2)
    scans = scans_table(ms1, targets.peptide, extraction.readings)
    write_scans(scans, STUDY / f"{source}.parquet")
    summary = json.loads(json.dumps(extraction.result.summary))
    summary["spectra"] |= {"format": "mzml", "instrument": ""}
    return summary


def csds_of_run(
    row: Any, digest: Any, peptides: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """Draw one run's CSDs. Abundant peptides turn up in most runs; a fraction has its own part."""
    pool = np.arange(len(digest))
    if row.fraction:
        pool = pool[int(row.fraction) % FRACTIONS :: FRACTIONS]
    detectability = digest.abundance[pool] + rng.normal(0, 0.7, len(pool))
    chosen = pool[np.argsort(-detectability)[: CSDS_PER_RUN[row.source]]]

    shift_of_the_run = rng.normal(0, 0.3)
    shift_of_each_peptide = rng.normal(0, 0.2, len(chosen))
    shares = batch_corrected(digest.csd[chosen], shift_of_the_run + shift_of_each_peptide)
    shares = np.where(shares > FAINTEST_SHARE, shares, 0)
    found = peptides.iloc[chosen]
    return csd_table(
        found["proforma"].to_numpy(),
        shares,
        found["mass"].to_numpy(),
        found["basic_sites"].to_numpy(),
    )


def watch_memory(samples_mb: list[float]) -> None:
    """Keep adding to the list the memory of all the workflow's processes together."""
    while True:
        try:
            children = psutil.Process().children(recursive=True)
            samples_mb.append(sum(child.memory_info().rss for child in children) / 2**20)
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.25)


def time_the_error_matrix() -> None:
    """Time it as in the study, and at worst, with every run holding the same 11,000 peptides."""
    csds = read_study_table(STUDY / "results/work/csds.parquet")
    runs = list(csds["run"].unique())
    shared = csds.iloc[:11_000]
    dense = pd.concat([shared.assign(run=run) for run in runs], ignore_index=True)
    shifts = dense.index.to_numpy() % 7 / 10
    dense[P_COLUMNS] = batch_corrected(dense[P_COLUMNS].to_numpy(), shifts)
    for table in (csds, dense):
        started = time.perf_counter()
        errors = run_errors(table, runs, 200, threads=2)
        print(f"error matrix with {len(errors)} batch fits: {time.perf_counter() - started:.1f} s")


def time_the_report() -> None:
    """Open the report in Chromium, and search it for peptides."""
    page = STUDY / "results/report.html"
    (opened_ms, search_ms), _console = browser.evaluate(page, SEARCH_THE_REPORT)
    print(
        f"report: {page.stat().st_size / 1e6:.1f} MB, opens in {opened_ms / 1e3:.2f} s, "
        f"slowest search {search_ms / 1e3:.3f} s"
    )


def main() -> None:
    shutil.rmtree(STUDY, ignore_errors=True)
    cost([sys.executable, __file__, "--simulate"])
    cost([*PEPCHARGE, "run", "csds", "--touch"], STUDY)  # as if its rules had made them
    samples_mb: list[float] = []
    threading.Thread(target=watch_memory, args=(samples_mb,), daemon=True).start()
    whole = cost([*PEPCHARGE, "run", "--cores", 2], STUDY)
    print((STUDY / "results/tables/dataset.tsv").read_text())
    print(f"whole fan-in: {whole}; all processes together {max(samples_mb):.0f} MB")
    time_the_error_matrix()
    time_the_report()


if __name__ == "__main__":
    if "--simulate" in sys.argv:
        simulate()
    else:
        main()
