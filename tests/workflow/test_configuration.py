import re
import shutil
import tomllib
from itertools import chain

import pandas as pd
import pytest
import yaml
from write_schemas import generated

import pepcharge
from pepcharge import InputError
from pepcharge.extraction.recipes import SETTINGS_OF_STEP
from pepcharge.study.merging import merged_runs
from pepcharge.study.plan import Study
from pepcharge.study.resources import memory
from pepcharge.study.settings import SheetRow, StudySettings
from pepcharge.study.sheet import read_sheet
from pepcharge.support.settings import validated
from support import ROOT, assert_refused, planned, rule_texts, snakemake, write_study


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.mzML", "a.tsv"):
        (tmp_path / name).write_text("x")

    def planner(sheet, **config):
        (tmp_path / "runs.csv").write_text(sheet)
        return Study(validated(StudySettings, {"runs": "runs.csv", **config}, "configuration"))

    return planner


def dotted_keys():
    """Every key that is in a section of the configuration, as `section.key`."""
    keys = []
    for name, section in StudySettings().model_dump().items():
        if isinstance(section, dict):
            keys += [f"{name}.{key}" for key in section]
    return keys


def section_of(dotted_key):
    return dotted_key.partition(".")[0]


def settings_named_in(rule_text):
    """The arguments of a rule's `SETTINGS.values_of(...)`."""
    call = re.search(r"SETTINGS\.values_of\(([^)]*)\)", rule_text)
    return tuple(re.findall(r'"(.*?)"', call[1])) if call else ()


def test_the_schemas_and_the_table_of_keys_are_those_of_the_models():
    stale = [path.name for path, text in generated().items() if path.read_text() != text]
    assert not stale, "run tools/write_schemas.py"
    manual = (ROOT / "config/README.md").read_text()
    documented = [*dotted_keys(), *SheetRow.model_fields]
    assert not [key for key in documented if f"`{key}`" not in manual]


def test_every_threshold_belongs_to_a_rule():
    named = {name for text in rule_texts().values() for name in settings_named_in(text)}
    unused = [key for key in dotted_keys() if key not in named and section_of(key) not in named]
    assert set(map(section_of, unused)) == {"archives", "select"}


@pytest.mark.parametrize("step", SETTINGS_OF_STEP)
def test_a_step_has_the_same_settings_in_its_rule_and_outside_it(step):
    assert settings_named_in(rule_texts()[step]) == SETTINGS_OF_STEP[step]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"thresholds": {"extraction": {"min_cosine": 98}}}, "extraction.min_cosine: 98 .*0 to 1"),
        ({"thresholds": {"extraction": {"min_cos": 0.9}}}, "unknown key.*'min_cosine'"),
        ({"thresholds": {"window": {}}}, "unknown key 'window'.*'windows'"),
        ({"thresholds": {"windows": {"trace_ppm": float("nan")}}}, "finite"),
        ({"thresholds": {"windows": {"trace_ppm": True}}}, "a number"),
        ({"method": "best"}, "published or adaptive"),
        ({"threads": -2}, "threads"),
    ],
)
def test_python_callers_are_checked_by_the_same_models(options, words):
    with pytest.raises(InputError, match=words):
        pepcharge.extract("a.mzML", "a.tsv", **options)


HEAD = "run,spectra,identifications"


def fractions(column, one, other, numbers=(1, 2)):
    """A sheet of two fractions of one sample, with these two values in a further column."""
    return (
        f"{HEAD},sample,fraction,{column}\n"
        f"a,a.mzML,a.tsv,s,{numbers[0]},{one}\n"
        f"b,a.mzML,a.tsv,s,{numbers[1]},{other}"
    )


