"""The arguments and examples of the commands, as --help shows them.

They stand apart from the commands' own modules, so that --help and a mistyped option are answered
without loading the scientific libraries.
"""

from argparse import ArgumentParser
from pathlib import Path

from pepcharge.readers.settings import IdentificationSettings
from pepcharge.support.arguments import example, positive_int, share


def _add_extract_options(parser: ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge extract run1.mzML txt/evidence.txt -o run1",
        "pepcharge extract run2.raw psm.tsv -o run2 --method adaptive",
    )
    parser.add_argument(
        "spectra", metavar="SPECTRA", help="mzML, mzXML, mzMLb, Thermo .raw or Bruker .d"
    )
    parser.add_argument(
        "identifications", metavar="IDENTIFICATIONS", help="search results, or a plain table"
    )
    parser.add_argument(
        "-o", "--output", metavar="DIR", required=True, help="folder for csd.tsv and the rest"
    )
    parser.add_argument(
        "--run", metavar="NAME", help="the run's name in IDENTIFICATIONS (default: the file stem)"
    )
    parser.add_argument(
        "--method",
        choices=("published", "adaptive"),
        default="published",
        help="default: %(default)s",
    )
    parser.add_argument(
        "--threads", metavar="N", type=positive_int, help="default: every core, up to 8"
    )
    parser.add_argument(
        "--fixed",
        metavar="MODS",
        help="fixed modifications: 'Carbamidomethyl (C)', 'none', ... (default: from the files)",
    )
    parser.add_argument(
        "--q-value",
        metavar="Q",
        type=share,
        default=IdentificationSettings().q_value,
        help="keep matches up to this q-value (default: %(default)s)",
    )


def _add_show_options(parser: ArgumentParser) -> None:
    parser.epilog = example("pepcharge show results/runs/run1 LVNELTEFAK -o peptide.png")
    parser.add_argument(
        "folder", metavar="RUN_FOLDER", type=Path, help="a folder with csd.tsv and scans.parquet"
    )
    parser.add_argument(
        "peptide", metavar="PEPTIDE", help="in ProForma; a bare sequence finds its modified forms"
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, required=True, help=".png, .pdf or .svg"
    )


def _add_predict_options(parser: ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge predict peptides.tsv -o csds.tsv",
        "pepcharge predict human.fasta --like run1/csd.tsv --min-share 0.1 --mz-window 400 1000 "
        "-o precursors.tsv",
    )
    parser.add_argument(
        "peptides", metavar="PEPTIDES", help="a table with 'peptide', search results, or a FASTA"
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", required=True, help="TSV, or CSV if it ends in .csv"
    )
    parser.add_argument(
        "--like", metavar="CSD_TSV", help="fit the predictions to this run of yours"
    )
    parser.add_argument(
        "--min-share", metavar="P", type=share, help="list the precursors with at least this share"
    )
    parser.add_argument(
        "--mz-window",
        "--mz-range",
        metavar=("LOW", "HIGH"),
        nargs=2,
        type=float,
        help="list the precursors inside it",
    )
    parser.add_argument(
        "--fixed", metavar="MODS", help="such as 'Carbamidomethyl (C)', the default for a FASTA"
    )
    parser.add_argument(
        "--model", metavar="FILE", help="a study's own csd_model.npz (default: the shipped one)"
    )

    for_fasta = parser.add_argument_group("for a FASTA")
    for_fasta.add_argument(
        "--enzyme", metavar="NAME", default="trypsin", help="default: %(default)s"
    )
    for_fasta.add_argument(
        "--missed-cleavages", metavar="N", type=int, default=1, help="default: %(default)s"
    )
    for_fasta.add_argument(
        "--lengths",
        metavar=("MIN", "MAX"),
        nargs=2,
        type=positive_int,
        default=(7, 30),
        help="default: 7 30",
    )


def _add_inspect_options(parser: ArgumentParser) -> None:
    parser.epilog = example("pepcharge inspect run1.mzML", "pepcharge inspect txt/evidence.txt")
    parser.add_argument("file", metavar="FILE", help="spectra or identifications")


def _add_init_options(parser: ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge init my_study --from txt/evidence.txt",
        "pepcharge init my_study --from psm.tsv raw_files/",
        "pepcharge init my_study --from PXD001819.sdrf.tsv yeast.fasta",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    parser.add_argument(
        "--from",
        dest="files",
        metavar="FILE",
        type=Path,
        nargs="+",
        action="extend",
        help="search results, spectra, folders of either, a FASTA or an SDRF (default: a demo)",
    )


def _add_run_options(parser: ArgumentParser) -> None:
    parser.epilog = example(
        "pepcharge run --cores 32",
        "pepcharge run preflight --configfile config/paper.yaml",
        "pepcharge run --profile slurm",
        "pepcharge run --verbose    # print the full log",
    )
    parser.add_argument("snakemake_args", metavar="ARGS", nargs="*", help="passed to snakemake")


ADD_OPTIONS = {
    "extract": _add_extract_options,
    "show": _add_show_options,
    "predict": _add_predict_options,
    "inspect": _add_inspect_options,
    "init": _add_init_options,
    "run": _add_run_options,
}
