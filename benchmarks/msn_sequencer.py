"""Where the sequencer ranks the true sequence, on simulated paths and simulated mixtures.

With a CSV of measured paths (sequence, path_mz) as its argument, it ranks and times those instead.
The simulated paths share no weight with the sequencer: residues and steps are drawn uniformly.
"""

import csv
import json
import re
import subprocess
import sys
import time
from itertools import accumulate, combinations, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from pepcharge.companions.msn.alphabet import chosen_shifts
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import NOMINAL
from pepcharge.companions.msn.mixture import Settings, analyse
from pepcharge.companions.msn.sequencing import parse_path, sequence
from pepcharge.companions.msn.simulation import NOISE, random_peptides, simulate_mixture
from pepcharge.companions.msn.spectra import Spectrum
from pepcharge.support.errors import InputError

# Shortest and longest peptide, modified, with a path that leaves for another peptide, peptides.
CASES = {
    "4-7 residues": (4, 7, False, False, 100),
    "4-7 residues, modified": (4, 7, True, False, 100),
    "4-7 residues, and a bad path": (4, 7, False, True, 100),
    "8-12 residues": (8, 12, False, False, 50),
}
# Sparse spectra, made of three paths a peptide.
SPARSE: dict[str, Any] = {
    "steps of paths": pairwise,
    "all pairs within paths": lambda path: combinations(path, 2),
}


def shown(peptide: str) -> str:
    """`Ac-IpYGEF-NH2` as the sequencer writes it."""
    body = peptide.removeprefix("Ac-").removesuffix("-NH2")
    body = re.sub("[KQ]", "(K/Q)", re.sub("[IL]", "(I/L)", body))
    body = re.sub("p(.)", r"\1[Phospho]", body)
    return "[Acetyl]-" * peptide.startswith("Ac-") + body + "-[Amidated]" * peptide.endswith("NH2")


def rank_of(peptide: str, result: dict[str, Any]) -> float:
    found = [entry["sequence"] for entry in result["sequences"]]
    return found.index(shown(peptide)) + 1 if shown(peptide) in found else np.inf


def draw_peptide(size: int, modified: bool, rng: np.random.Generator) -> tuple[str, list[int], int]:
    """Its name, its residues' masses, and what its C-terminus adds to a y ion."""
    letters = [str(letter) for letter in rng.choice(list(NOMINAL), size)]
    masses = [NOMINAL[letter] for letter in letters]
    acetyl, amide, phospho = (rng.integers(1, 8) >> np.arange(3) & 1) * modified
    if phospho:
        site, letter = rng.integers(size), str(rng.choice(list("STY")))
        letters[site], masses[site] = f"p{letter}", NOMINAL[letter] + 80
    masses[0] += 42 * acetyl
    return "Ac-" * acetyl + "".join(letters) + "-NH2" * amide, masses, 19 - amide


def draw_path(masses: list[int], c_terminus: int, rng: np.random.Generator) -> list[int]:
    """One or two residues leave either end at each step, down to one or two residues."""
    sites = [0, *accumulate(masses)]
    start, end, offset = 0, len(masses), c_terminus
    path = [sites[end] + offset]
    last = rng.integers(1, 3)
    while end - start > last:
        lost = 1 + (rng.random() < 0.25 and end - start > 2)
        if rng.random() < 0.5:
            start += lost
        else:
            end, offset = end - lost, 1 if rng.random() < 0.7 else -27
        if end - start == 1 and offset == 1:
            offset = -27
        path.append(sites[end] - sites[start] + offset)
        if offset == 1 and rng.random() < 0.3:
            offset = -27
            path.append(path[-1] - 28)
    return [int(mz) for mz in path]


def report(case: str, outcomes: list[tuple[str, dict[str, Any]]], seconds: float) -> None:
    ranks = np.array([rank_of(*outcome) for outcome in outcomes])
    sure = np.array([not any("The paths do not" in n for n in r["notes"]) for _, r in outcomes])
    sure &= [bool(result["sequences"]) for _, result in outcomes]
    shares = ", ".join(f"top {top} {np.mean(ranks <= top):.0%}" for top in (1, 5, 20))
    print(
        f"simulated, {case} (n = {len(ranks)}): {shares};"
        f" right in {np.sum(ranks[sure] == 1)} of {sure.sum()} with no doubt stated;"
        f" {seconds / len(ranks):.2f} CPU s each"
    )


