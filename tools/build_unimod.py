"""Rebuild the packaged Unimod table from Unimod's own `unimod_tables.xml`.

python tools/build_unimod.py unimod_tables.xml.gz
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


def main(source: Path) -> None:
    content = source.read_bytes()
    root = ElementTree.fromstring(gzip.decompress(content) if source.suffix == ".gz" else content)

    def rows(table: str) -> list[dict[str, str]]:
        return [row.attrib for row in root.iterfind(f".//{{*}}{table}_row")]

    brick_names = {row["record_id"]: row["brick"] for row in rows("bricks")}
    bricks: dict[str, dict[str, int]] = defaultdict(dict)
    for row in rows("brick2element"):
        bricks[brick_names[row["brick_key"]]][row["element"]] = int(row["num_element"])
    sites: dict[str, set[str]] = defaultdict(set)
    common = set()
    for row in rows("specificity"):
        site = row["one_letter"]
        sites[row["mod_key"]].add({"N-term": "^", "C-term": "$"}.get(site, site))
        if row["hidden"] == "0":
            common.add(row["mod_key"])

    lines = ["accession\tname\tsynonym\tsites\tcommon\tcomposition"]
    for row in sorted(rows("modifications"), key=lambda row: int(row["record_id"])):
        atoms: Counter[str] = Counter()
        for brick, count in re.findall(r"([^\s(]+)(?:\((-?\d+)\))?", row["composition"]):
            for element, number in (bricks.get(brick) or {brick: 1}).items():
                atoms[element] += number * int(count or 1)
        key, name = row["record_id"], row["ex_code_name"] or row["code_name"]
        synonym = row["code_name"] if row["code_name"] != name else ""
        formula = " ".join(f"{element}:{n}" for element, n in sorted(atoms.items()) if n)
        where = "".join(sorted(sites[key]))
        lines.append("\t".join([key, name, synonym, where, str(int(key in common)), formula]))
    TABLE.write_text(NOTICE + "\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
