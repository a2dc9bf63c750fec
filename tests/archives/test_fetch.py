"""Finding a run's files in a deposit, and downloading them whole."""

import hashlib
import io
import json
import shutil
import threading
import zipfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import inflate64
import pandas as pd
import pytest

from deposits import CONTENT, MSV, PXD, fasta_of, fetched, files_of_folder, zipped
from pepcharge import InputError
from pepcharge.archives import fetch
from pepcharge.archives import pride as pride_archive
from pepcharge.archives.download import DOWNLOADS, cache_path
from pepcharge.archives.fetch import locate
from pepcharge.archives.listing import list_deposit
from pepcharge.archives.locations import Wanted
from pepcharge.simulation.bruker import write_bruker
from support import assert_refused, edit, planned, reinstalled, snakemake, succeeded, write_study


def nothing_looks_complete():
    """Say whether a failed fetch has left no folder, and only files that are marked as partial."""
    names = [path.name for path in Path().rglob("*") if path.is_file()]
    visible = [name for name in names if not name.startswith(".")]
    only_partial_files = all(name.endswith((".part", ".version")) for name in visible)
    return only_partial_files and not Path("out").exists()


def test_the_recorded_pride_reply_is_understood(samples):
    records = json.loads((samples / "pride/pride_files_response.json").read_text())
    entries = [pride_archive.entry_from_record(record, "PXD000001") for record in records]
    assert [entry.name for entry in entries] == [record["fileName"] for record in records]
    assert entries
    for entry in entries:
        assert [url.split(":")[0] for url in entry.urls] == ["https", "ftp"]
    assert entries[0].checksums == {"sha1": records[0]["checksum"]}


def test_a_run_is_found_by_name_even_if_the_api_omits_it(pride, settings):
    pride.deposit(
        PXD, {"a.mzML": b"converted", "a é.raw": CONTENT, "a é.mzML": b"x"}, unlisted=["a é.raw"]
    )
    assert fetched(PXD, "a é", settings).read_bytes() == CONTENT
    assert fetched(f"{PXD}/a.mzML", "other", settings, folder="named").read_bytes() == b"converted"


def test_two_runs_may_fetch_one_file_at_once_though_it_is_not_kept(pride, settings, monkeypatch):
    """Each moves the file out of the cache, so neither may count on the other's download."""
    pride.deposit(PXD, {"a.raw": CONTENT})
    settings = settings.model_copy(update={"keep_raw": False})
    both_have_downloaded = threading.Barrier(2)
    fill_folder = fetch._fill_folder

    def fill_after_the_other_if_it_comes(*args, **options):
        with suppress(threading.BrokenBarrierError):
            both_have_downloaded.wait(timeout=1)
        fill_folder(*args, **options)

    def fetch_for(run):
        return fetched(f"{PXD}/a.raw", run, settings, folder=run).read_bytes()

    monkeypatch.setattr(fetch, "_fill_folder", fill_after_the_other_if_it_comes)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(fetch_for, ["first", "second"])) == [CONTENT, CONTENT]


def test_a_dropped_http_connection_resumes(pride, settings):
    pride.deposit(PXD, {"a.raw": CONTENT})
    pride.drop_after = 200_000
    assert fetched(PXD, "a", settings).read_bytes() == CONTENT
    resumed_from = [request.start for request in pride.requests if request.start]
    assert resumed_from == [200_000, 400_000, 600_000]


def test_a_dropped_ftp_connection_resumes(massive, settings):
    massive.deposit(MSV, {"raw/a.raw": CONTENT})
    massive.drop_after = 200_000
    assert fetched(MSV, "a", settings).read_bytes() == CONTENT
    assert massive.restarts
    assert massive.restarts == sorted(massive.restarts)


@pytest.mark.parametrize("ranges", [True, False])
def test_a_later_attempt_goes_on_from_the_part_and_then_reuses_the_file(pride, settings, ranges):
    """The file comes whole whether or not the server can start from an offset."""
    pride.deposit(PXD, {"a.raw": CONTENT})
    pride.drop_after = 300_000
    pride.refuse_from = 300_000
    with pytest.raises(InputError, match="no usable answer"):
        fetched(PXD, "a", settings)
    assert nothing_looks_complete()
    assert next(DOWNLOADS.rglob("*.part")).stat().st_size == 300_000

    pride.drop_after = None
    pride.refuse_from = None
    pride.honours_ranges = ranges
    assert fetched(PXD, "a", settings).read_bytes() == CONTENT
    pride.requests.clear()
    assert fetched(PXD, "a", settings, folder="again").read_bytes() == CONTENT
    assert "a.raw" not in [request.name for request in pride.requests]


