"""The check for an optional dependency: PyTorch for training, and umap for the proteome's map."""

from importlib.util import find_spec

from pepcharge.support.errors import InputError


def require(module: str, extra: str) -> None:
    """Raise an InputError that names the pip `extra` to install, unless `module` is installed."""
    if find_spec(module) is None:
        raise InputError(
            extra,
            f"this step needs {module}, which is not installed",
            f'Run `pip install ".[{extra}]"` in the pepcharge clone.',
        )
