"""Filtering an MGF by the rule, one spectrum at a time and without changing a byte of any."""

import gzip
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

from pepcharge.companions.hdpr.mgf import are_simulated_spectra, lossless_codec, read_pieces
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.support.files import StrPath, atomic


def filter_mgf(
    path: StrPath, rule: Rule, kept_path: StrPath, rejected_path: StrPath | None = None
) -> dict[str, Any]:
    """Copy each spectrum to the kept or the rejected file, and return the counts for JSON.

    A spectrum is kept if any of its possible masses passes, or if its mass is unknown. The text
    between the spectra, such as the header, goes to both files.
    """
    counts = {"spectra": 0, "kept": 0, "rejected": 0, "unknown_charge": 0, "several_charges": 0}
    codec = lossless_codec(path)
    with ExitStack() as stack:
        outputs = {"kept": stack.enter_context(_open_output(kept_path))}
        if rejected_path is not None:
            outputs["rejected"] = stack.enter_context(_open_output(rejected_path))

        for piece in read_pieces(path):
            if not piece.is_spectrum:
                for output in outputs.values():
                    output.write(piece.text.encode(codec))
                continue

            passes = any(rule.accepts(mass) for mass in piece.masses)
            verdict = "kept" if passes or not piece.masses else "rejected"
            if verdict in outputs:
                outputs[verdict].write(piece.text.encode(codec))

            counts["spectra"] += 1
            counts[verdict] += 1
            if not piece.masses:
                counts["unknown_charge"] += 1
            elif len(piece.masses) > 1:
                counts["several_charges"] += 1
    return {**counts, "rule": asdict(rule), "simulated": are_simulated_spectra(path)}


@contextmanager
def _open_output(path: StrPath) -> Iterator[IO[bytes] | gzip.GzipFile]:
    """Open a file that appears only once it is complete. One named .gz is compressed."""
    with atomic(path) as scratch, scratch.open("wb") as stream:
        if Path(path).suffix.lower() == ".gz":
            # Without a name and a time in its header, the same spectra give the same bytes.
            with gzip.GzipFile("", "wb", compresslevel=4, fileobj=stream, mtime=0) as compressed:
                yield compressed
        else:
            yield stream
