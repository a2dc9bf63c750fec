from concurrent.futures import ThreadPoolExecutor

from pepcharge.support.jobs import current_job
from pepcharge.archives.locations import local_file
from pepcharge.extraction.convert import convert
from pepcharge.extraction.ms1 import write_store
from pepcharge.support.files import checksum
from pepcharge.support.stamps import stamped

with current_job(globals()) as job:
    path, source = local_file(job.input.spectra)
    with ThreadPoolExecutor(1) as pool:
        summed = pool.submit(checksum, path)
        ms1 = convert(path, job.settings.centroiding, job.threads)
    source["sha256"] = summed.result()
    ms1.info.update(origin=source["origin"], sha256=source["sha256"])
    ms1.info["steps"] = stamped(job.recipe, spectra=source)
    write_store(ms1, job.output.ms1)
