from pepcharge.files import write_text
from pepcharge.jobs import current_job
from pepcharge.simulation.trial import warm_up

with current_job(globals()) as job:
    warm_up(job.config.get("method", "published"))  # as a param, it would reconvert every run
    write_text("The kernels have been compiled and cached.\n", job.output[0])
