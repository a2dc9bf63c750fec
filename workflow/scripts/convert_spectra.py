from concurrent.futures import ThreadPoolExecutor

from pepcharge.support.jobs import current_job
from pepcharge.archives.locations import (
    Wanted,
    file_name_in,
    local_file,
    stated_checksums,
    verify_stated,
)
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import write_store
from pepcharge.support.files import checksum
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    path, source = local_file(job.input.spectra)
    if job.params.in_place_of:  # a file in archives.local_folders stands in for a download
        wanted = Wanted(*job.params.in_place_of)
        if path.name == file_name_in(wanted.location):
            verify_stated(path, wanted.location)
        source |= {"wanted": list(wanted), "verified": stated_checksums(wanted.location)}
    with ThreadPoolExecutor(1) as pool:
        summed = pool.submit(checksum, path)
        ms1 = convert(path, job.settings.centroiding, job.threads)
    source["sha256"] = summed.result()
    ms1.info.update(origin=source["origin"], sha256=source["sha256"])
    ms1.info["steps"] = stamped(job.recipe, spectra=source)
    write_store(ms1, job.output.ms1)
