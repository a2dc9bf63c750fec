import os
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from pepcharge.simulation.maxquant import evidence_table
from pepcharge.simulation.mzml import write_mzml
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from pepcharge.support.tables import write_table

BESIDE = Path(__file__).parents[2] / "shared" / "data"
SAMPLES = Path(os.environ.get("PEPCHARGE_SAMPLES", BESIDE))

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def samples():
    """The folder of real public files, which is not part of the repository."""
    if not SAMPLES.is_dir():
        pytest.skip("no real sample files here; PEPCHARGE_SAMPLES names their folder")
    return SAMPLES


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    """A small simulated run, and its files."""
    folder = tmp_path_factory.mktemp("simulated")
    run = simulate_run(random_digest(400, 5), Design(seed=5, scans=120, interference=1))
    write_mzml(run, folder / "sim.mzML", fragments=True)
    write_table(evidence_table(run, "sim"), folder / "evidence.txt")
    return SimpleNamespace(run=run, mzml=folder / "sim.mzML", evidence=folder / "evidence.txt")


def pytest_collection_modifyitems(items):
    """Whole workflows go first, so that no worker is left with one at the end."""

    def is_quick(item):
        path = item.path.relative_to(Path(__file__).parent)
        return not re.search("workflow|archives", str(path))

    items.sort(key=is_quick)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Where CI has the sample files, a test that skips for lack of them has gone wrong."""
    report = yield
    lacking = report.skipped and "sample" in str(report.longrepr[-1])
    if lacking and os.environ.get("CI") and BESIDE.is_dir():
        report.outcome = "failed"
        report.longrepr = f"{report.longrepr[-1]}, yet {BESIDE} exists"
    return report
