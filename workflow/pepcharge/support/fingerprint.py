"""Short hashes of code and of files, which change exactly when those do.

Rules carry them as params, because Snakemake by itself misses an edit of a module that a script
imports, and a file that is replaced by an older one. Compiled kernels are cached under them too.
"""

import hashlib
import json
import os
import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pepcharge.support.project import PACKAGE, SCRIPTS

# Source is scanned with regular expressions, since parsing the package takes a second.
_STRING = r"""
    "{3}[\s\S]*?"{3}          # in triple quotes
  | "(?:[^"\\\n]|\\.)*"       # in double quotes
  | '(?:[^'\\\n]|\\.)*'       # in single quotes
"""
_DOCSTRING_STRING_OR_COMMENT = re.compile(
    rf"""
    (?:\A|(?<=:\n)) [ ]* "{{3}} [\s\S]*? "{{3}}   # a docstring opens a file or follows a colon
  | (?P<string> {_STRING} )                       # matched so that a # in it is no comment
  | \#.*
    """,
    re.VERBOSE,
)
_IMPORT_FROM_THE_PACKAGE = re.compile(
    r"""
    ^[ ]* (?:from|import) [ ] pepcharge\.? (?P<module> [\w.]* )
    (?: [ ] import [ ] (?P<names> \([^)]*\) | .* ) )?
    """,
    re.VERBOSE | re.MULTILINE,
)
_FILE_NAME_IN_QUOTES = re.compile(r'"([\w.]+\.\w+)"')

_SAMPLED_BYTES = 1 << 16
_SQLITE_SCRATCH_SUFFIXES = (".tdf-journal", ".tdf-wal", ".tdf-shm")  # any viewer leaves these


class _SourceFile(NamedTuple):
    content_hash: str
    uses: list[Path]  # the package's modules and data files that it names


def digest(content: Any) -> str:
    """Return twelve hexadecimal digits that stand for anything that JSON can hold."""
    text = json.dumps(content, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def script_hash(name: str) -> str:
    """Hash a script of workflow/scripts, named without `.py`, and all the code that it uses."""
    return code_hash(SCRIPTS / f"{name}.py")


@cache
def code_hash(path: Path) -> str:
    """Hash a file and all that it uses of the package. Comments and docstrings do not count."""
    return digest(sorted(_scan(file).content_hash for file in code_files(path)))


def code_files(path: Path) -> set[Path]:
    """Find the file itself, and every module and data file of the package that it comes to use."""
    found = {path}
    unvisited = [path]
    while unvisited:
        for used in _scan(unvisited.pop()).uses:
            if used not in found:
                found.add(used)
                unvisited.append(used)
    return found


@cache
def _scan(path: Path) -> _SourceFile:
    if path.suffix != ".py":
        return _SourceFile(hashlib.sha256(path.read_bytes()).hexdigest(), uses=[])
    code = _DOCSTRING_STRING_OR_COMMENT.sub(r"\g<string>", path.read_text("utf-8"))
    declares_settings = path.name == "settings.py" and "Settings):" in code
    if declares_settings:
        # Settings count by their values. A new key must not rerun the steps that do not use it.
        return _SourceFile("", uses=[])
    lines = [line.rstrip() for line in code.splitlines() if line.strip()]
    return _SourceFile(digest(lines), uses=_imported_modules(code) + _data_files(path, code))


def _imported_modules(code: str) -> list[Path]:
    files = []
    for statement in _IMPORT_FROM_THE_PACKAGE.finditer(code):
        module = PACKAGE.joinpath(*statement["module"].split("."))
        candidates = [] if module == PACKAGE else [module]
        if module.is_dir():  # the names may be its modules
            names = re.findall(r"\w+", statement["names"] or "")
            candidates += [module / name for name in names]
        for candidate in candidates:
            files += [candidate.with_suffix(".py"), candidate / "__init__.py"]
    return [file for file in files if file.is_file()]


def _data_files(path: Path, code: str) -> list[Path]:
    """A module that uses `__file__` is taken to read the files beside it that it names."""
    if "__file__" not in code:
        return []
    files: list[Path] = []
    for name in _FILE_NAME_IN_QUOTES.findall(code):
        files += path.parent.rglob(name)
    return [file for file in files if file.is_file()]


def file_identity(*paths: str | os.PathLike[str]) -> str:
    """Hash the files' names, sizes, times and first bytes. It is quick even for gigabytes.

    A folder stands for the data files of a Bruker run.
    """
    facts = []
    for path in map(Path, paths):
        files = sorted(path.glob("analysis.tdf*")) if path.is_dir() else [path]
        for file in files:
            if file.suffix in _SQLITE_SCRATCH_SUFFIXES:
                continue
            with file.open("rb") as stream:
                first_bytes = hashlib.sha256(stream.read(_SAMPLED_BYTES)).hexdigest()
            status = file.stat()
            facts.append((str(file), status.st_size, status.st_mtime_ns, first_bytes))
    return digest(facts)
