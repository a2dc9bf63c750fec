import pandas as pd
import pytest

from pepcharge import InputError
from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.search.batch import search_batch
from pepcharge.search.records import Database
from pepcharge.search.settings import SearchSettings
from pepcharge.simulation.mzml import write_mzml
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run


@pytest.mark.parametrize(
    ("enzyme", "cysteine"),
    [
        *((name, "Nethylmaleimide") for name in ("LysC", "LysN", "ArgC", "AspN", "GluC")),
        ("trypsin", "Carbamidomethyl"),
        ("chymotrypsin", ""),
    ],
)
def test_each_protease_finds_its_simulated_peptides(enzyme, cysteine, tmp_path):
    peptides = random_digest(900, 3, enzyme, cysteine)
    run = simulate_run(peptides[:300], Design(scans=30, interference=0, noise_peaks=0))
    write_mzml(run, tmp_path / "run.mzML", fragments=True)
    # Three peptides to a protein, which begins with a methionine that is lost.
    proteins = ["".join(p.sequence for p in peptides.peptides[i::300]) for i in range(300)]
    (tmp_path / "db.fasta").write_text(
        "".join(f">{i}\nM{text}\n" for i, text in enumerate(proteins))
    )
    spectra, out = {"a run": tmp_path / "run.mzML"}, tmp_path / "out"
    search_batch(
        spectra, Database(tmp_path / "db.fasta", enzyme, cysteine), SearchSettings(), out, 2
    )

    table = pd.read_csv(out / "a run.tsv", sep="\t").query("q_value <= 0.01 and not decoy")
    possible = {piece for text in proteins for piece in digest(text, find_enzyme(enzyme), 2)}
    true = {peptide.proforma for peptide in run.ions["peptide"] if peptide.sequence in possible}
    assert len(true & set(table["peptide"])) > 0.95 * len(true) > 200
    assert any(peptide.startswith("[Acetyl]-") for peptide in table["peptide"])


def test_a_run_without_ms2_is_refused(simulated, tmp_path):
    write_mzml(simulated.run, tmp_path / "run.mzML")
    (fasta := tmp_path / "db.fasta").write_text(">a\nAAAAAAAK\n")
    with pytest.raises(InputError, match="no data-dependent MS2"):
        search_batch(
            {"run": tmp_path / "run.mzML"},
            Database(fasta, "trypsin", ""),
            SearchSettings(),
            tmp_path / "out",
            1,
        )
    assert not (tmp_path / "out").exists()


def test_real_slices_give_as_many_peptides_as_their_reference_search(samples, tmp_path):
    runs = {name: samples / f"runs/hek293/{name}.mzML" for name in ("hek2", "hek3", "hek4")}
    fasta = samples / "fasta/human_swissprot.fasta.gz"
    search_batch(
        runs, Database(fasta, "trypsin", "Carbamidomethyl"), SearchSettings(), tmp_path / "out", 2
    )
    for name, spectra in runs.items():
        found = pd.read_csv(tmp_path / f"out/{name}.tsv", sep="\t").query(
            "q_value <= 0.01 and not decoy"
        )
        reference = set(pd.read_csv(spectra.with_suffix(".ids.tsv"), sep="\t")["peptide"])
        assert found["peptide"].nunique() >= 0.9 * len(reference)
        assert len(reference & set(found["peptide"])) >= 0.85 * len(reference)
