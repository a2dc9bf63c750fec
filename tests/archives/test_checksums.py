"""A checksum in the sheet names one content. Another checksum is another file."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from deposits import PXD, fetched, zipped
from pepcharge import InputError
from support import assert_refused, planned, snakemake, succeeded, write_study


def with_checksum(url, content, algorithm="sha256"):
    """Return the URL with the checksum of `content` at its end."""
    return f"{url}#{algorithm}={hashlib.new(algorithm.lower(), content).hexdigest()}"


@pytest.mark.parametrize("algorithm", ["sha256", "md5", "SHA256", "sha512"])
@pytest.mark.parametrize("name", ["a.mzML", "a.zip"])
def test_each_checksum_gets_its_own_content(pride, settings, name, algorithm):
    versions = {}
    for content in (b"first", b"second"):
        served = zipped({"a.mzML": content}) if name == "a.zip" else content
        pride.pages[f"/{name}"] = served
        url = with_checksum(f"{pride.url}/{name}", served, algorithm)
        versions[content] = fetched(url, "a", settings, folder=content.decode())
    assert versions[b"first"].read_bytes() == b"first"
    assert versions[b"second"].read_bytes() == b"second"


def test_a_checksum_added_later_is_checked_and_costs_no_download(pride, settings):
    pride.pages["/a.mzML"] = b"first"
    url = f"{pride.url}/a.mzML"
    fetched(url, "a", settings)
    pride.requests.clear()
    assert (
        fetched(with_checksum(url, b"first"), "a", settings, folder="right").read_bytes()
        == b"first"
    )
    assert not pride.requests
    with pytest.raises(InputError, match="sha256 checksum is not"):
        fetched(with_checksum(url, b"other"), "a", settings, folder="wrong")


def test_no_stated_checksum_goes_unchecked(pride, settings):
    pride.pages["/a.mzML"] = b"first"
    right = with_checksum(f"{pride.url}/a.mzML", b"first")
    with pytest.raises(InputError, match="md5 checksum is not"):
        fetched(f"{right}&md5={'0' * 32}", "a", settings)
    with pytest.raises(InputError, match="'sha265' is no known kind of checksum"):
        fetched(right.replace("sha256", "sha265"), "a", settings)


def test_a_deposits_corrected_file_is_not_taken_from_the_cache(pride, settings):
    for content in (b"first", b"corrected"):
        pride.deposit(PXD, {"a.raw": content})
        assert fetched(PXD, "a", settings, folder=content.decode()).read_bytes() == content


def test_a_changed_checksum_gives_the_new_files_csds(pride, settings):
    """The workflow downloads again when the sheet states another checksum, and only then."""
    study = Path.cwd()
    for peptide in ("AAK", "GGK"):
        pride.pages["/ions.tsv"] = f"peptide\tcharge\tintensity\n{peptide}\t2\t5\n".encode()
        url = with_checksum(f"{pride.url}/ions.tsv", pride.pages["/ions.tsv"])
        write_study(study, [{"run": "a", "quantities": url}])
        succeeded(snakemake(study, "csds"))
        assert peptide in (study / "results/runs/a/csd.tsv").read_text()
    assert planned(study, "csds") == {}

    # Earlier releases did not note that they had checked, and may not have.
    origin = study / "resources/identifications/a/origin.json"
    record = json.loads(origin.read_text())
    del record["verified"]
    origin.write_text(json.dumps(record))
    assert planned(study, "csds")["fetch_file"] == 1


def test_a_local_file_in_a_downloads_place_is_checked_and_may_then_go(pride, settings, simulated):
    """A file in `archives.local_folders` must have the URL's checksum to stand in for it."""
    study = Path.cwd()
    (study / "disk").mkdir()
    local = Path(shutil.copy(simulated.mzml, study / "disk"))

    def write_study_expecting(content):
        url = with_checksum(f"{pride.url}/{local.name}", content)
        row = {"run": "sim", "spectra": url, "identifications": simulated.evidence}
        write_study(study, [row], archives={"local_folders": ["disk"]})

    write_study_expecting(b"another file")
    assert_refused(snakemake(study, "csds"), "disk/sim.mzML: its sha256 checksum is not")
    write_study_expecting(local.read_bytes())
    succeeded(snakemake(study, "csds"))
    local.unlink()
    assert planned(study, "csds") == {}
    assert not pride.requests


def test_a_download_does_not_replace_a_users_folder(pride, settings):
    users_file = Path("resources/identifications/a/mine.txt")
    users_file.parent.mkdir(parents=True)
    users_file.write_text("mine")
    write_study(Path.cwd(), [{"run": "a", "quantities": f"{pride.url}/ions.tsv"}])
    assert_refused(snakemake(Path.cwd(), "csds"), "resources/identifications/a: the workflow would")
    assert users_file.read_text() == "mine"