@pytest.mark.parametrize("name", ["a.raw", "all.zip"])
def test_a_wrong_checksum_leaves_nothing(pride, settings, name):
    content = CONTENT if name == "a.raw" else zipped({"a.raw": CONTENT})
    pride.deposit(PXD, {name: content})
    pride.pages[f"/pride/data/archive/2020/01/{PXD}/{name}"] = content[:999] + b"x" + content[1000:]
    with pytest.raises(InputError, match="checksum is not"):
        fetched(PXD, "a", settings)
    assert nothing_looks_complete()
    assert not list(DOWNLOADS.rglob("*.part"))


def test_a_plain_url_with_its_checksum(pride, settings):
    pride.pages["/a.mzML"] = CONTENT
    with pytest.raises(InputError, match="sha256 checksum"):
        fetched(f"{pride.url}/a.mzML#sha256={'0' * 64}", "a", settings)
    url = f"{pride.url}/a.mzML#sha256={hashlib.sha256(CONTENT).hexdigest()}"
    assert fetched(url, "a", settings).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("location", "run", "words"),
    [
        ("PXD999999", "a", "PRIDE lists no files"),
        ("MSV000999999", "a", "MassIVE has no files"),
        (PXD, "run_2", "no spectra named 'run_2'; the nearest are 'run_1.raw'"),
        (MSV, "twice", "several files fit: one/twice.raw, two/twice.raw"),
    ],
)
def test_what_cannot_be_found_is_named(pride, massive, settings, location, run, words):
    pride.deposit(PXD, {"run_1.raw": b"1"})
    massive.deposit(MSV, {"one/twice.raw": b"1", "two/twice.raw": b"2"})
    with pytest.raises(InputError, match=words):
        fetched(location, run, settings)
    assert nothing_looks_complete()
    assert fetched(f"{MSV}/two/twice.raw", run, settings).read_bytes() == b"2"


def test_an_untrusted_certificate_is_refused(massive, settings, monkeypatch):
    massive.deposit(MSV, {"a.raw": b"1"})
    monkeypatch.delenv("SSL_CERT_FILE")
    with pytest.raises(InputError, match="certificate"):
        fetched(MSV, "a", settings)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk(pride, settings):
    pride.deposit(PXD, {"a.raw": CONTENT})
    (entry,) = locate(Wanted("spectra", PXD, "a"), list_deposit(PXD, settings), settings)
    target = cache_path(entry, DOWNLOADS)
    target.parent.mkdir(parents=True)
    target.with_name("a.raw.part").symlink_to("/dev/full")
    with pytest.raises(InputError, match="disk is full"):
        fetched(PXD, "a", settings)
    assert nothing_looks_complete()


def test_only_a_runs_own_members_are_taken_and_stay_in_their_folder(pride, settings):
    """The members' paths try to lead out of the study, and 700 kB of another run precede them."""
    members = {}
    for run in "ab":
        for suffix in ("tdf", "tdf_bin"):
            members[f"../../{run}.d/analysis.{suffix}"] = f"{run} {suffix}" * 999
    pride.deposit(PXD, {"Raw.zip": zipped({"big.raw": CONTENT, **members})})
    pride.drop_after = 100_000
    folder = fetched(PXD, "b", settings.model_copy(update={"keep_raw": False}))
    assert folder == Path("out/b.d")
    assert (folder / "analysis.tdf_bin").read_text() == "b tdf_bin" * 999
    files = [path for path in Path("..").rglob("analysis.*") if path.is_file()]
    assert {path.resolve().parent for path in files} == {folder.resolve()}
    assert not [request for request in pride.requests if 0 < request.start < 600_000]


def test_a_zip_in_a_zip_packed_as_windows_does(pride, settings):
    inner = zipped({"a.d/analysis.tdf": "tables", "a.d/analysis.tdf_bin": "events"})
    deflater = inflate64.Deflater()
    packed = deflater.deflate(inner) + deflater.flush()
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as outer:  # stored, then relabelled as Deflate64
        outer.writestr("a.d.zip", packed)
        info = outer.infolist()[0]
        info.compress_type = 9
        info.file_size = len(inner)
        info.CRC = zlib.crc32(inner)
    pride.deposit(PXD, {"Raw.zip": stream.getvalue()})
    assert (fetched(PXD, "a", settings) / "analysis.tdf_bin").read_text() == "events"


def test_evidence_is_found_by_the_runs_in_its_summary(massive, settings):
    for folder, runs in (("april", "a\nb"), ("august", "c\nd"), ("all", "a\nb\nc\nd")):
        massive.deposit(
            MSV,
            {
                f"{folder}/evidence.txt": folder.encode(),
                f"{folder}/summary.txt": f"Raw file\n{runs}".encode(),
            },
        )
    path = fetched(MSV, "c", settings, "identifications")
    assert path.read_text() == "august"
    assert path.with_name("summary.txt").exists()


