from pepcharge.archives.locations import local_file
from pepcharge.extraction.convert import convert
from pepcharge.extraction.ms1 import write_store
from pepcharge.files import checksum
from pepcharge.jobs import current_job
from pepcharge.parameters import CentroidingParameters

with current_job(globals()) as job:
    path, origin = local_file(job.input.spectra)
    ms1 = convert(path, CentroidingParameters(**job.params.centroiding), job.threads)
    ms1.info.update(origin=origin, sha256=checksum(path))
    write_store(ms1, job.output.ms1)
