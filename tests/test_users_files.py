"""No command replaces or deletes a file that pepcharge did not make and the user did not name.

The names that a command writes are taken from running it, never from the guard's own lists. So a
file that the guard does not know fails here.
"""

import argparse
import importlib.util
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
from matplotlib.figure import Figure

import pepcharge
from pepcharge.analysis.evidence import read_evidence
from pepcharge.cli.main import COMMANDS, main
from pepcharge.cli.options import ADD_OPTIONS
from pepcharge.companions.ccs.archive import write_arrays
from pepcharge.companions.ccs.steps import proteome
from pepcharge.extraction.results.storage import write_rule_outputs
from pepcharge.extraction.run_files import output_paths
from pepcharge.simulation.bruker import write_bruker
from pepcharge.study import single_run
from pepcharge.support.files import keep_inputs
from pepcharge.support.project import COMPANIONS
from support import ROOT, succeeded

TINY_NETWORK = "--hidden 4 --layers 1 --epochs 1 --min-examples 1"


class Call(NamedTuple):
    """A command line that reads from the folder `in` and writes to the folder `out`."""

    line: str
    first_read: str = ""  # the input with which its work starts
    named: tuple[str, ...] = ()  # the files in `out` that the line itself names


CALLS = {
    "extract": Call("extract in/sim.d in/evidence.txt -o out --threads 1", "in/evidence.txt"),
    "show": Call("show in/run {peptide} -o out/a.png", "in/run/csd.tsv", ("a.png",)),
    "predict": Call("predict in/few.tsv -o out/a.tsv", "in/few.tsv", ("a.tsv",)),
    "ccs simulate": Call("ccs simulate -o out --runs 3 --proteins 5"),
    "ccs align": Call("ccs align in/ccs/evidence.txt -o out", "in/ccs/evidence.txt"),
    "ccs analyse": Call("ccs analyse in/few.tsv -o out", "in/few.tsv"),
    "ccs evaluate": Call("ccs evaluate in/few.tsv -o out", "in/few.tsv"),
    "ccs explain": Call("ccs explain in/few.tsv -o out --samples 1", "in/few.tsv"),
    "ccs proteome": Call(
        "ccs proteome in/ccs/simulated.fasta -o out --measured in/few.tsv", "in/ccs/simulated.fasta"
    ),
    "ccs predict": Call("ccs predict in/few.tsv -o out/a.tsv", "in/few.tsv", ("a.tsv",)),
    "ccs predict-charge": Call(
        "ccs predict-charge in/few.tsv --model in/charge.npz -o out/a.tsv", "in/few.tsv", ("a.tsv",)
    ),
    "ccs train": Call(
        f"ccs train in/ccs/true_ions.tsv -o out/a.npz {TINY_NETWORK}",
        "in/ccs/true_ions.tsv",
        ("a.npz",),
    ),
    "ccs train-charge": Call(
        f"ccs train-charge in/ccs/evidence.txt -o out/a.npz {TINY_NETWORK}",
        "in/ccs/evidence.txt",
        ("a.npz",),
    ),
    "hdpr simulate": Call("hdpr simulate out"),
    "hdpr fit": Call("hdpr fit in/hdpr/simulated.fasta --figures out", "in/hdpr/simulated.fasta"),
    "hdpr filter": Call(
        "hdpr filter in/hdpr/simulated.mgf -o out/a.mgf --rejected out/b.mgf",
        "in/hdpr/simulated.mgf",
        ("a.mgf", "b.mgf"),
    ),
    "hdpr evaluate": Call(
        "hdpr evaluate in/hdpr/simulated.pepXML -o out/a.tsv --figures out",
        "in/hdpr/simulated.pepXML",
        ("a.tsv",),
    ),
    "hdpr exclusion-list": Call("hdpr exclusion-list -o out/a.csv --figures out", "", ("a.csv",)),
    "msn simulate": Call("msn simulate --peptides YGGFL -o out"),
    "msn analyse": Call(
        "msn analyse in/msn/simulated_spectrum.tsv --ions 556 -o out",
        "in/msn/simulated_spectrum.tsv",
    ),
    "msn evaluate": Call("msn evaluate --samples 1 -o out"),
    "rrf example": Call("rrf example -o out"),
    "rrf response": Call(
        "rrf response in/rrf/areas.tsv -o out/a.tsv", "in/rrf/areas.tsv", ("a.tsv",)
    ),
    "rrf descriptors": Call("rrf descriptors in/rrf/energies.tsv -o out/a.tsv", "", ("a.tsv",)),
    "rrf fit": Call(
        "rrf fit in/rrf/compounds.tsv --areas in/rrf/areas.tsv --terms log_kow --shuffles 1 -o out",
        "in/rrf/compounds.tsv",
    ),
    "rrf predict": Call(
        "rrf predict in/fit/model.json in/rrf/compounds.tsv -o out/a.tsv",
        "in/fit/model.json",
        ("a.tsv",),
    ),
}
WITHOUT_OUTPUT = {"inspect", "ccs describe", "msn sequence", "msn ions"}
OF_THE_WORKFLOW = {"init", "run"}
NEEDING_TORCH = {"ccs train", "ccs train-charge", "ccs predict-charge"}