def simulated(seed: int) -> None:
    for number, (case, (shortest, longest, modified, bad, count)) in enumerate(CASES.items()):
        rng, outcomes, start = np.random.default_rng([seed, number]), [], time.process_time()
        for _ in range(count):
            size = int(rng.integers(shortest, longest + 1))
            peptide, masses, c_terminus = draw_peptide(size, modified, rng)
            paths = [draw_path(masses, c_terminus, rng) for _ in range(3 if size > 7 else 2)]
            if bad:
                own = draw_path(masses, c_terminus, rng)[:2]
                foreign = draw_path(*draw_peptide(size, False, rng)[1:], rng)
                paths.append(own + [mz for mz in foreign if mz < own[-1] - 56])
            try:
                result = sequence([tuple(path) for path in paths], chosen_shifts())
            except InputError:
                result = {"sequences": [], "notes": []}
            outcomes.append((peptide, result))
        report(case, outcomes, time.process_time() - start)


def analysed(signals: Any, peptides: dict[int, str]) -> list[tuple[str, dict[str, Any]]]:
    """Each peptide, given by its molecular ion, with what `analyse` makes of it."""
    spectrum = Spectrum("benchmark", Graph.from_signals(np.array(signals)), {}, True)
    settings = Settings("adopt", None, None, 5, 20)
    summary = analyse(spectrum, list(peptides), chosen_shifts(), settings).summary
    return [(peptides[found["molecular_ion_mz"]], found) for found in summary["peptides"]]


def mixtures(seed: int) -> None:
    rng, outcomes, start = np.random.default_rng([seed, len(CASES)]), [], time.process_time()
    for _ in range(8):
        mixture = simulate_mixture(random_peptides(5, rng), NOISE["low"], rng)
        by_ion = dict(zip(mixture.molecular_ions, mixture.peptides, strict=True))
        outcomes += analysed(mixture.signals, by_ion)
    report("8-15 residues, from mixtures of five", outcomes, time.process_time() - start)
    for number, (case, pairs) in enumerate(SPARSE.items(), len(CASES) + 1):
        rng, outcomes, start = np.random.default_rng([seed, number]), [], time.process_time()
        for _ in range(20):
            by_ion, signals = {}, []
            while len(by_ion) < 3:
                peptide, masses, c_terminus = draw_peptide(int(rng.integers(4, 8)), False, rng)
                paths = [draw_path(masses, c_terminus, rng) for _ in range(3)]
                if paths[0][0] not in by_ion:
                    by_ion[paths[0][0]] = peptide
                    signals += [pair for path in paths for pair in pairs(path)]
            outcomes += analysed(signals, by_ion)
        report(
            f"4-7 residues, from mixtures of three, {case}", outcomes, time.process_time() - start
        )


def measured(table: Path) -> None:
    paths: dict[str, list[str]] = {}
    for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
        paths.setdefault(row["sequence"], []).append(row["path_mz"])
    for peptide, own in paths.items():
        start = time.perf_counter()
        command = [sys.executable, "-m", "pepcharge", "msn", "sequence", *own]
        result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        print(
            f"{peptide}: rank {rank_of(peptide, result)}, order fixed {result['order_fixed']},"
            f" {time.perf_counter() - start:.2f} s with start-up"
        )
    steps = {name: [parse_path(text) for text in own] for name, own in paths.items()}
    signals = [step for own in steps.values() for path in own for step in pairwise(path)]
    for peptide, result in analysed(signals, {own[0][0]: name for name, own in steps.items()}):
        print(f"{peptide}, by analyse from all paths' steps: rank {rank_of(peptide, result)}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measured(Path(sys.argv[1]))
    else:
        simulated(seed=1)
        mixtures(seed=1)