@pytest.mark.parametrize(
    ("sheet", "config", "words"),
    [
        (f"{HEAD}\na,a.mzML,a.tsv", {"methods": 1}, "unknown key 'methods'.*'method'"),
        (
            f"{HEAD}\na,a.mzML,a.tsv",
            {"extraction": {"min_cos": 1}},
            "'extraction.min_cos'.*'min_cosine'",
        ),
        (f"{HEAD}\na,a.mzML,a.tsv", {"extraction": {"min_cosine": 98}}, "from 0 to 1"),
        (f"{HEAD}\na,a.mzML,a.tsv", {"select": {"runs": ["b"]}}, "select.runs names 'b'"),
        (
            f"{HEAD}\na,a.mzML,a.tsv",
            {"analysis": {"representative_runs": ["b"]}},
            "not in the run sheet",
        ),
        (f"{HEAD}\na,a.mzml,a.tsv", {}, "line 2: spectra 'a.mzml' does not exist.*'a.mzML'"),
        (f"{HEAD}\na,a.mzML,a.tsv\nA,a.mzML,a.tsv", {}, "line 3.*on line 2 too"),
        (f"{HEAD}\n../a,a.mzML,a.tsv", {}, "line 2: run.*not allowed"),
        (f"{HEAD}\n<a>,a.mzML,a.tsv", {}, "not allowed"),
        (f"{HEAD}\n,a.mzML,a.tsv", {}, "needs a name"),
        (f"{HEAD}\na,a.mzML,", {}, "no identifications"),
        (f"{HEAD},fraction\na,a.mzML,a.tsv,1", {}, "no sample"),
        ("run,spectra,identification\na,a.mzML,a.tsv", {}, "slip for 'identifications'"),
        ("run,spectra,fasta,enzyme\na,a.mzML,a.tsv,tripsin", {}, "enzyme 'tripsin'"),
        ("run,spectra,fasta,cysteine\na,a.mzML,a.tsv,IAM", {}, "'IAM' is not in Unimod"),
        (f"{HEAD},sample\na,a.mzML,a.tsv,HeLa\nb,a.mzML,a.tsv,HELA", {}, "spelt both"),
        (HEAD, {}, "0 runs"),
        (fractions("enzyme", "trypsin", "GluC"), {}, "differ in enzyme: 'trypsin' and 'GluC'"),
        (fractions("enzyme", "", "LysC"), {}, "differ in enzyme"),
        (fractions("cysteine", "none", ""), {}, "differ in cysteine"),
        (fractions("instrument", "Exploris", "timsTOF"), {}, "differ in instrument"),
        (fractions("source", "x", "y"), {}, "differ in source"),
        (
            fractions("kV", 1, 1, numbers=(1, 1)),
            {},
            "fraction 1 of 's' is repeated, in 'a' and 'b'",
        ),
        (fractions("kV", 1, 1, numbers=("F01", "f1")), {}, "is repeated"),
        (fractions("kV", 1, 1, numbers=("1.0", "1")), {}, "is repeated"),
    ],
)
def test_a_newcomers_mistakes_are_named(plan, sheet, config, words):
    with pytest.raises(InputError, match=words):
        plan(sheet, **config)


def test_values_are_taken_as_they_were_meant():
    typed = {"extraction": None, "analysis": {"huber_delta": "1e-2", "trend_splines": "9"}}
    config = validated(StudySettings, typed | {"archives": {"keep_raw": "false"}}, "").model_dump()
    assert (config["analysis"]["huber_delta"], config["analysis"]["trend_splines"]) == (0.01, 9)
    assert (config["archives"]["keep_raw"], config["extraction"]["min_cosine"]) == (False, 0.98)


def test_fractions_merge_in_their_own_order_however_the_enzyme_is_spelt(plan):
    study = plan(fractions("enzyme", "Lys-C", "lysc", numbers=(10, 1)))
    assert study.merged["s"].members == ["b", "a"]


def test_no_two_environments_are_alike():
    pins = [str(yaml.safe_load(path.read_text())) for path in (ROOT / "envs").glob("*.yaml")]
    assert len(set(pins)) == len(pins)


def test_na_for_a_blank_merges_nothing(plan):
    sheet = f"{HEAD},sample,replicate,fraction\nNA,a.mzML,a.tsv,s,NA,NA\nb,a.mzML,a.tsv,s,NA,NA"
    assert list(plan(sheet).merged) == ["NA", "b"]


def test_a_mistake_ends_the_workflow_without_a_traceback(tmp_path):
    write_study(tmp_path, [{"run": "a", "spectra": "simulated"}], metod="adaptive")
    assert_refused(snakemake(tmp_path), "unknown key 'metod'")


def test_files_on_disk_and_extracted_folders_stand_in_for_downloads(plan, tmp_path):
    sheet = f"{HEAD}\na,PXD000001,PXD000001\nb,PXD000001,PXD000001"
    study = plan(sheet, archives={"local_folders": ["."]})
    assert study.spectra["a"] == "a.mzML"
    assert [name for name in study.downloads if "spectra" in name] == ["spectra/b"]

    folder = tmp_path / "figshare/deep/b"
    folder.mkdir(parents=True)
    (folder / "csd.csv").touch()
    study = plan(sheet, extracted_folder="figshare")
    assert study.extracted == {"b": "figshare/deep/b"}
    assert study.not_available == ["a"]
    assert not study.downloads


