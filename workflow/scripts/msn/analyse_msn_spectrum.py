"""Share a 2D spectrum's ions among its peptides, and sequence each of them."""

from pathlib import Path

from pepcharge.companions.msn.mixture import Settings, analyse
from pepcharge.companions.msn.modifications import chosen_shifts
from pepcharge.companions.msn.outputs import write_analysis
from pepcharge.companions.msn.spectra import read_spectrum
from pepcharge.support.jobs import current_job

with current_job(globals()) as job:
    spectrum = read_spectrum(job.input.spectrum, job.params.min_intensity)
    shift_texts = [str(shift) for shift in job.params.shifts]  # YAML reads a bare 14 as a number
    shifts = chosen_shifts(job.params.modifications, shift_texts)
    settings = Settings(
        method=job.params.method,
        t1=job.params.t1,
        t2=job.params.t2,
        paths=job.params.paths,
        top=job.params.top,
    )
    analysis = analyse(spectrum, job.params.ions, shifts, settings)
    write_analysis(analysis, folder=Path(job.output.summary).parent)
