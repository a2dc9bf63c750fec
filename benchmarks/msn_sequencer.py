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
from collections.abc import Callable, Iterable
from functools import partial
from itertools import accumulate, combinations, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import ION_OFFSET, NOMINAL_RESIDUE_MASS
from pepcharge.companions.msn.mixture import Settings, analyse
from pepcharge.companions.msn.modifications import chosen_shifts
from pepcharge.companions.msn.paths import MsnPath, parse_path
from pepcharge.companions.msn.sequencing import sequence
from pepcharge.companions.msn.simulation import NOISE, random_peptides, simulate_mixture
from pepcharge.companions.msn.spectra import Spectrum
from pepcharge.support.errors import InputError

SEED = 1

# Nominal masses in Da.
ACETYL = 42
PHOSPHATE = 80
AMIDE = -1

# The chances in a step of a simulated path.
TWO_RESIDUES_CHANCE = 0.25
N_TERMINAL_LOSS_CHANCE = 0.5
B_ION_CHANCE = 0.7  # of a loss from the C-terminus; the others give an a ion
CO_LOSS_CHANCE = 0.3  # that a b ion is followed by its a ion


class Peptide(NamedTuple):
    name: str  # as in the table of measured paths: Ac-IpYGEF-NH2
    residue_masses: list[int]  # the first includes an acetyl group
    y_ion_offset: int  # what a y ion weighs beyond its residues


class Outcome(NamedTuple):
    peptide: str
    result: dict[str, Any]  # the sequencer's

    @property
    def rank(self) -> float:
        """The rank of the true sequence, which is infinite if it was not found."""
        found = [entry["sequence"] for entry in self.result["sequences"]]
        truth = in_sequencer_notation(self.peptide)
        return found.index(truth) + 1 if truth in found else np.inf

    @property
    def states_no_doubt(self) -> bool:
        has_doubts = any("The paths do not" in note for note in self.result["notes"])
        return bool(self.result["sequences"]) and not has_doubts


def in_sequencer_notation(peptide: str) -> str:
    """Return `Ac-IpYGEF-NH2` as `[Acetyl]-(I/L)Y[Phospho]GEF-[Amidated]`."""
    text = peptide.removeprefix("Ac-").removesuffix("-NH2")
    text = re.sub("[IL]", "(I/L)", text)
    text = re.sub("[KQ]", "(K/Q)", text)
    text = re.sub("p(.)", r"\1[Phospho]", text)
    if peptide.startswith("Ac-"):
        text = f"[Acetyl]-{text}"
    if peptide.endswith("NH2"):
        text = f"{text}-[Amidated]"
    return text


def draw_peptide(length: int, rng: np.random.Generator, *, modified: bool = False) -> Peptide:
    """Return a random peptide. A modified one has one to three of the built-in modifications."""
    letters = [str(letter) for letter in rng.choice(list(NOMINAL_RESIDUE_MASS), length)]
    masses = [NOMINAL_RESIDUE_MASS[letter] for letter in letters]
    y_ion_offset = ION_OFFSET["y"]
    # The three bits of a number from 1 to 7 choose a set of modifications that is not empty.
    bits = rng.integers(1, 8)
    if modified and bits & 0b100:
        site = rng.integers(length)
        letter = str(rng.choice(list("STY")))
        letters[site] = f"p{letter}"
        masses[site] = NOMINAL_RESIDUE_MASS[letter] + PHOSPHATE
    name = "".join(letters)
    if modified and bits & 0b001:
        name = f"Ac-{name}"
        masses[0] += ACETYL
    if modified and bits & 0b010:
        name = f"{name}-NH2"
        y_ion_offset += AMIDE
    return Peptide(name, masses, y_ion_offset)


def draw_path(peptide: Peptide, rng: np.random.Generator) -> MsnPath:
    """Return a path in which one or two residues leave either end, until one or two are left."""
    sites = list(accumulate(peptide.residue_masses, initial=0))
    offsets = ION_OFFSET | {"y": peptide.y_ion_offset}
    start = 0
    end = len(peptide.residue_masses)
    series = "y"
    path = [sites[end] + offsets[series]]
    final_length = rng.integers(1, 3)
    while end - start > final_length:
        loses_two = rng.random() < TWO_RESIDUES_CHANCE and end - start > 2
        lost = 2 if loses_two else 1
        if rng.random() < N_TERMINAL_LOSS_CHANCE:
            start += lost
        else:
            end -= lost
            series = "b" if rng.random() < B_ION_CHANCE else "a"
        if series == "b" and end - start == 1:
            series = "a"  # an immonium ion
        residue_mass = sites[end] - sites[start]
        path.append(residue_mass + offsets[series])
        if series == "b" and rng.random() < CO_LOSS_CHANCE:
            series = "a"
            path.append(residue_mass + offsets[series])
    return tuple(path)


def draw_bad_path(peptide: Peptide, rng: np.random.Generator) -> MsnPath:
    """Return a path that takes one step in the peptide, and goes on in another."""
    first_step = draw_path(peptide, rng)[:2]
    other_peptide = draw_peptide(len(peptide.residue_masses), rng)
    heaviest_product = first_step[-1] - NOMINAL_RESIDUE_MASS["G"]
    foreign_ions = [mz for mz in draw_path(other_peptide, rng) if mz <= heaviest_product]
    return (*first_step, *foreign_ions)