@pytest.mark.parametrize(
    ("file", "config"),
    [
        ("b.mzML", {"archives": {"local_folders": ["disk"]}}),
        ("b/csd.csv", {"extracted_folder": "disk"}),
    ],
)
def test_a_stand_in_is_found_behind_a_link_and_never_among_namesakes(plan, tmp_path, file, config):
    def write(path, text):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

    sheet = f"{HEAD}\nb,PXD000001,PXD000001"
    write(tmp_path / "elsewhere" / file, "one")
    write(tmp_path / "disk/unrelated.txt", "")
    (tmp_path / "disk/day1").symlink_to(tmp_path / "elsewhere")
    assert "spectra/b" not in plan(sheet, **config).downloads
    write(tmp_path / "disk/day2" / file, "two")
    with pytest.raises(InputError, match="its run has the same name as disk/day1"):
        plan(sheet, **config)


def test_memory_follows_the_input_and_grows_on_retry(tmp_path):
    (tmp_path / "a.d").mkdir()
    (tmp_path / "a.d/events").write_bytes(bytes(2_000_000))
    mem_mb = memory(100, per_input_mb=10)
    inputs = [tmp_path / "a.d", tmp_path / "not made yet"]
    assert [mem_mb(None, inputs, attempt) for attempt in (1, 2)] == [120, 240]


def test_the_paper_is_planned_offline(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    (tmp_path / "config/config.yaml").write_text("runs: config/runs.tsv\nleaks: true\n")
    jobs = planned(tmp_path, "--configfile", "config/paper.yaml")
    rules = ("fetch_spectra", "aggregate_csds", "search_spectra", "list_archive")
    assert [jobs[rule] for rule in rules] == [326, 326, 6, 3]
    rows = read_sheet(ROOT / "config/paper_runs.tsv").values()
    assert len(merged_runs(rows, "")) == 77
    jobs = planned(
        tmp_path, "--configfile", "config/paper.yaml", "--config", "select={sources: [Xu]}"
    )
    assert jobs["aggregate_csds"] == 20 and "search_spectra" not in jobs


def test_the_papers_sheet_holds_the_papers_runs(samples):
    ours, facts = (
        pd.read_csv(path, sep="\t")
        for path in (ROOT / "config/paper_runs.tsv", samples / "paper_runs.tsv")
    )
    pd.testing.assert_frame_equal(
        ours.rename(columns={"spectra": "accession"})[facts.columns], facts
    )


def normal(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def test_environments_and_dependencies_are_pinned_as_in_the_lock():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    lock = {normal(n): v for n, v in (line.split("==") for line in lines if line[:1] != "#")}
    for path in (ROOT / "envs").glob("*.yaml"):
        *conda, pip = yaml.safe_load(path.read_text())["dependencies"]
        assert all("=" in pin for pin in conda if pin != "pip"), path
        for name, version in (pin.split("==") for pin in pip["pip"]):
            assert lock[normal(name)] == version, (path, name)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [*project["dependencies"], *chain(*project["optional-dependencies"].values())]
    assert {normal(re.match(r"[\w.-]+", item)[0]) for item in wanted} <= set(lock)


def test_every_script_is_named_after_a_rule_that_has_an_environment():
    scripts = set()
    for name, body in rule_texts().items():
        if "script:" in body:
            assert re.search(rf"scripts/(\w+/)?{name}\.py", body)
            assert (ROOT / re.search(r"envs/[\w-]+\.yaml", body)[0]).exists()
            scripts.add(name)
    assert scripts == {path.stem for path in (ROOT / "workflow/scripts").rglob("*.py")}


def test_every_rule_of_the_main_job_reruns_with_its_code_and_with_the_rules_that_it_reads():
    rules = rule_texts(ROOT.glob("workflow/rules/*.smk"))
    downloading = {"list_archive", "preflight", "fetch_file"}
    for name, body in rules.items():
        if "script:" not in body or name in downloading:
            continue
        assert f'code=script_hash("{name}")' in body or name == "convert_spectra", name
        inputs = body.partition("output:")[0]
        if re.search(r"results/|parsed_identifications|of_every_run|rules\.", inputs):
            assert "upstream=" in body, name
