"""How censored CSDs differ from extracted ones, on a run that has both.

python benchmarks/quantities_bias.py SPECTRA evidence.txt
"""

import sys

import pepcharge
from pepcharge.chemistry.csd import P_COLUMNS, total_variation
from pepcharge.extraction.without_spectra.quantities import quantified
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.run_names import run_name

if __name__ == "__main__":
    spectra, results = sys.argv[1:]
    rows, run = read_identifications(results), run_name(spectra)
    rows.attrs |= {"origin": results, "steps": {}}
    recipe = {"step": "sum_quantities", "settings": {}, "code": ""}
    table = quantified(run, rows[rows["run"] == run], recipe, run).csd.set_index("peptide")
    for method in ("published", "adaptive"):
        extracted = pepcharge.extract(spectra, results, method=method).csd.set_index("peptide")
        common = extracted.index.intersection(table.index)
        a, b = (side.loc[common, P_COLUMNS].to_numpy() for side in (table, extracted))
        shift = (table["mean_charge"] - extracted["mean_charge"]).mean()
        single = [f"{((side > 0).sum(axis=1) == 1).mean():.0%}" for side in (a, b)]
        print(
            f"against {method}, {len(common)} peptides: error {total_variation(a, b).mean():.3f} "
            f"(at most {total_variation(a, b).max():.2f}), mean charge {shift:+.3f}, "
            f"on one charge {single[0]} against {single[1]}"
        )
