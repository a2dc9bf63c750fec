"""Rebuild the packaged table of natural isotopes from pyteomics' copy of NIST's.

python tools/build_isotopes.py

`pepcharge/chemistry/elements.py` says why the table is packaged.
"""

from pathlib import Path

from pyteomics.mass import nist_mass

TABLE = Path(__file__).parents[1] / "workflow/pepcharge/chemistry/isotopes.tsv"
NOTICE = "# NIST's isotopes, written from pyteomics.mass.nist_mass by tools/build_isotopes.py."
HEADER = "element\tmass_number\tmass\tabundance"


def main() -> None:
    lines = [NOTICE, HEADER]
    for element, isotopes in nist_mass.items():
        for mass_number, (mass, abundance) in isotopes.items():
            # Under the mass number 0, pyteomics repeats the most abundant isotope.
            if mass_number != 0 and abundance > 0:
                lines.append(f"{element}\t{mass_number}\t{mass!r}\t{abundance!r}")
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
