"""Timing whole processes, and the simulated files that several benchmarks share."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

SCRATCH = Path(tempfile.gettempdir(), "pepcharge-benchmarks")
PEPCHARGE = (sys.executable, "-m", "pepcharge")


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # of the largest process

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.1f} s of CPU), {self.megabytes:.0f} MB"


def cost(command: Sequence[object], folder: Path | None = None) -> Cost:
    started = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            list(map(str, command)), cwd=folder, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            output.seek(0)
            sys.exit(f"{command} failed:\n{output.read().decode()[-3000:]}")
    seconds = time.perf_counter() - started
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def median_costs(commands: Mapping[str, Sequence[object]], rounds: int = 3) -> dict[str, Cost]:
    """Commands take turns, so that a busy spell on the machine weighs on all alike."""
    costs = [[cost(command) for command in commands.values()] for _ in range(rounds)]
    return dict(zip(commands, map(median, zip(*costs, strict=True)), strict=True))


def median(costs: Sequence[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def output_of(command: Sequence[object]) -> str:
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True
    ).stdout
