"""Short names for code, files and settings, which change exactly when those do."""

import hashlib
import json
import os
import re
from functools import cache
from pathlib import Path
from typing import Any

from pepcharge.support.project import PACKAGE

_STRING = r"""(?s:"{3}.*?"{3})|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
_DOCSTRING = r'(?:\A|(?<=:\n)) *"{3}(?s:.*?)"{3}'
_REMARK = re.compile(rf"{_DOCSTRING}|({_STRING})|#.*")
_IMPORT = re.compile(r"^ *(?:from|import) pepcharge\.?([\w.]*)(?: import (\([^)]*\)|.*))?", re.M)
_DATA_NAME = re.compile(r'"([\w.]+\.\w+)"')
_SAMPLED_BYTES = 1 << 16


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


@cache
def code_hash(path: Path) -> str:
    """Of a file and all that it uses of the package. Comments and docstrings do not count."""
    return digest(sorted(_read(file)[0] for file in code_files(path)))


def code_files(path: Path) -> set[Path]:
    found, waiting = set(), {path}
    while waiting:
        found |= waiting
        waiting = {used for file in waiting for used in _read(file)[1]} - found
    return found


@cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """A file's hash, and the modules and data files that it names."""
    if path.suffix != ".py":
        return hashlib.sha256(path.read_bytes()).hexdigest(), []
    code = _REMARK.sub(r"\1", path.read_text("utf-8"))
    if path.name == "settings.py" and "Settings):" in code:
        return "", []  # settings count by their values
    used = []
    for module, names in _IMPORT.findall(code):
        home = PACKAGE.joinpath(*module.split("."))
        inner = [home / name for name in re.findall(r"\w+", names)]
        used += [
            file
            for place in (home, *inner)
            for file in (place.with_suffix(".py"), place / "__init__.py")
            if place != PACKAGE and (place == home or home.is_dir())
        ]
    if "__file__" in code:
        used += [file for name in _DATA_NAME.findall(code) for file in path.parent.rglob(name)]
    if re.search(r"importlib\.import_module", code):  # it picks one of its neighbours by name
        used += path.parent.glob("[a-z]*.py")
    lines = list(filter(None, map(str.rstrip, code.splitlines())))
    return digest(lines), [file for file in used if file.is_file()]


def file_identity(*paths: str | os.PathLike[str]) -> str:
    """Size, time and first bytes. Snakemake alone would miss a file replaced by an older one."""
    facts = []
    for path in map(Path, paths):
        for file in sorted(path.glob("analysis.tdf*")) if path.is_dir() else [path]:
            if file.suffix in (".tdf-journal", ".tdf-wal", ".tdf-shm"):  # left by any viewer
                continue
            with file.open("rb") as stream:
                head = hashlib.sha256(stream.read(_SAMPLED_BYTES)).hexdigest()
            facts.append((str(file), file.stat().st_size, file.stat().st_mtime_ns, head))
    return digest(facts)
