"""The study's half of the workflow at the paper's scale, on simulated per-run results.

python benchmarks/fan_in.py
"""

import json
import shutil
import sys
import threading
import time
from pathlib import Path

import psutil

from measure import PEPCHARGE, SCRATCH, cost

STUDY = SCRATCH / "fan_in"
CONFIG = Path(__file__).parents[1] / "config"
CSDS_PER_RUN = {"Xu": 13_200, "Confetti": 9_250, "Meier": 1_560}


def simulate() -> None:
    """The paper's sheet, with its number of CSDs. Runs of one source share their readings."""
    import numpy as np
    import pandas as pd

    from pepcharge.chemistry.csd import batch_corrected, csd_table
    from pepcharge.extraction.methods import extract_targets
    from pepcharge.extraction.results.storage import write_scans
    from pepcharge.extraction.settings import RunSettings
    from pepcharge.simulation.peptides import random_digest
    from pepcharge.simulation.run import Design, simulate_run
    from pepcharge.support.files import write_json, write_table
    from trials import in_memory

    sheet = pd.read_csv(CONFIG / "paper_runs.tsv", sep="\t", dtype=str, keep_default_na=False)
    sheet = sheet.drop(columns=["spectra", "identifications"]).assign(extracted="config")
    write_table(sheet, STUDY / "config/runs.tsv")
    (STUDY / "config/config.yaml").write_text("runs: config/runs.tsv\n")
    summaries = {}
    for source, size in CSDS_PER_RUN.items():
        design = Design(scans=10_000 if size > 5000 else 2000, interference=0, noise_peaks=50)
        ms1, targets = in_memory(simulate_run(random_digest(2 * size, 0), design))
        readings, result = extract_targets(source, ms1, targets, RunSettings(), 2)
        write_scans(ms1, targets.peptide, readings, STUDY / f"{source}.parquet")
        summaries[source] = json.loads(json.dumps(result.summary))
        summaries[source]["spectra"] |= {"format": "mzml", "instrument": ""}
    rng = np.random.default_rng(0)
    for seed, ((organism, enzyme), rows) in enumerate(sheet.groupby(["organism", "enzyme"])):
        digest = random_digest(
            40_000 if (organism, enzyme) == ("human", "trypsin") else 18_000, seed, enzyme
        )
        described = [(p.proforma, p.mass, p.basic_sites) for p in digest.peptides]
        names, mass, sites = map(np.array, zip(*described, strict=True))
        for row in rows.itertuples():
            # Abundant peptides turn up in most runs, and a fraction has its own eighth of them.
            pool = np.arange(len(digest))[int(row.fraction or 0) % 8 :: 8 if row.fraction else 1]
            rank = digest.abundance[pool] + rng.normal(0, 0.7, len(pool))
            chosen = pool[np.argsort(-rank)[: CSDS_PER_RUN[row.source]]]
            p = batch_corrected(
                digest.csd[chosen], rng.normal(0, 0.3) + rng.normal(0, 0.2, len(chosen))
            )
            csd = csd_table(names[chosen], p * (p > 0.02), mass[chosen], sites[chosen])
            folder = STUDY / "results/runs" / row.run
            write_table(csd, folder / "csd.tsv")
            write_table(csd.iloc[:0, :1], folder / "left_out.tsv")
            write_json(summaries[row.source] | {"run": row.run}, folder / "summary.json")
            # Hard links would share one time, and the workflow knows each output by its own.
            (folder / "scans.parquet").symlink_to(f"../../../{row.source}.parquet")


def watch_memory(peaks: list[float]) -> None:
    """Of all the workflow's processes together."""
    while True:
        try:
            children = psutil.Process().children(recursive=True)
            peaks.append(sum(child.memory_info().rss for child in children) / 2**20)
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.25)


def main() -> None:
    shutil.rmtree(STUDY, ignore_errors=True)
    cost([sys.executable, __file__, "--simulate"])
    cost([*PEPCHARGE, "run", "csds", "--touch"], STUDY)  # as if its rules had made them
    peaks: list[float] = []
    threading.Thread(target=watch_memory, args=(peaks,), daemon=True).start()
    whole = cost([*PEPCHARGE, "run", "--cores", 2], STUDY)
    print((STUDY / "results/tables/dataset.tsv").read_text())
    print(f"whole fan-in: {whole}; all processes together {max(peaks):.0f} MB")
    error_matrix()
    report_in_a_browser()


def report_in_a_browser() -> None:
    sys.path.append(str(CONFIG.parent / "tests"))
    import browser

    script = """
        const opened = performance.now();
        const searches = ["A", "LK", "GLSDGEWQ", "K[", "ELVISK"].map(text => {
            const start = performance.now();
            type(text);
            document.body.offsetHeight;  // lays the page out
            return performance.now() - start;
        });
        return [opened, Math.max(...searches)];
    """
    (opened, search), _ = browser.evaluate(page := STUDY / "results/report.html", script)
    size = page.stat().st_size / 1e6
    print(
        f"report: {size:.1f} MB, opens in {opened / 1e3:.2f} s, slowest search {search / 1e3:.3f} s"
    )


def error_matrix() -> None:
    """As in the study, and at worst: with every run holding the same 11,000 peptides."""
    import pandas as pd

    from pepcharge.analysis.run_errors import run_errors
    from pepcharge.analysis.storage import read_study_table
    from pepcharge.chemistry.csd import P_COLUMNS, batch_corrected

    csds = read_study_table(STUDY / "results/work/csds.parquet")
    runs, shared = list(csds["run"].unique()), csds.iloc[:11_000]
    dense = pd.concat([shared.assign(run=run) for run in runs], ignore_index=True)
    dense[P_COLUMNS] = batch_corrected(dense[P_COLUMNS].to_numpy(), dense.index.to_numpy() % 7 / 10)
    for table in (csds, dense):
        started = time.perf_counter()
        errors = run_errors(table, runs, 200, threads=2)
        print(f"error matrix with {len(errors)} batch fits: {time.perf_counter() - started:.1f} s")


if __name__ == "__main__":
    simulate() if "--simulate" in sys.argv else main()
