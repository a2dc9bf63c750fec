"""Timing whole processes, for the other benchmarks."""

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
_BYTES_SHOWN_ON_FAILURE = 3000


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak of the largest process

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.1f} s of CPU), {self.megabytes:.0f} MB"


def cost(command: Sequence[object], folder: Path | None = None) -> Cost:
    """Run the command in `folder`, and return what it cost. If it fails, end the benchmark."""
    words = [str(word) for word in command]
    started = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(words, cwd=folder, stdout=output, stderr=output)
        _pid, status, usage = os.wait4(process.pid, 0)
        if status:
            output.seek(0)
            last_output = output.read()[-_BYTES_SHOWN_ON_FAILURE:].decode(errors="replace")
            sys.exit(f"{command} failed:\n{last_output}")
    return Cost(
        seconds=time.perf_counter() - started,
        cpu_seconds=usage.ru_utime + usage.ru_stime,
        megabytes=usage.ru_maxrss / 1024,  # Linux counts it in kB
    )


def median_costs(
    commands: Mapping[str, Sequence[object]], rounds: int = 3, pause_seconds: float = 0
) -> dict[str, Cost]:
    """Return each command's median cost. They take turns, so a busy spell weighs on all alike.

    A virtual machine gives freed memory back to its host after some seconds, and is slow to take it
    again. Without a pause before each, a command's time therefore depends on the one before it.
    """
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            time.sleep(pause_seconds)
            costs[name].append(cost(command))
    return {name: median(repeats) for name, repeats in costs.items()}


def median(costs: Sequence[Cost]) -> Cost:
    """Return the median of each measure on its own."""
    return Cost(
        seconds=statistics.median(repeat.seconds for repeat in costs),
        cpu_seconds=statistics.median(repeat.cpu_seconds for repeat in costs),
        megabytes=statistics.median(repeat.megabytes for repeat in costs),
    )


def output_of(command: Sequence[object]) -> str:
    """Run the command, and return what it printed."""
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout
