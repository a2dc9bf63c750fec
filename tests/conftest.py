import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SAMPLES = Path(os.environ.get("PEPCHARGE_SAMPLES", Path(__file__).parents[2] / "shared" / "data"))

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
