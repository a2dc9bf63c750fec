"""`pepcharge hdpr filter` keeps the spectra of an MGF whose precursors look like peptides."""

import argparse

from pepcharge.companions.hdpr.commands import rule_from_options
from pepcharge.companions.hdpr.filtering import filter_mgf
from pepcharge.support.arguments import print_json
from pepcharge.support.own_files import check_outputs


def run(args: argparse.Namespace) -> None:
    check_outputs([args.mgf], named=[args.output, args.rejected])
    summary = filter_mgf(args.mgf, rule_from_options(args), args.output, args.rejected)
    print_json(summary)
