"""The built-in search, on simulated and on real spectra."""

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


def search(spectra, database, folder, threads=2):
    search_batch(spectra, database, SearchSettings(), folder, threads)


def accepted_peptides(table_path):
    matches = pd.read_csv(table_path, sep="\t")
    return set(matches.query("q_value <= 0.01 and not decoy")["peptide"])


@pytest.mark.parametrize(
    ("enzyme", "cysteine"),
    [
        ("LysC", "Nethylmaleimide"),
        ("LysN", "Nethylmaleimide"),
        ("ArgC", "Nethylmaleimide"),
        ("AspN", "Nethylmaleimide"),
        ("GluC", "Nethylmaleimide"),
        ("trypsin", "Carbamidomethyl"),
        ("chymotrypsin", ""),
    ],
)
def test_each_protease_finds_its_simulated_peptides(enzyme, cysteine, tmp_path):
    """The database has 900 peptides, and the run has the first peptide of each protein."""
    peptides = random_digest(900, 3, enzyme, cysteine)
    run = simulate_run(peptides[:300], Design(scans=30, interference=0, noise_peaks=0))
    write_mzml(run, tmp_path / "run.mzML", fragments=True)
    # Three peptides to a protein, which begins with a methionine that is lost.
    sequences = [peptide.sequence for peptide in peptides.peptides]
    proteins = ["".join(sequences[first::300]) for first in range(300)]
    fasta = tmp_path / "db.fasta"
    fasta.write_text("".join(f">{i}\nM{protein}\n" for i, protein in enumerate(proteins)))

    search({"a run": tmp_path / "run.mzML"}, Database(fasta, enzyme, cysteine), tmp_path / "out")

    found = accepted_peptides(tmp_path / "out/a run.tsv")
    in_database = set()
    for protein in proteins:
        in_database.update(digest(protein, find_enzyme(enzyme), missed_cleavages=2))
    true = {peptide.proforma for peptide in run.ions["peptide"] if peptide.sequence in in_database}
    assert len(true & found) > 0.95 * len(true) > 200
    assert any(peptide.startswith("[Acetyl]-") for peptide in found)


def test_a_run_without_ms2_is_refused(simulated, tmp_path):
    write_mzml(simulated.run, tmp_path / "run.mzML")
    fasta = tmp_path / "db.fasta"
    fasta.write_text(">a\nAAAAAAAK\n")
    database = Database(fasta, "trypsin", "")
    with pytest.raises(InputError, match="no data-dependent MS2"):
        search({"run": tmp_path / "run.mzML"}, database, tmp_path / "out", threads=1)
    assert not (tmp_path / "out").exists()


def test_real_slices_give_as_many_peptides_as_their_reference_search(samples, tmp_path):
    runs = {name: samples / f"runs/hek293/{name}.mzML" for name in ("hek2", "hek3", "hek4")}
    fasta = samples / "fasta/human_swissprot.fasta.gz"
    search(runs, Database(fasta, "trypsin", "Carbamidomethyl"), tmp_path / "out")
    for name, spectra in runs.items():
        found = accepted_peptides(tmp_path / f"out/{name}.tsv")
        reference = set(pd.read_csv(spectra.with_suffix(".ids.tsv"), sep="\t")["peptide"])
        assert len(found) >= 0.9 * len(reference)
        assert len(reference & found) >= 0.85 * len(reference)
