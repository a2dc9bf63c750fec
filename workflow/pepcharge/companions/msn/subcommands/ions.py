"""`pepcharge msn ions` prints the molecular ions that a 2D spectrum's adducts suggest."""

import argparse

from pepcharge.companions.msn.molecular_ions import propose_molecular_ions
from pepcharge.companions.msn.spectra import read_spectrum
from pepcharge.support.arguments import print_json


def run(args: argparse.Namespace) -> None:
    spectrum = read_spectrum(args.spectrum, args.min_intensity)
    proposed = propose_molecular_ions(spectrum.graph)
    print_json(
        {
            "simulated": spectrum.simulated,
            "rows": spectrum.row_counts,
            "molecular_ions": proposed.to_dict("records"),
        }
    )