def deposit_study(pride, massive, simulated, scratch):
    """Serve a zipped timsTOF run `tims`, an mzML run `orbi`, a search of both, and a proteome."""
    write_bruker(simulated.run, scratch / "tims.d")
    evidence = pd.read_csv(simulated.evidence, sep="\t")
    of_both_runs = pd.concat(evidence.assign(**{"Raw file": run}) for run in ("tims", "orbi"))
    tables = {
        "txt/evidence.txt": of_both_runs.to_csv(sep="\t", index=False).encode(),
        "txt/summary.txt": b"Raw file\ntims\norbi\n",
    }
    raw_files = files_of_folder(scratch / "tims.d")
    pride.deposit(PXD, {"Raw.zip": zipped(raw_files), "Results.zip": zipped(tables)})
    massive.deposit(MSV, {"peak/orbi.mzML": simulated.mzml.read_bytes()})
    pride.pages["/db.fasta"] = fasta_of(simulated).encode()


def test_a_study_from_accessions_to_figures(pride, massive, settings, simulated, tmp_path):
    """The study runs with its raw files dropped, and later downloads them only if it must."""
    deposit_study(pride, massive, simulated, tmp_path)
    pride.drop_after = 400_000
    rows = [
        {"run": "tims", "spectra": PXD, "identifications": PXD},
        {"run": "orbi", "spectra": MSV, "identifications": f"{PXD}/Results.zip"},
        {"run": "searched", "spectra": f"{MSV}/orbi.mzML", "fasta": "mine"},
    ]
    archives = settings.model_dump() | {"keep_raw": False, "local_folders": []}
    config = {"archives": archives, "proteomes": {"mine": f"{pride.url}/db.fasta"}}
    study = Path.cwd()

    write_study(study, [*rows, {"run": "absent", "spectra": MSV, "identifications": PXD}], **config)
    assert_refused(snakemake(study, "preflight"), "2 of 8 inputs cannot be found", "absent")
    write_study(study, rows, **config)
    assert "MB in total" in succeeded(snakemake(study, "preflight")).stdout
    assert not (study / "resources/spectra").exists()

    succeeded(snakemake(study, "--skip-script-cleanup"))
    assert (pd.read_csv(study / "results/tables/runs.tsv", sep="\t")["csds"] > 250).all()
    assert "not_drawn" not in (study / "results/figures/figure_S1.tsv").read_text()
    kept_suffixes = {path.suffix for path in study.glob("resources/**/*.*")}
    assert not kept_suffixes & {".mzML", ".tdf_bin"}
    assert len(list(DOWNLOADS.rglob("*.parquet"))) == 1  # both runs' evidence was read once
    record = json.loads((study / "results/provenance.json").read_text())["runs"]["orbi"]["spectra"]
    assert record["sha256"] == hashlib.sha256(simulated.mzml.read_bytes()).hexdigest()
    assert planned(study) == {}

    # None of these is worth a download. `edit` fails if a file lacks the text to replace.
    copy = reinstalled(tmp_path / "copy")
    reader = copy / "workflow/pepcharge/readers/spectra/mzxml.py"
    edit(reader, "def ms1_scans(", "# A comment.\ndef ms1_scans(")
    reader.with_name(".mzxml.py.swp").write_text("an editor's")
    assert planned(study, root=copy) == {}
    conversion = copy / "workflow/pepcharge/extraction/conversion/usable_scans.py"
    edit(conversion, "_NARROWEST_FULL_WINDOW_MZ = 150", "_NARROWEST_FULL_WINDOW_MZ = 151")
    shutil.rmtree(study / "resources/listings")
    jobs = planned(study, "--config", "windows={max_window_min: 4}", root=copy)
    assert jobs["aggregate_csds"] == 3 and not {"fetch_spectra", "fetch_file"} & set(jobs)
    # These are. Of the three runs, one has ion mobility.
    jobs = planned(study, "--config", "method=adaptive")
    assert jobs["fetch_spectra"] == jobs["trace_mobility"] == 1 and "convert_spectra" not in jobs
    jobs = planned(study, "--config", "centroiding={min_peak_intensity: 9}")
    assert jobs["fetch_spectra"] == jobs["convert_spectra"] == 3 and "search_spectra" not in jobs
    write_study(study, [rows[0], rows[1] | {"spectra": f"{MSV}/other.mzML"}], **config)
    assert planned(study)["fetch_spectra"] == 1

    write_study(study, [*rows, rows[2] | {"run": "later"}], **config)
    jobs = planned(study)
    assert jobs["fetch_spectra"] == 1
    assert jobs["search_spectra"] == 1
    assert jobs["aggregate_csds"] == 1
