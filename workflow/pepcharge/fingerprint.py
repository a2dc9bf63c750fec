"""Hashes of the code a rule uses. As a param, they rerun just the rules that a change affects."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent


@cache
def code_hash(*parts: str) -> str:
    """Hash modules and subpackages, given as paths inside the package."""
    digest = hashlib.sha256()
    for part in parts:
        root = PACKAGE / part
        for path in sorted(root.rglob("*")) if root.is_dir() else [root]:
            if "__pycache__" not in path.parts and not path.is_dir():
                digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
