"""What the rule files ask of Python: memory, the code behind each step, and their own graph."""

import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pepcharge.fingerprint import code_hash

_TARGETS = ("targets", "elution", "mass_error", "peaks")
_CODE = {
    "simulate": ("simulation",),
    "convert": (
        "readers/spectra",
        *(f"extraction/{name}.py" for name in ("centroid", "convert", "ms1")),
    ),
    "identifications": (
        "readers/identifications",
        "readers/tables.py",
        "readers/formats.py",
        "chemistry",
    ),
    "search": ("search", "chemistry/digestion.py"),
    "targets": ("chemistry", *(f"extraction/{name}.py" for name in _TARGETS)),
    "calibrate published": ("extraction/calibrate.py",),
    "calibrate adaptive": ("extraction/adaptive/calibrate.py",),
    "extract published": ("extraction/match.py", "extraction/storage.py"),
    "extract adaptive": ("extraction/adaptive/match.py", "extraction/storage.py"),
    "aggregate published": (
        "extraction/aggregate.py",
        "extraction/results.py",
        "csd.py",
        "quality.py",
    ),
    "aggregate adaptive": ("extraction/adaptive", "extraction/results.py", "csd.py", "quality.py"),
    "import": ("readers/extracted.py", "extraction/imported.py", "csd.py"),
}


def step_code(step: str) -> str:
    return code_hash(*_CODE[step])


def memory(base_mb: int, per_input_mb: float = 0, largest: bool = False) -> Callable[..., int]:
    """Memory that follows a job's input, or only its `largest` file, and doubles on a retry."""

    def mem_mb(wildcards: Any, input: Any, attempt: int) -> int:
        sizes = [_megabytes(Path(path)) for path in input] if per_input_mb else []
        size = max(sizes, default=0) if largest else sum(sizes)
        return int((base_mb + per_input_mb * size) * 2 ** (attempt - 1))

    return mem_mb


def _megabytes(path: Path) -> float:
    """Zero for a file that does not exist yet; a gzip file counts as it will unpack."""
    files = [file for file in (path, *path.rglob("*")) if file.is_file()]
    return sum(file.stat().st_size * (3 if file.suffix == ".gz" else 1) for file in files) / 1e6


def pick(section: dict[str, Any], *keys: str) -> dict[str, Any]:
    """Only these keys, so that a change to another does not rerun the rule."""
    return {key: section[key] for key in keys}


def rule_graph(rules: Iterable[Any], outputs: Iterable[str]) -> list[dict[str, Any]]:
    """The rules that lead to these files, each with its level and the rules it follows."""
    rules = [rule for rule in rules if rule.name != "compile_kernels"]
    after: dict[Any, set[Any]] = {}

    def visit(path: str) -> Any:
        rule = next((rule for rule in rules if rule.is_producer(path)), None)
        if rule:
            wildcards = rule.get_wildcards(path)
            earlier = after.setdefault(rule, set())
            for item in rule.input:
                source = getattr(item, "callable", None) if not callable(item) else item
                found = source(SimpleNamespace(**wildcards)) if source else item.format(**wildcards)
                paths = [found] if isinstance(found, str) else list(found)[:1]
                earlier.update(filter(None, map(visit, paths)))
        return rule

    for output in outputs:
        visit(output)

    # An arrow that a longer way already implies would only cross the boxes between.
    def ancestors(rule: Any) -> set[Any]:
        return after[rule].union(*map(ancestors, after[rule]))

    def height(rule: Any) -> int:
        return max((1 + height(later) for later in after if rule in after[later]), default=0)

    top = max(map(height, after), default=0)
    return [
        {
            "rule": rule.name,
            "level": top - height(rule),
            "description": " ".join(inspect.cleandoc(rule.docstring or "").split()),
            "follows": " ".join(
                sorted(r.name for r in after[rule].difference(*map(ancestors, after[rule])))
            ),
        }
        for rule in rules
        if rule in after
    ]
