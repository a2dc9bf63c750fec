"""`pepcharge extract`."""

import argparse
import gc
import os
import sys

from pepcharge.readers.settings import IdentificationSettings
from pepcharge.support.arguments import example, positive_int, share
from pepcharge.support.log import log


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge extract run1.mzML txt/evidence.txt -o run1",
        "pepcharge extract run2.raw psm.tsv -o run2 --method adaptive",
    )
    add = parser.add_argument
    add("spectra", metavar="SPECTRA", help="mzML, mzXML, mzMLb, Thermo .raw or Bruker .d")
    add("identifications", metavar="IDENTIFICATIONS", help="search results, or a plain table")
    add("-o", "--output", metavar="DIR", required=True, help="folder for csd.tsv and the rest")
    add("--run", metavar="NAME", help="the run's name in IDENTIFICATIONS (default: the file stem)")
    add(
        "--method",
        choices=("published", "adaptive"),
        default="published",
        help="default: %(default)s",
    )
    add("--threads", metavar="N", type=positive_int, help="default: every core, up to 8")
    add(
        "--fixed",
        metavar="MODS",
        help="fixed modifications: 'Carbamidomethyl (C)', 'none', ... (default: from the files)",
    )
    add(
        "--q-value",
        metavar="Q",
        type=share,
        default=IdentificationSettings().q_value,
        help="keep matches up to this q-value (default: %(default)s)",
    )
    parser.set_defaults(handler=_extract)


def _extract(args: argparse.Namespace) -> None:
    gc.disable()  # the run's many objects have no cycles, and collecting takes a tenth of the time
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # its own keeps what was freed
    from pepcharge.study.single_run import checked_request, extract_forking

    log.propagate = False  # alphatims gives the root logger a handler
    identifications = {"q_value": args.q_value, "fixed_modifications": args.fixed}
    chosen = {"method": args.method, "identifications": identifications}
    files = args.spectra, args.identifications, args.output
    summary = extract_forking(checked_request(*files, args.run, chosen, args.threads))
    gc.freeze()
    for warning in summary["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)
    label = " (simulated)" if summary["simulated"] else ""
    print(f"{summary['csds']} CSDs from {summary['peptides']} peptides{label}, in {args.output}")
