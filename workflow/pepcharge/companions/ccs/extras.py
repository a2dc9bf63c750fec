"""Dependencies that the base install leaves out."""

from importlib.util import find_spec

from pepcharge.support.errors import InputError


def require(module: str, extra: str) -> None:
    if find_spec(module) is None:
        raise InputError(
            extra,
            f"this step needs {module}, which is not installed",
            f'Run `pip install ".[{extra}]"` in the pepcharge clone.',
        )