@pytest.fixture(scope="module")
def inputs(simulated, tmp_path_factory):
    """A folder with a small input for every command."""
    folder = tmp_path_factory.mktemp("inputs")
    write_bruker(simulated.run, folder / "sim.d")
    shutil.copy(simulated.mzml, folder)
    shutil.copy(simulated.evidence, folder)
    (folder / "few.tsv").write_text("peptide\tcharge\tccs\nLVNELTEFAK\t2\t380\nPEPTIDEK\t2\t320\n")
    lines = [
        "extract sim.mzML evidence.txt -o run --threads 1",
        "ccs simulate -o ccs --runs 3 --proteins 12",
        "hdpr simulate hdpr",
        "msn simulate --peptides YGGFL YAGFL -o msn",
        "rrf example -o rrf",
        "rrf fit rrf/compounds.tsv --areas rrf/areas.tsv --terms log_kow --shuffles 1 -o fit",
    ]
    if importlib.util.find_spec("torch"):
        lines.append(f"ccs train-charge ccs/evidence.txt -o charge.npz {TINY_NETWORK}")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for line in lines:
            assert run(line) == 0
    return folder


@pytest.fixture(autouse=True)
def working_folder(inputs, tmp_path, monkeypatch):
    """Work in a folder that has its own copy of the inputs, as `in`."""
    shutil.copytree(inputs, tmp_path / "in")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def refused(capsys):
    """Give a function that runs a line, which must fail with one message and change nothing."""

    def check(line, *words):
        before = snapshot()
        capsys.readouterr()
        assert run(line) == 1, words
        printed = capsys.readouterr()
        assert printed.out == "" and printed.err.count("\n") == 1
        for word in words:
            assert word in printed.err
        assert snapshot() == before

    return check


def run(line):
    """Run a command line in this process, and give its exit status."""
    words = line.split()
    if words[0] != "extract":
        return main(words)
    # The command tunes its whole process for speed, which would reach the other tests.
    parser = argparse.ArgumentParser()
    ADD_OPTIONS["extract"](parser)
    args = parser.parse_args(words[1:])
    try:
        pepcharge.extract(
            args.spectra, args.identifications, args.output, method=args.method, threads=1
        )
    except pepcharge.InputError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


def snapshot():
    """Describe all that is in the working folder, closely enough to show any writing."""
    states = {}
    for path in Path().rglob("*"):
        status = path.lstat()
        states[path] = (status.st_ino, status.st_size, status.st_mtime_ns)
    return states


