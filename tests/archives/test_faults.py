"""What real archives do to their clients, and the disk that raw files may hold."""

import gzip
import json
import random
import shutil
import struct
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import pepcharge
from deposits import CONTENT, MSV, PXD, fetched, zipped
from pepcharge import InputError
from pepcharge.archives import disk_budget, preflight
from pepcharge.archives.listing import list_deposit, whole_listing, write_listing
from support import pepcharge as command
from support import snakemake, succeeded, write_study


def faults_in_turn(faults, name):
    """Return a `pride.fault` that gives these faults to the first requests for one file."""
    remaining = iter(faults)

    def fault(asked, start):
        return next(remaining, "") if asked == name else ""

    return fault


@pytest.mark.parametrize("has_mlsd", [True, False])
def test_folders_that_have_a_size_are_entered(massive, settings, has_mlsd):
    massive.deposit(MSV, {"raw/deep/a b.raw": b"123", "top.txt": b"1"})
    massive.has_mlsd = has_mlsd
    listed = {entry.path: entry.size for entry in list_deposit(MSV, settings)}
    assert listed == {"raw/deep/a b.raw": 3, "top.txt": 1}


def test_a_refused_login_is_tried_again(massive, settings):
    massive.deposit(MSV, {"a.raw": b"1"})
    refusals = iter([True, False] * 9)
    massive.refuses_login = lambda: next(refusals)
    assert fetched(MSV, "a", settings).read_bytes() == b"1"


@pytest.mark.parametrize("name", ["a.raw", "all.zip"])
def test_a_403_passes(pride, settings, name):
    pride.deposit(PXD, {name: CONTENT if name == "a.raw" else zipped({"a.raw": CONTENT})})
    pride.fault = faults_in_turn([403], name)
    assert fetched(PXD, "a", settings).read_bytes() == CONTENT


@pytest.mark.parametrize("name", ["a.raw", "all.zip"])
def test_a_garbled_transfer_is_made_again(pride, settings, name):
    pride.deposit(PXD, {name: CONTENT if name == "a.raw" else zipped({"a.raw": CONTENT})})
    faults = iter(["garble"] * 2)  # the first request only asks for the size

    def fault(asked, start):
        # Of the zip, only the member's bytes are garbled. They follow its short header.
        reads_content = name == "a.raw" or 0 < start < 100
        return next(faults, "") if asked == name and reads_content else ""

    pride.fault = fault
    assert fetched(PXD, "a", settings.model_copy(update={"attempts": 3})).read_bytes() == CONTENT
    assert next(faults, None) is None


def test_no_partial_listing_is_kept(pride, settings):
    pride.deposit(PXD, {"all.zip": zipped({"a.raw": b"1"})})
    pride.fault = lambda name, start: 403 if name == "all.zip" else ""
    with pytest.raises(InputError, match="403"):
        list_deposit(PXD, settings)
    pride.fault = lambda name, start: ""
    (stored,) = [entry for entry in list_deposit(PXD, settings) if not entry.member]
    stored.problem = "the server answers 403 Forbidden"  # as version 0.1 kept it
    path = Path(f"{PXD}.json")
    write_listing([stored], path)
    assert [entry.name for entry in whole_listing(path, settings)] == ["all.zip", "a.raw"]


def test_a_summarys_runs_may_have_suffixes(massive, settings):
    for folder, run in (("one", "a_1.d"), ("two", "a_10.d")):
        summary = f"Raw file\tExperiment\n{run}\t\n".encode()
        massive.deposit(
            MSV, {f"{folder}/evidence.txt": folder.encode(), f"{folder}/summary.txt": summary}
        )
    assert fetched(MSV, "a_1", settings, "identifications").read_text() == "one"


def test_a_certificate_is_trusted_only_when_asked(massive, settings, monkeypatch):
    massive.deposit(MSV, {"a.raw": b"1"})
    monkeypatch.delenv("SSL_CERT_FILE")
    with pytest.raises(InputError, match=r"cannot be verified.*archives\.ftp_certificate"):
        fetched(MSV, "a", settings)
    for folder, trusted in (("file", str(massive.certificate)), ("any", "ignore")):
        trusting = settings.model_copy(update={"ftp_certificate": trusted})
        assert fetched(MSV, "a", trusting, folder=folder).read_bytes() == b"1"


def test_a_member_beyond_4_gb_is_read_by_range(pride, settings, tmp_path):
    """The zip lies 5 GB into a sparse file, so its offsets need the Zip64 extension."""
    path = tmp_path / "large.zip"
    zip_start = 5 * 1024**3

    class SparsePage:
        """A file as the server's page, which is never read whole."""

        def __len__(self):
            return path.stat().st_size

        def __getitem__(self, span):
            with path.open("rb") as stream:
                stream.seek(span.start)
                return stream.read(1024**2)

    with path.open("wb") as stream:
        stream.seek(zip_start)
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("a.raw", CONTENT)
    zip64_offset = struct.pack("<Q", zip_start)
    assert zip64_offset in SparsePage()[zip_start + len(CONTENT) :]
    pride.pages["/large.zip"] = SparsePage()
    assert fetched(f"{pride.url}/large.zip", "a", settings).read_bytes() == CONTENT
    path.unlink()


