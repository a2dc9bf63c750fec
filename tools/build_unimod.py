"""Rebuild the packaged Unimod table from Unimod's own `unimod_tables.xml`.

python tools/build_unimod.py unimod_tables.xml.gz

That file is a dump of Unimod's database. It gives a modification's composition in "bricks", which
are elements or groups of them such as `Hex`, and its sites in a table of "specificities".
"""

import gzip
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path
from xml.etree import ElementTree

TABLE = Path(__file__).parents[1] / "workflow/pepcharge/chemistry/unimod.tsv"
NOTICE = (
    "# Derived from Unimod (www.unimod.org), Copyright (C) 2002-2006 Unimod, by "
    "tools/build_unimod.py.\n# It may be copied, distributed and modified under the Design "
    "Science License, and has no warranty.\n"
)
HEADER = "accession\tname\tsynonym\tsites\tcommon\tcomposition"
TERMINI = {"N-term": "^", "C-term": "$"}

Row = dict[str, str]
Bricks = dict[str, dict[str, int]]  # the atom counts of each brick, by its name


def read_database(source: Path) -> ElementTree.Element:
    content = source.read_bytes()
    if source.suffix == ".gz":
        content = gzip.decompress(content)
    return ElementTree.fromstring(content)


def rows_of(database: ElementTree.Element, table: str) -> list[Row]:
    return [row.attrib for row in database.iterfind(f".//{{*}}{table}_row")]


def read_bricks(database: ElementTree.Element) -> Bricks:
    names = {row["record_id"]: row["brick"] for row in rows_of(database, "bricks")}
    bricks: Bricks = defaultdict(dict)
    for row in rows_of(database, "brick2element"):
        name = names[row["brick_key"]]
        bricks[name][row["element"]] = int(row["num_element"])
    return bricks


def formula_of(composition: str, bricks: Bricks) -> str:
    """Turn bricks such as `Hex H(-2)` into atoms such as `C:6 H:8 O:5`."""
    atoms: Counter[str] = Counter()
    for brick, copies in re.findall(r"([^\s(]+)(?:\((-?\d+)\))?", composition):
        elements = bricks.get(brick) or {brick: 1}
        for element, count in elements.items():
            atoms[element] += count * int(copies or 1)
    return " ".join(f"{element}:{count}" for element, count in sorted(atoms.items()) if count)


def table_line(modification: Row, specificities: list[Row], bricks: Bricks) -> str:
    """Return the packaged table's line for a modification, with the columns of HEADER."""
    name = modification["ex_code_name"] or modification["code_name"]
    synonym = modification["code_name"] if modification["code_name"] != name else ""
    sites = {TERMINI.get(row["one_letter"], row["one_letter"]) for row in specificities}
    is_common = any(row["hidden"] == "0" for row in specificities)
    cells = [
        modification["record_id"],
        name,
        synonym,
        "".join(sorted(sites)),
        "1" if is_common else "0",
        formula_of(modification["composition"], bricks),
    ]
    return "\t".join(cells)


def main(source: Path) -> None:
    database = read_database(source)
    bricks = read_bricks(database)
    specificities = defaultdict(list)
    for row in rows_of(database, "specificity"):
        specificities[row["mod_key"]].append(row)

    lines = [HEADER]
    for row in sorted(rows_of(database, "modifications"), key=lambda row: int(row["record_id"])):
        lines.append(table_line(row, specificities[row["record_id"]], bricks))
    TABLE.write_text(NOTICE + "\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
