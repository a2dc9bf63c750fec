"""The files that pass a run from one step to the next."""

import json
from dataclasses import fields
from typing import Any

import numpy as np

from pepcharge.support.files import StrPath, atomic


def write_step(step: Any, path: StrPath) -> None:
    """Store a dataclass of arrays and an `info` dict."""
    arrays = {f.name: getattr(step, f.name) for f in fields(step) if f.name != "info"}
    texts = {name: array.tolist() for name, array in arrays.items() if array.dtype == object}
    numbers = {name: array for name, array in arrays.items() if name not in texts}
    header = json.dumps({"kind": type(step).__name__, "info": step.info, "texts": texts}).encode()
    with atomic(path) as scratch, scratch.open("wb") as stream:
        np.savez(stream, header=np.frombuffer(header, np.uint8), **numbers)


def read_step(path: StrPath, *kinds: type) -> Any:
    with np.load(path) as archive:
        content = {name: archive[name] for name in archive if name != "header"}
    header = step_header(path)
    content |= {name: np.array(texts, dtype=object) for name, texts in header["texts"].items()}
    (kind,) = (kind for kind in kinds if kind.__name__ == header["kind"])
    return kind(**content, info=header["info"])


def step_header(path: StrPath) -> dict[str, Any]:
    with np.load(path) as archive:
        return json.loads(archive["header"].tobytes())
