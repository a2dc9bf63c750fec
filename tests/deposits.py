"""Files to put in an archive, and fetching them as a job does."""

import io
import random
import zipfile

from pepcharge.archives.fetch import fetch
from pepcharge.archives.listing import list_deposit
from pepcharge.archives.locations import local_file, split_accession

PXD, MSV = "PXD000123", "MSV000000456"
CONTENT = random.Random(0).randbytes(700_000)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def fetched(location, run, settings, kind="spectra", folder="out"):
    accession = split_accession(location)[0]
    fetch(
        kind,
        location,
        run,
        list_deposit(accession, settings) if accession else [],
        folder,
        settings,
    )
    return local_file(folder)[0]
