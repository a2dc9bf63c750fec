"""Files to put in an archive, and fetching them as a job does."""

import io
import random
import zipfile

from pepcharge.archives.fetch import fetch
from pepcharge.archives.listing import list_deposit
from pepcharge.archives.locations import local_file, split_accession

PXD = "PXD000123"  # the accession of a test's PRIDE project
MSV = "MSV000000456"  # and of its MassIVE data set
CONTENT = random.Random(0).randbytes(700_000)  # several chunks long, and incompressible


def zipped(files, method=zipfile.ZIP_DEFLATED):
    """Return the bytes of a zip that holds `files`, a dictionary of contents by name."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def files_of_folder(folder):
    """Return the contents of a folder's files, by paths that start with the folder's name."""
    return {f"{folder.name}/{path.name}": path.read_bytes() for path in folder.iterdir()}


def fasta_of(simulated):
    """Return the text of a proteome in which each peptide of a simulated run is a protein."""
    peptides = simulated.run.ions["peptide"]
    return "".join(f">{number}\n{peptide.sequence}\n" for number, peptide in enumerate(peptides))


def fetched(location, run, settings, kind="spectra", folder="out"):
    """List the location's deposit, fetch the run's file into `folder`, and return its path."""
    accession = split_accession(location).accession
    deposit = list_deposit(accession, settings) if accession else []
    fetch(kind, location, run, deposit, folder, settings)
    path, _origin = local_file(folder)
    return path
