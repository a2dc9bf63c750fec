"""The .npz files that pass a run from one rule to the next, under results/work.

A step's product is a dataclass of arrays with an `info` dict. The file holds each array of numbers
under its field's name, and a JSON `header` with the class's name, the `info` and any texts.
"""

import json
from dataclasses import fields
from typing import Any

import numpy as np

from pepcharge.support.files import StrPath, atomic


def write_step(product: Any, path: StrPath) -> None:
    """Store a step's product."""
    numbers = {}
    texts = {}
    for field in fields(product):
        if field.name == "info":
            continue
        array = getattr(product, field.name)
        if array.dtype == object:  # numpy would pickle these
            texts[field.name] = array.tolist()
        else:
            numbers[field.name] = array
    header = json.dumps({"kind": type(product).__name__, "info": product.info, "texts": texts})
    with atomic(path) as scratch, scratch.open("wb") as stream:
        np.savez(stream, header=np.frombuffer(header.encode(), np.uint8), **numbers)


def read_step(path: StrPath, *classes: type) -> Any:
    """Read a step's product, which is of one of these classes."""
    header = step_header(path)
    with np.load(path) as archive:
        arrays = {name: archive[name] for name in archive if name != "header"}
    for name, texts in header["texts"].items():
        arrays[name] = np.array(texts, dtype=object)
    class_by_name = {product_class.__name__: product_class for product_class in classes}
    return class_by_name[header["kind"]](**arrays, info=header["info"])


def step_header(path: StrPath) -> dict[str, Any]:
    """Read a file's `kind`, `info` and `texts`, without its arrays of numbers."""
    with np.load(path) as archive:
        return json.loads(archive["header"].tobytes())
