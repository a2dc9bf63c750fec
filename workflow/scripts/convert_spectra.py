"""Rule convert_spectra: a run's spectra file becomes its MS1 store."""

from pathlib import Path

from pepcharge.archives.locations import (
    SPECTRA,
    Wanted,
    file_name_in,
    local_file,
    stated_checksums,
    verify_stated,
)
from pepcharge.extraction.conversion.ms1 import write_store
from pepcharge.extraction.conversion.step import convert_spectra
from pepcharge.readers.spectra import recognise_spectra
from pepcharge.support.files import checksum
from pepcharge.support.jobs import current_job, recipe_of

with current_job(globals()) as job:
    path, source = local_file(job.input.spectra)
    is_local = path == Path(job.input.spectra)  # a download's input is the folder around it

    if is_local and job.params.wanted:  # a file in archives.local_folders stands in for it
        wanted = Wanted(*job.params.wanted)
        if path.name == file_name_in(wanted.location):
            verify_stated(path, wanted.location)
        source["wanted"] = list(wanted)
        source["verified"] = stated_checksums(wanted.location)
    source["sha256"] = checksum(path)

    local_files = {SPECTRA: {"identity": job.params.fingerprint}} if is_local else None
    spectra = recognise_spectra(path)
    ms1 = convert_spectra(spectra, recipe_of(job, local_files), job.threads, source=source)
    ms1.info["origin"] = source["origin"]
    ms1.info["sha256"] = source["sha256"]
    write_store(ms1, job.output.ms1)
