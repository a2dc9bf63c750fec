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
from pepcharge.archives import preflight, room
from pepcharge.archives.listing import list_deposit, whole_listing, write_listing
from support import pepcharge as command
from support import snakemake, succeeded, write_study


def first(count, fault, name):
    left = iter([fault] * count)
    return lambda asked, start: next(left, "") if asked == name else ""


@pytest.mark.parametrize("mlsd", [True, False])
def test_folders_that_have_a_size_are_entered(massive, settings, mlsd):
    massive.deposit(MSV, {"raw/deep/a b.raw": b"123", "top.txt": b"1"})
    massive.mlsd = mlsd
    listed = {entry.path: entry.size for entry in list_deposit(MSV, settings)}
    assert listed == {"raw/deep/a b.raw": 3, "top.txt": 1}


def test_a_refused_login_is_tried_again(massive, settings):
    massive.deposit(MSV, {"a.raw": b"1"})
    logins = iter([True, False] * 9)
    massive.refuses_login = lambda: next(logins)
    assert fetched(MSV, "a", settings).read_bytes() == b"1"


@pytest.mark.parametrize("name", ["a.raw", "all.zip"])
def test_a_403_passes(pride, settings, name):
    pride.deposit(PXD, {name: CONTENT if name == "a.raw" else zipped({"a.raw": CONTENT})})
    pride.fault = first(1, 403, name)
    assert fetched(PXD, "a", settings).read_bytes() == CONTENT


@pytest.mark.parametrize("name", ["a.raw", "all.zip"])
def test_a_garbled_transfer_is_made_again(pride, settings, name):
    pride.deposit(PXD, {name: CONTENT if name == "a.raw" else zipped({"a.raw": CONTENT})})
    faults = iter(["garble"] * 2)  # the first request only asks for the size
    pride.fault = lambda asked, start: (
        next(faults, "") if asked == name and (name == "a.raw" or 0 < start < 100) else ""
    )
    assert fetched(PXD, "a", settings.model_copy(update={"attempts": 3})).read_bytes() == CONTENT
    assert next(faults, None) is None


def test_no_partial_listing_is_kept(pride, settings):
    pride.deposit(PXD, {"all.zip": zipped({"a.raw": b"1"})})
    pride.fault = lambda name, start: 403 * (name == "all.zip") or ""
    with pytest.raises(InputError, match="403"):
        list_deposit(PXD, settings)
    pride.fault = lambda name, start: ""
    (stored,) = [entry for entry in list_deposit(PXD, settings) if not entry.member]
    stored.problem = "the server answers 403 Forbidden"  # as version 0.1 kept it
    write_listing([stored], path := Path(f"{PXD}.json"))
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
    class Sparse:
        """A file as the server's page, which is never read whole."""

        def __len__(self):
            return path.stat().st_size

        def __getitem__(self, span):
            with path.open("rb") as stream:
                stream.seek(span.start)
                return stream.read(1 << 20)

    with (path := tmp_path / "large.zip").open("wb") as stream:
        stream.seek(5 << 30)
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("a.raw", CONTENT)
    assert struct.pack("<Q", 5 << 30) in Sparse()[(5 << 30) + len(CONTENT) :]  # a Zip64 offset
    pride.pages["/large.zip"] = Sparse()
    assert fetched(f"{pride.url}/large.zip", "a", settings).read_bytes() == CONTENT
    path.unlink()


def test_raw_files_that_failed_stop_further_downloads(pride, settings, monkeypatch):
    pride.deposit(PXD, dict.fromkeys(("a.raw", "b.raw", "c.raw"), CONTENT))
    tight = settings.model_copy(update={"keep_raw": False, "max_raw_gb": 1.5 * len(CONTENT) / 1e9})
    fetched(PXD, "a", tight, folder="resources/spectra/a")
    # While its conversion is due, the next download waits for it.
    monkeypatch.setattr(room.time, "sleep", lambda seconds: shutil.rmtree("resources/spectra/a"))
    fetched(PXD, "b", tight, folder="resources/spectra/b")
    assert not Path("resources/spectra/a").exists()
    (log := Path("results/logs/convert_spectra/b.log")).parent.mkdir(parents=True)
    log.write_text("pepcharge: b.raw: no Mono.\n")
    with pytest.raises(InputError, match=r"raw files of b .* conversion failed"):
        fetched(PXD, "c", tight, folder="resources/spectra/c")
    assert "c.raw" not in dict(pride.requests)


def test_preflight_checks_the_machine(pride, settings, monkeypatch):
    pride.deposit(
        PXD,
        {
            "a.raw": CONTENT,
            "b.d.zip": zipped({"b.d/analysis.tdf": "1", "b.d/analysis.tdf_bin": "2"}),
        },
    )
    wanted = [("spectra", PXD, run) for run in "ab"]
    monkeypatch.setattr(preflight.shutil, "which", lambda name: None)
    monkeypatch.setattr(preflight, "find_spec", lambda name: None)
    usage = shutil.disk_usage(".")
    monkeypatch.setattr(preflight.shutil, "disk_usage", lambda path: usage._replace(free=1000))
    with pytest.raises(InputError, match=r"need Mono.*LZF.*needs about 1.4 MB"):
        preflight.preflight(wanted, {PXD: list_deposit(PXD, settings)}, settings)


def test_a_study_comes_whole_through_random_faults(pride, massive, settings, simulated):
    spectra, evidence = simulated.mzml.read_bytes(), simulated.evidence.read_bytes()
    tables = {"txt/evidence.txt": evidence, "txt/summary.txt": b"Raw file\na.raw\nb.raw\n"}
    pride.deposit(PXD, {"a.mzML": spectra, "Results.zip": zipped(tables)})
    massive.deposit(MSV, {"peak/all.zip": zipped({"b.mzML": spectra})})
    chance, met = random.Random(3), set()

    def fault(name, start):
        met.add(
            kind := chance.choices(["", 403, 503, "stall", "cut", "garble"], [12, 2, 2, 1, 2, 2])[0]
        )
        return kind

    pride.fault, massive.refuses_login = fault, lambda: chance.random() < 0.3
    massive.drop_after = len(spectra) // 5
    archives = settings.model_dump() | {"attempts": 40, "timeout_s": 1, "keep_raw": False}
    rows = [{"run": r, "spectra": s, "identifications": PXD} for r, s in (("a", PXD), ("b", MSV))]
    write_study(Path.cwd(), rows, archives=archives | {"parallel_downloads": 1})
    succeeded(snakemake(Path.cwd(), "csds"))
    assert met >= {403, 503, "cut", "garble"}
    pepcharge.extract(simulated.mzml, simulated.evidence, "clean")
    for run in "ab":
        assert Path(f"results/runs/{run}/csd.tsv").read_text() == Path("clean/csd.tsv").read_text()


@pytest.mark.example
def test_the_example_from_accession_to_report(samples, pride, settings):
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