def sequence_simulated_paths(
    rng: np.random.Generator,
    *,
    peptides: int,
    shortest: int,
    longest: int,
    modified: bool = False,
    with_bad_path: bool = False,
) -> list[Outcome]:
    """Run the sequencer on two paths of each peptide, or three of one with over 7 residues."""
    outcomes = []
    for _ in range(peptides):
        length = int(rng.integers(shortest, longest + 1))
        peptide = draw_peptide(length, rng, modified=modified)
        path_count = 3 if length > 7 else 2
        paths = [draw_path(peptide, rng) for _ in range(path_count)]
        if with_bad_path:
            paths.append(draw_bad_path(peptide, rng))
        try:
            result = sequence(paths, chosen_shifts())
        except InputError:
            result = {"sequences": [], "notes": []}
        outcomes.append(Outcome(peptide.name, result))
    return outcomes


def analyse_signals(signals: Any, peptide_by_ion: dict[int, str]) -> list[Outcome]:
    """Run the whole method, with its defaults, on rows of (precursor m/z, product m/z)."""
    graph = Graph.from_signals(np.array(signals))
    spectrum = Spectrum("benchmark", graph, row_counts={}, simulated=True)
    settings = Settings(method="adopt", t1=None, t2=None, paths=5, top=20)
    analysis = analyse(spectrum, list(peptide_by_ion), chosen_shifts(), settings)
    return [
        Outcome(peptide_by_ion[result["molecular_ion_mz"]], result)
        for result in analysis.summary["peptides"]
    ]


def analyse_full_spectra(rng: np.random.Generator) -> list[Outcome]:
    """Analyse 8 simulated spectra of five peptides each."""
    outcomes = []
    for _ in range(8):
        mixture = simulate_mixture(random_peptides(5, rng), NOISE["low"], rng)
        peptide_by_ion = dict(zip(mixture.molecular_ions, mixture.peptides, strict=True))
        outcomes += analyse_signals(mixture.signals, peptide_by_ion)
    return outcomes


def analyse_sparse_spectra(
    rng: np.random.Generator, *, signals_of: Callable[[MsnPath], Iterable[tuple[int, int]]]
) -> list[Outcome]:
    """Analyse 20 spectra that hold only the signals of three paths for each of three peptides."""
    outcomes = []
    for _ in range(20):
        peptide_by_ion: dict[int, str] = {}
        signals: list[tuple[int, int]] = []
        while len(peptide_by_ion) < 3:
            peptide = draw_peptide(int(rng.integers(4, 8)), rng)
            paths = [draw_path(peptide, rng) for _ in range(3)]
            molecular_ion = paths[0][0]
            if molecular_ion not in peptide_by_ion:
                peptide_by_ion[molecular_ion] = peptide.name
                for path in paths:
                    signals.extend(signals_of(path))
        outcomes += analyse_signals(signals, peptide_by_ion)
    return outcomes


def all_pairs(path: MsnPath) -> Iterable[tuple[int, int]]:
    return combinations(path, 2)


short_peptides = partial(sequence_simulated_paths, peptides=100, shortest=4, longest=7)
# A case's place in this table is part of its seed, so add new ones at the end.
CASES: dict[str, Callable[[np.random.Generator], list[Outcome]]] = {
    "4-7 residues": short_peptides,
    "4-7 residues, modified": partial(short_peptides, modified=True),
    "4-7 residues, and a bad path": partial(short_peptides, with_bad_path=True),
    "8-12 residues": partial(sequence_simulated_paths, peptides=50, shortest=8, longest=12),
    "8-15 residues, from mixtures of five": analyse_full_spectra,
    "4-7 residues, from mixtures of three, steps of paths": partial(
        analyse_sparse_spectra, signals_of=pairwise
    ),
    "4-7 residues, from mixtures of three, all pairs within paths": partial(
        analyse_sparse_spectra, signals_of=all_pairs
    ),
}


def report_simulated() -> None:
    """Print a line for each case."""
    for number, (name, run_case) in enumerate(CASES.items()):
        start = time.process_time()
        outcomes = run_case(np.random.default_rng([SEED, number]))
        seconds = time.process_time() - start

        ranks = np.array([outcome.rank for outcome in outcomes])
        no_doubt = np.array([outcome.states_no_doubt for outcome in outcomes])
        shares = ", ".join(f"top {top} {np.mean(ranks <= top):.0%}" for top in (1, 5, 20))
        print(
            f"simulated, {name} (n = {len(ranks)}): {shares};"
            f" right in {np.sum(ranks[no_doubt] == 1)} of {no_doubt.sum()} with no doubt stated;"
            f" {seconds / len(ranks):.2f} CPU s each"
        )


def report_measured(table: Path) -> None:
    """Print each peptide's rank from its own paths, and then from all paths as one mixture."""
    paths_by_peptide: dict[str, list[str]] = {}
    for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
        paths_by_peptide.setdefault(row["sequence"], []).append(row["path_mz"])

    for peptide, paths in paths_by_peptide.items():
        start = time.perf_counter()
        command = [sys.executable, "-m", "pepcharge", "msn", "sequence", *paths]
        result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        seconds = time.perf_counter() - start
        print(
            f"{peptide}: rank {Outcome(peptide, result).rank}, order fixed {result['order_fixed']},"
            f" {seconds:.2f} s with start-up"
        )

    signals: list[tuple[int, int]] = []
    peptide_by_ion = {}
    for peptide, paths in paths_by_peptide.items():
        for text in paths:
            path = parse_path(text)
            peptide_by_ion[path[0]] = peptide
            signals.extend(pairwise(path))
    for outcome in analyse_signals(signals, peptide_by_ion):
        print(f"{outcome.peptide}, by analyse from all paths' steps: rank {outcome.rank}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        report_measured(Path(sys.argv[1]))
    else:
        report_simulated()
