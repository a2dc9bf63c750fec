from pathlib import Path

from pepcharge.support.jobs import current_job
from pepcharge.companions.msn.alphabet import chosen_shifts
from pepcharge.companions.msn.mixture import Settings, analyse
from pepcharge.companions.msn.outputs import write_analysis
from pepcharge.companions.msn.spectra import read_spectrum

with current_job(globals()) as job:
    spectrum = read_spectrum(job.input.spectrum, job.params.min_intensity)
    shifts = chosen_shifts(job.params.modifications, map(str, job.params.shifts))
    analysis = analyse(spectrum, job.params.ions, shifts, Settings(**job.params.settings))
    write_analysis(analysis, Path(job.output.summary).parent)
