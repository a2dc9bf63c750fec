"""Which stored products are reused, because they are right and would be costly to make again.

A product is costly if making it means a download, or reading a file that has been moved away. What
is made from files that are at hand is left to Snakemake.
"""

from dataclasses import dataclass, field

from pepcharge.archives.locations import IDENTIFICATIONS, SPECTRA
from pepcharge.extraction.recipes import recipe_for
from pepcharge.readers.formats import has_mobility
from pepcharge.search.records import SearchBatch
from pepcharge.study.locating import is_same_place
from pepcharge.study.reuse import changes, cold_storage, downloads, earlier_releases, stored
from pepcharge.study.reuse.searches import RunSearch, batches_for, find_searches, searches_in
from pepcharge.study.runs import Download, LocalInput, MovedInput, Run, SimulatedInput
from pepcharge.study.settings import StudySettings


@dataclass
class Reuse:
    """What a study reuses, and what follows from that for its rules."""

    # The rules have no job for these.
    downloads: set[str] = field(default_factory=set)  # folders under resources/
    conversions: set[str] = field(default_factory=set)  # runs
    tracings: set[str] = field(default_factory=set)  # runs
    finished_runs: set[str] = field(default_factory=set)  # whose input is gone

    searches: dict[str, RunSearch] = field(default_factory=dict)  # by run, done or not
    batches_to_search: dict[str, SearchBatch] = field(default_factory=dict)
    runs_needing_tracing: set[str] = field(default_factory=set)  # done or not
    spectra_fingerprints: dict[str, str] = field(default_factory=dict)  # by run
    # These outputs are wrong by their own account, whatever Snakemake has recorded of them.
    outdated: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)


def decide_reuse(runs: list[Run], settings: StudySettings) -> Reuse:
    """Judge the runs' stored products by their stamps, in the order in which they are made.

    If a change needs a file that has been moved away, this raises an InputError.
    """
    reuse = Reuse()
    runs_with_spectra = [run for run in runs if SPECTRA in run.inputs]

    for run in runs:
        _judge_downloads(run, settings, reuse)
    for run in runs_with_spectra:
        _judge_conversion(run, settings, reuse)
    reuse.searches = find_searches(runs, reuse.spectra_fingerprints, reuse.conversions, settings)
    if settings.method == "adaptive":
        for run in runs_with_spectra:
            _judge_tracing(run, settings, reuse)

    kept_runs = []
    for run in runs:
        blocked = cold_storage.first_blocked(run, _steps_due(run, settings, reuse))
        if blocked:
            cold_storage.check_finished(run, blocked, settings)
            kept_runs.append(run)
    reuse.finished_runs = {run.name for run in kept_runs}
    reuse.warnings = cold_storage.other_code_warnings(kept_runs, settings)

    runs_with_jobs = [run for run in runs if run.name not in reuse.finished_runs]
    reuse.batches_to_search = batches_for(runs_with_jobs, reuse.searches)
    reuse.searches |= searches_in(reuse.batches_to_search)
    return reuse


def _judge_downloads(run: Run, settings: StudySettings, reuse: Reuse) -> None:
    for kind, given in run.inputs.items():
        if not isinstance(given, Download):
            continue
        # A raw file that is not to be kept needs its job, or Snakemake would not delete it.
        is_temporary = kind == SPECTRA and not settings.archives.keep_raw
        if not downloads.is_fetched(given):
            reuse.outdated.add(given.files[0])
        elif not is_temporary:
            reuse.downloads.add(given.name)


def _judge_conversion(run: Run, settings: StudySettings, reuse: Reuse) -> None:
    spectra = run.inputs[SPECTRA]
    reuse.spectra_fingerprints[run.name] = spectra.fingerprint
    if not isinstance(spectra, Download | MovedInput):
        return
    conversion = stored.conversion(run.name)
    if not _is_conversion_of(spectra, conversion, settings):
        reuse.outdated.add(str(stored.store_path(run.name)))
        return
    reuse.conversions.add(run.name)
    # If a local file stood in for the download and is gone, what was made of it stays current.
    source = stored.source_in(conversion.stamps, SPECTRA)
    reuse.spectra_fingerprints[run.name] = source.get("identity", spectra.fingerprint)


def _is_conversion_of(
    spectra: Download | MovedInput, conversion: stored.Product, settings: StudySettings
) -> bool:
    source = stored.source_in(conversion.stamps, SPECTRA)
    if not source or not earlier_releases.has_todays_peaks(conversion):
        return False
    used = conversion.stamps["convert_spectra"]["settings"]
    if used != recipe_for("convert_spectra", settings).values:
        return False
    if isinstance(spectra, Download):
        return downloads.is_from(source, spectra.wanted)
    return is_same_place(source["origin"], spectra.files[0]) and source["sha256"] == spectra.sha256


def _judge_tracing(run: Run, settings: StudySettings, reuse: Reuse) -> None:
    """Tracing reads the spectra again, so it is costly whenever their conversion is."""
    if run.name not in reuse.conversions:
        if _may_have_mobility(run):
            reuse.runs_needing_tracing.add(run.name)
        return

    conversion = stored.conversion(run.name)
    stamps = stored.tracing_stamps(run.name)
    if not conversion.has_mobility:
        # If that was found out by tracing a download, the empty tracing stays an input of the
        # readings, since a change of their inputs would rerun them.
        if stamps:
            reuse.runs_needing_tracing.add(run.name)
            reuse.tracings.add(run.name)
        return

    reuse.runs_needing_tracing.add(run.name)
    if _awaits_search(run, reuse):
        return
    if stored.source_in(stamps, SPECTRA) != stored.source_in(conversion.stamps, SPECTRA):
        return
    tracing = conversion._replace(stamps=stamps)
    if changes.is_current(tracing, changes.steps_behind("trace_mobility", run), run, settings):
        reuse.tracings.add(run.name)


def _may_have_mobility(run: Run) -> bool:
    spectra = run.inputs[SPECTRA]
    if isinstance(spectra, SimulatedInput):
        return run.row[SPECTRA] == "simulated.d"
    if isinstance(spectra, LocalInput):
        return has_mobility(spectra.files[0])
    return True  # what a download holds shows only once it has been converted


def _awaits_search(run: Run, reuse: Reuse) -> bool:
    return run.name in reuse.searches and not reuse.searches[run.name].folder


def _steps_due(run: Run, settings: StudySettings, reuse: Reuse) -> list[str]:
    """The steps that read the run's inputs, and whose product is not reused."""
    due = []
    if SPECTRA in run.inputs and run.name not in reuse.conversions:
        due.append("convert_spectra")
    if _awaits_search(run, reuse):
        due.append("search_spectra")
    identifications = run.inputs.get(IDENTIFICATIONS)
    if isinstance(identifications, MovedInput) and not _is_parsed(run, identifications, settings):
        due.append("read_identifications")
    if run.name in reuse.runs_needing_tracing and run.name not in reuse.tracings:
        due.append("trace_mobility")
    if run.is_extracted:
        due.append("import_extracted")
    return due


def _is_parsed(run: Run, identifications: MovedInput, settings: StudySettings) -> bool:
    """If so, Snakemake itself uses the parsed rows, as it does any output whose input is gone."""
    stamps = stored.identification_stamps(run.identifications_key)
    if stored.source_in(stamps, IDENTIFICATIONS).get("sha256") != identifications.sha256:
        return False
    stamp = stamps["read_identifications"]
    recipe = recipe_for("read_identifications", settings)
    if stamp["settings"] != recipe.values:
        return False
    return earlier_releases.gives_same_results(stamp["code"], recipe)
