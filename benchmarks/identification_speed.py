"""Time and memory to read 200,000 simulated matches from XML, against pyteomics' bare read."""

import random
import sys
from pathlib import Path

from measure import PEPCHARGE, SCRATCH, cost, median

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from result_files import DOCUMENTS, Match

MATCHES, PEPTIDES = 200_000, 60_000
BARE = "import sys; from pyteomics import {0}; sum(1 for _ in {0}.read(sys.argv[1], {1}))"
OPTIONS = {
    "mzidentml": ("mzid", "retrieve_refs=False, use_index=False"),
    "pepxml": ("pepxml", "use_index=False"),
}


def write(path: Path, name: str) -> None:
    draw = random.Random(1)
    residues = [*"ADEFGHILNPQSTVY", "C[Carbamidomethyl]", "M[Oxidation]"]
    peptides = [
        "".join(draw.choices(residues, k=draw.randint(7, 20))) + "K" for _ in range(PEPTIDES)
    ]
    matches = [
        Match(peptides[scan % PEPTIDES], scan, q=draw.random() / 50)
        for scan in range(1, MATCHES + 1)
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(DOCUMENTS[name](matches))


def main() -> None:
    for name, options in OPTIONS.items():
        if not (path := SCRATCH / f"matches.{name}").exists():
            # In a process of its own, so that its memory is not counted with the readers'.
            cost([sys.executable, __file__, path, name])
        ours = median([cost([*PEPCHARGE, "inspect", path]) for _ in range(3)])
        print(f"{name}, {path.stat().st_size >> 20} MB: {ours}")
        if "--pyteomics" in sys.argv:
            bare = cost([sys.executable, "-c", BARE.format(*options), path])
            print(f"  {ours.seconds / bare.seconds:.2f} of pyteomics' {bare}")


if __name__ == "__main__":
    write(Path(sys.argv[1]), sys.argv[2]) if len(sys.argv) == 3 else main()