def files_in(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return sorted(str(path.relative_to(folder)) for path in paths)


def put(path, text="the user's only copy\n"):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def line_of(command):
    if command in NEEDING_TORCH:
        pytest.importorskip("torch")
    peptide = pd.read_csv("in/run/csd.tsv", sep="\t")["peptide"][0]
    return CALLS[command].line.format(peptide=peptide)


def test_every_command_is_listed_here(capsys):
    commands = set(COMMANDS) - set(COMPANIONS)
    for companion in COMPANIONS:
        with pytest.raises(SystemExit):
            main([companion, "--help"])
        names = re.findall(r"^    ([a-z-]+)", capsys.readouterr().out, re.MULTILINE)
        commands |= {f"{companion} {name}" for name in names}
    assert commands == set(CALLS) | WITHOUT_OUTPUT | OF_THE_WORKFLOW


@pytest.mark.parametrize("command", CALLS)
def test_a_command_replaces_only_its_own_files_and_the_named_one(command, refused):
    """Put a user's file, and then an input, at each name that the command was seen to write."""
    call = CALLS[command]
    line = line_of(command)
    before = set(files_in("."))
    assert run(line) == 0
    written = files_in("out")
    assert set(files_in(".")) - before == {f"out/{name}" for name in written}

    # A copy of its output is replaced, and so is a file that the user named. Others are kept.
    Path("out").rename("first")
    shutil.copytree("first", "out")
    for name in call.named:
        put(f"out/{name}")
    notes = put("out/notes.txt", "mine")
    assert run(line) == 0
    assert files_in("out") == sorted([*written, "notes.txt"])
    assert notes.read_text() == "mine"
    for name in call.named:
        assert Path("out", name).read_bytes() == Path("first", name).read_bytes()
    shutil.rmtree("out")

    if call.first_read:
        for name in written:
            Path("out", name).parent.mkdir(parents=True)
            os.link(call.first_read, Path("out", name))
            refused(line, f"out/{name}:", "overwrite an input")
            shutil.rmtree("out")
        # From here on, a command that began its work would complain of this file instead.
        Path(call.first_read).unlink()

    for name in set(written) - set(call.named):
        put(f"out/{name}")
        refused(line, f"out/{name}:")
        shutil.copytree("first", "out", dirs_exist_ok=True)
        put(f"out/{name}")
        refused(line, f"out/{name}:")
        shutil.rmtree("out")


def test_the_extract_command_itself_refuses_and_repeats():
    words = [sys.executable, "-m", "pepcharge", "extract", "in/sim.mzML", "in/evidence.txt"]
    words += ["-o", ".", "--threads", "2"]
    ions = put("ions.tsv")
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.startswith("pepcharge: ions.tsv: ")
    ions.unlink()
    shutil.copytree("in/run", ".", dirs_exist_ok=True)
    succeeded(subprocess.run(words, capture_output=True, text=True))


EXTRACT = "extract in/sim.mzML in/evidence.txt -o in/run"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("summary.json", '{"format_version": 1, "run": "a", "tool": "another"}'),
        ("summary.json", "[1]"),
        ("ions.tsv", "Peptide Sequence\tModified Sequence\tM/Z\tCharge\nPEPTIDEK\t\t464.7\t2\n"),
        ("report.html", '<!doctype html>\n<html lang="en">\n<p>My notes on pepcharge</p>'),
        ("left_out.tsv", ""),
    ],
)
def test_a_file_that_resembles_ours_is_the_users(name, text, refused):
    put(f"in/run/{name}", text)
    refused(EXTRACT, name)


def test_a_table_with_an_added_column_is_the_users(refused):
    table = pd.read_csv("in/run/csd.tsv", sep="\t")
    table.assign(note="checked").to_csv("in/run/csd.tsv", sep="\t", index=False)
    refused(EXTRACT, "csd.tsv")
    Path("in/run/csd.tsv").unlink()
    scans = pd.read_parquet("in/run/scans.parquet")
    scans.assign(note="checked").to_parquet("in/run/scans.parquet")
    refused(EXTRACT, "scans.parquet")


def test_another_commands_file_of_the_same_name_is_kept(refused):
    refused("msn analyse in/msn/simulated_spectrum.tsv --ions 556 -o in/run", "summary.json")


def test_real_peak_areas_are_not_taken_for_the_example(refused):
    put("in/rrf/areas.tsv", "code\tconcentration\tarea\ncaffeine\t1\t500\n")
    refused("rrf example -o in/rrf", "areas.tsv")


@pytest.mark.parametrize("target", ["../few.tsv", "nowhere.tsv", "ions.tsv"])
def test_a_link_at_a_chosen_name_is_the_users(target, refused):
    Path("in/run/ions.tsv").symlink_to(target)
    refused(EXTRACT, "ions.tsv")


def test_a_named_link_is_replaced_and_its_target_is_kept():
    target = put("mine.tsv", "mine")
    Path("link.tsv").symlink_to(target)
    assert run("predict in/few.tsv -o link.tsv") == 0
    assert target.read_text() == "mine"
    assert Path("link.tsv").read_text().startswith("peptide\tp1")


def test_a_folder_is_checked_however_it_is_spelled(refused):
    put("ions.tsv")
    Path("here").symlink_to(".")
    Path("broken").symlink_to("nowhere")
    refused("extract in/sim.mzML in/evidence.txt -o new/..", "ions.tsv")
    refused("extract in/sim.mzML in/evidence.txt -o here", "ions.tsv")
    refused("extract in/sim.mzML in/evidence.txt -o broken", "broken:", "leads nowhere")


