"""Measure the time and memory to read 200,000 simulated matches from mzIdentML and from pepXML.

python benchmarks/identification_speed.py [--pyteomics]
"""

import argparse
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from measure import PEPCHARGE, SCRATCH, cost, median

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from result_files import DOCUMENTS, Match

MATCHES = 200_000
PEPTIDES = 60_000
ROUNDS = 3
RESIDUES = [*"ADEFGHILNPQSTVY", "C[Carbamidomethyl]", "M[Oxidation]"]

# By format, a program in which pyteomics reads a file and does nothing with it.
PYTEOMICS_PROGRAMS = {
    "mzidentml": (
        "import sys; from pyteomics import mzid; "
        "sum(1 for _ in mzid.read(sys.argv[1], retrieve_refs=False, use_index=False))"
    ),
    "pepxml": (
        "import sys; from pyteomics import pepxml; "
        "sum(1 for _ in pepxml.read(sys.argv[1], use_index=False))"
    ),
}


def write_matches(path: Path, format_name: str) -> None:
    """Write the simulated matches. Their q-values are spread evenly from 0 to 0.02."""
    generator = random.Random(1)
    peptides = []
    for _ in range(PEPTIDES):
        length = generator.randint(7, 20)
        peptides.append("".join(generator.choices(RESIDUES, k=length)) + "K")
    matches = [
        Match(peptides[scan % PEPTIDES], scan, q=generator.random() / 50)
        for scan in range(1, MATCHES + 1)
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(DOCUMENTS[format_name](matches))


def main() -> None:
    """Print the cost of `pepcharge inspect` on each format, writing the file first if need be."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pyteomics", action="store_true", help="compare with pyteomics' reading")
    arguments = parser.parse_args()
    for format_name, pyteomics_program in PYTEOMICS_PROGRAMS.items():
        path = SCRATCH / f"matches.{format_name}"
        if not path.exists():
            # In a process of its own, so that its memory is not counted with the readers'.
            with ProcessPoolExecutor(1) as writer:
                writer.submit(write_matches, path, format_name).result()
        ours = median([cost([*PEPCHARGE, "inspect", path]) for _ in range(ROUNDS)])
        print(f"{format_name}, {path.stat().st_size // 2**20} MB: {ours}")
        if arguments.pyteomics:
            theirs = cost([sys.executable, "-c", pyteomics_program, path])
            print(f"  {ours.seconds / theirs.seconds:.2f} of pyteomics' {theirs}")


if __name__ == "__main__":
    main()