def test_raw_files_that_failed_stop_further_downloads(pride, settings, monkeypatch):
    """A download waits for raw files that will be deleted, but not for those that will stay."""
    pride.deposit(PXD, dict.fromkeys(("a.raw", "b.raw", "c.raw"), CONTENT))
    one_run_and_a_half_gb = 1.5 * len(CONTENT) / 1e9
    tight = settings.model_copy(update={"keep_raw": False, "max_raw_gb": one_run_and_a_half_gb})
    fetched(PXD, "a", tight, folder="resources/spectra/a")
    # While its conversion is due, the next download waits for it.
    monkeypatch.setattr(
        disk_budget.time, "sleep", lambda seconds: shutil.rmtree("resources/spectra/a")
    )
    fetched(PXD, "b", tight, folder="resources/spectra/b")
    assert not Path("resources/spectra/a").exists()
    log = Path("results/logs/convert_spectra/b.log")
    log.parent.mkdir(parents=True)
    log.write_text("pepcharge: b.raw: no Mono.\n")
    with pytest.raises(InputError, match=r"raw files of b .* conversion failed"):
        fetched(PXD, "c", tight, folder="resources/spectra/c")
    assert "c.raw" not in [request.name for request in pride.requests]


def test_preflight_checks_the_machine(pride, settings, monkeypatch):
    timstof_zip = zipped({"b.d/analysis.tdf": "1", "b.d/analysis.tdf_bin": "2"})
    pride.deposit(PXD, {"a.raw": CONTENT, "b.d.zip": timstof_zip})
    wanted = [("spectra", PXD, "a"), ("spectra", PXD, "b")]
    monkeypatch.setattr(preflight.shutil, "which", lambda name: None)
    monkeypatch.setattr(preflight, "find_spec", lambda name: None)
    usage = shutil.disk_usage(".")
    monkeypatch.setattr(preflight.shutil, "disk_usage", lambda path: usage._replace(free=1000))
    with pytest.raises(InputError, match=r"need Mono.*LZF.*needs about 1.4 MB"):
        preflight.preflight(wanted, {PXD: list_deposit(PXD, settings)}, settings)


def test_a_study_comes_whole_through_random_faults(pride, massive, settings, simulated):
    """With both servers failing in every way, the CSDs equal those from local files."""
    spectra = simulated.mzml.read_bytes()
    evidence = simulated.evidence.read_bytes()
    tables = {"txt/evidence.txt": evidence, "txt/summary.txt": b"Raw file\na.raw\nb.raw\n"}
    pride.deposit(PXD, {"a.mzML": spectra, "Results.zip": zipped(tables)})
    massive.deposit(MSV, {"peak/all.zip": zipped({"b.mzML": spectra})})
    chance = random.Random(3)
    fault_weights = {"": 12, 403: 2, 503: 2, "stall": 1, "cut": 2, "garble": 2}
    faults_met = set()

    def random_fault(name, start):
        (fault,) = chance.choices(list(fault_weights), list(fault_weights.values()))
        faults_met.add(fault)
        return fault

    pride.fault = random_fault
    massive.refuses_login = lambda: chance.random() < 0.3
    massive.drop_after = len(spectra) // 5
    archives = settings.model_dump() | {"attempts": 40, "timeout_s": 1, "keep_raw": False}
    rows = [
        {"run": "a", "spectra": PXD, "identifications": PXD},
        {"run": "b", "spectra": MSV, "identifications": PXD},
    ]
    write_study(Path.cwd(), rows, archives=archives | {"parallel_downloads": 1})
    succeeded(snakemake(Path.cwd(), "csds"))
    assert faults_met >= {403, 503, "cut", "garble"}
    pepcharge.extract(simulated.mzml, simulated.evidence, "clean")
    for run in "ab":
        assert Path(f"results/runs/{run}/csd.tsv").read_text() == Path("clean/csd.tsv").read_text()


@pytest.mark.example
def test_the_example_from_accession_to_report(samples, pride, settings):
    """config/example.yaml runs on its real spectra, which the loopback server holds."""
    (spectra,) = (samples / "runs/erwinia").glob("*.mzML.gz")
    fasta = gzip.decompress((samples / "fasta/erwinia_carotovora.fasta.gz").read_bytes())
    raw = spectra.name.replace(".mzML.gz", ".raw")
    pride.deposit("PXD000001", {raw: spectra.read_bytes(), "erwinia_carotovora.fasta": fasta})
    succeeded(command("init", "."))
    archives = json.dumps({"pride_api": settings.pride_api})
    ran = command("run", "--configfile", "config/example.yaml", "--config", f"archives={archives}")
    print(succeeded(ran).stdout)
    summary = json.loads(Path("results/runs/erwinia/summary.json").read_text())
    assert summary["peptides"] >= 880 and summary["csds"] >= 480
    assert "too few identified ions to calibrate, which costs" in ran.stdout
    peptides = pd.read_csv("results/runs/erwinia/csd.tsv", sep="\t")["peptide"]
    assert peptides.str.startswith("[TMT6plex]-").all()
    assert peptides.str.contains("C[Methylthio]", regex=False).any()