def test_a_device_is_no_output_even_if_it_leads_to_a_file():
    with pytest.raises(pepcharge.InputError, match="device"):
        keep_inputs([], ["/dev/stdout"])  # pytest has redirected it to a file


@pytest.mark.parametrize(
    "line",
    [
        "predict in/evidence.txt -o in/summary.txt",
        "predict in/evidence.txt -o in/parameters.txt",
        "ccs predict in/evidence.txt -o in/summary.txt",
        "hdpr evaluate in/evidence.txt -o in/parameters.txt",
        "hdpr evaluate in/hdpr/simulated.pepXML --spectra in/sim.d -o in/sim.d/analysis.tdf",
        "hdpr evaluate in/few.tsv --spectra in/sim.d/analysis.tdf -o in/sim.d/analysis.tdf_bin",
        "predict in/few.tsv --like in/run/csd.tsv -o in/ccs/../run/csd.tsv",
        "ccs predict in/few.tsv --model in/run/csd.tsv -o in/run/csd.tsv",
        "rrf descriptors in/list.tsv -o in/a.xvg",
        "rrf descriptors in/rrf/energies.tsv -o in/rrf/energies.tsv",
        "hdpr exclusion-list --figures out -o out/windows.tsv",
    ],
)
def test_an_output_is_no_other_file_of_the_call(line, refused):
    put("in/summary.txt", "Raw file\tFixed modifications\nsim\tCarbamidomethyl (C)\n")
    put("in/parameters.txt", "Parameter\tValue\nVersion\t2.4\n")
    put("in/list.tsv", "code\tpartner\tfile\na\tproton\ta.xvg\n")
    put("in/a.xvg")
    refused(line, line.split()[-1], "overwrite an input")


@pytest.mark.parametrize(
    ("line", "constant"),
    [
        ("predict", "pepcharge.prediction.request.SHIPPED"),
        ("ccs predict", "pepcharge.companions.ccs.model.SHIPPED"),
        ("ccs predict", "pepcharge.companions.ccs.model.SHIPPED_PHOSPHO"),
    ],
)
def test_a_shipped_model_is_an_input(line, constant, refused, monkeypatch):
    monkeypatch.setattr(constant, put("shipped.npz"))
    refused(f"{line} in/few.tsv -o shipped.npz", "overwrite an input")


def test_a_named_output_may_be_called_summary_txt():
    for _ in range(2):
        assert run("predict in/few.tsv -o in/summary.txt") == 0


def test_the_table_of_gains_may_be_named_as_the_figures_own():
    assert run("hdpr evaluate in/hdpr/simulated.pepXML -o out/gains.tsv --figures out") == 0
    assert files_in("out") == ["gains.pdf", "gains.png", "gains.tsv"]


def draw_with_matplotlib(path, **options):
    figure = Figure(figsize=(1, 1))
    figure.savefig(path, **options)


def test_unmarked_figures_are_ours_only_as_an_earlier_release_left_them(refused):
    """Take away one sign of an earlier release's figure at a time, and then give all of them."""
    line = "hdpr exclusion-list -o a.csv --figures out"
    assert run(line) == 0
    draw_with_matplotlib("out/windows.png", dpi=250)
    refused(line, "windows.png")  # its twin has the mark

    draw_with_matplotlib("out/windows.pdf")
    refused(line, "windows.pdf")  # it has a date

    draw_with_matplotlib("out/windows.pdf", metadata={"CreationDate": None})
    draw_with_matplotlib("out/windows.png", dpi=300)
    refused(line, "windows.png")

    draw_with_matplotlib("out/windows.png", dpi=250)
    table = Path("out/windows.tsv").rename("windows.tsv")
    refused(line, "windows.pdf")  # no table of ours is beside them

    table.rename("out/windows.tsv")
    assert run(line) == 0


def test_other_inputs_and_options_replace_a_runs_whole_result():
    assert run("extract in/sim.d in/evidence.txt -o in/run --method adaptive") == 0
    assert "ions.tsv" in files_in("in/run")
    assert run(EXTRACT) == 0
    assert "ions.tsv" not in files_in("in/run")


def test_a_file_saved_during_the_extraction_is_kept(monkeypatch):
    write_scans = single_run.write_scans

    def write_while_the_user_saves(*args):
        put("out/report.html", "mine")
        write_scans(*args)

    monkeypatch.setattr(single_run, "write_scans", write_while_the_user_saves)
    with pytest.raises(pepcharge.InputError, match=r"report\.html"):
        pepcharge.extract("in/sim.mzML", "in/evidence.txt", "out")
    assert files_in("out") == ["report.html"]
    assert Path("out/report.html").read_text() == "mine"


def test_the_workflows_last_step_leaves_nothing_of_an_earlier_result_and_keeps_a_users_page():
    pepcharge.extract("in/sim.d", "in/evidence.txt", "out")
    header = Path("out/ions.tsv").read_text().splitlines()[0]
    without_mobility = pepcharge.extract("in/sim.mzML", "in/evidence.txt")
    write_rule_outputs(without_mobility, output_paths("out"))
    assert "report.html" not in files_in("out")
    assert Path("out/ions.tsv").read_text() == f"{header}\n"

    page = put("out/report.html", "mine")
    write_rule_outputs(without_mobility, output_paths("out"))
    assert page.read_text() == "mine"


def test_show_takes_only_the_runs_own_ions():
    ions = pepcharge.extract("in/sim.d", "in/evidence.txt", "out").ions

    def ions_shown():
        _, forms = read_evidence(Path("out"), ions["peptide"][0])
        return len(forms[0].ions)

    assert ions_shown() > 0
    ions.assign(run="another").to_csv("out/ions.tsv", sep="\t", index=False)
    assert ions_shown() == 0
    put("out/ions.tsv", "Peptide Sequence\tCharge\nPEPTIDEK\t2\n")
    assert ions_shown() == 0


def test_an_earlier_map_of_a_proteome_is_removed_and_a_users_is_not(refused, monkeypatch):
    """Without --umap, the map's files are stale if they are ours, and otherwise left alone."""
    # The ccs-umap extra is rarely installed, and the places of the ions do not matter here.
    monkeypatch.setattr(proteome, "require", lambda *_: None)
    monkeypatch.setattr(
        proteome, "umap_view", lambda ions, *_: ions.assign(umap1=ions["mz"], umap2=ions["ccs"])
    )
    line = "ccs proteome in/ccs/simulated.fasta -o out"
    for _ in range(2):
        assert run(f"{line} --umap 100") == 0
    assert files_in("out") == ["proteome.tsv", "umap.pdf", "umap.png", "umap.tsv"]
    refused(f"{line} --measured out/umap.tsv", "overwrite an input")
    put("out/umap.png")
    refused(f"{line} --umap 100", "umap.png")
    assert run(line) == 0
    assert files_in("out") == ["proteome.tsv", "umap.png"]


def test_a_users_tree_is_not_removed_with_those_of_an_earlier_analysis():
    line = "msn analyse in/msn/simulated_spectrum.tsv --ions 556 -o out"
    assert run(line) == 0
    put("out/figures/tree_1.png")
    assert run(f"{line} --no-figures") == 0
    assert files_in("out/figures") == ["tree_1.png"]


def test_checkpoints_are_checked_before_the_model_is_replaced(refused, capsys):
    line = line_of("ccs train") + " --sizes 100"
    model = put("out/a.npz", "an earlier model")
    checkpoint = put("out/a.100.checkpoint.npz")
    refused(line, checkpoint.name)
    write_arrays({"kind": "checkpoint", "examples": "others"}, {}, checkpoint)
    assert run(line) == 1
    assert "from other data or settings" in capsys.readouterr().err
    assert model.read_bytes() == b"an earlier model"


# The first release's `extract` hides SciPy's BLAS from whatever is imported after it.
RUN_LINES = """
import json, os, sys
import scipy.linalg
from pepcharge.cli.main import main
for command, line in json.loads(sys.argv[1]).items():
    assert main(line.split()) == 0, line
    os.rename("out", command)
"""


@pytest.mark.upgrade
@pytest.mark.parametrize("release", ["6d36843", "e7ab3a3"])
def test_the_folders_of_earlier_releases_are_ours(release):
    packed = subprocess.run(["git", "archive", release, "workflow"], cwd=ROOT, capture_output=True)
    if packed.returncode:
        pytest.skip("this copy has no git history")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall("release", filter="data")
    # The first release has neither of these two, and both write only the file that is named.
    lines = {command: line_of(command) for command in CALLS if command not in ("show", "predict")}
    environment = os.environ | {"PYTHONPATH": str(Path("release/workflow").absolute())}
    words = [sys.executable, "-c", RUN_LINES, json.dumps(lines)]
    succeeded(subprocess.run(words, env=environment, capture_output=True, text=True))
    for command, line in lines.items():
        Path(command).rename("out")
        assert run(line) == 0, command
        shutil.rmtree("out")
