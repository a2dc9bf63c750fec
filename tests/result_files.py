"""Writing one list of matches in every format of search results, as its engine writes it.

A table format has a function from a match to its row, in `TABLES`. Any other has a function from
all the matches to the file's text, in `DOCUMENTS`. tests/readers/test_every_format.py tests every
rule of reading on each of them.
"""

from collections import defaultdict
from dataclasses import dataclass

import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.chemistry.residues import RESIDUE_MASS

INVERSE_MOBILITY = 0.9
HYDROGEN_MASS = 1.007825


@dataclass
class Site:
    """A modification of a match's peptide."""

    position: int  # 0 for the N-terminus
    residue: str  # blank for the N-terminus
    modification: unimod.Modification


@dataclass
class Match:
    """A spectrum match. Its time, intensity and score follow from its scan and its q-value."""

    peptide: str  # ProForma
    scan: int
    charge: int = 2
    run: str = "a"
    q: float = 0.001
    decoy: bool = False
    protein: str = "sp|P1|ALBU_HUMAN"
    offset: float = 0.0  # of the observed mass
    unwritten: float = 0.0  # mass of fixed modifications that the notation omits

    def __post_init__(self):
        parsed = parse_proforma(self.peptide)
        self.sequence = parsed.sequence
        self.sites = []
        for position, name in parsed.modifications:
            residue = self.sequence[position - 1] if position else ""
            self.sites.append(Site(position, residue, unimod.by_name(name)))
        self.minutes = 10 + self.scan / 100
        self.seconds = self.minutes * 60
        self.intensity = self.scan
        self.score = 100 - 1000 * self.q
        self.mass = parsed.mass + self.unwritten
        self.mz = self.mass / self.charge + PROTON
        self.observed_mass = self.mass + self.offset
        self.observed_mz = self.mz + self.offset / self.charge

    def inline(self, on_residue, on_terminus=None):
        """Write the peptide with a label after each modified residue, or before them all.

        The labels are templates of `name`, `accession`, `mass` and `residue`. The N-terminus has
        the residues' template, unless it is given one of its own.
        """
        by_position = ["", *self.sequence]
        for site in self.sites:
            template = on_terminus if site.position == 0 and on_terminus else on_residue
            by_position[site.position] += template.format(
                name=site.modification.name,
                accession=site.modification.accession,
                mass=site.modification.mass,
                residue=site.residue,
            )
        return "".join(by_position)

    def summed(self, template):
        """Write the peptide as engines do that add a terminal mass to the first residue's."""
        shifts = [0.0] * len(self.sequence)
        for site in self.sites:
            shifts[max(site.position - 1, 0)] += site.modification.mass
        text = ""
        for residue, shift in zip(self.sequence, shifts, strict=True):
            text += residue
            if shift:
                text += template.format(shift)
        return text


# Tables


def maxquant_evidence(match):
    return {
        "Raw file": match.run,
        "Modified sequence": "_" + match.inline("({name} ({residue}))", "({name} (N-term))") + "_",
        "Charge": match.charge,
        "Mass": match.mass,
        "Retention time": match.minutes,
        "Calibrated retention time start": match.minutes + 0.9,
        "Calibrated retention time finish": match.minutes + 1.1,
        "Retention time calibration": 1,
        "Proteins": match.protein,
        "Reverse": "+" if match.decoy else "",
        "Intensity": match.intensity,
        "1/K0": INVERSE_MOBILITY,
    }


def fragpipe(match):
    assigned = []
    for site in match.sites:
        where = f"{site.position}{site.residue}" if site.position else "N-term"
        assigned.append(f"{where}({site.modification.mass:.4f})")
    return {
        "Spectrum": f"{match.run}.{match.scan:05}.{match.scan:05}.{match.charge}",
        "Peptide": match.sequence,
        "Charge": match.charge,
        "Retention": match.seconds,
        "Observed Mass": match.observed_mass,
        "Calculated Peptide Mass": match.mass,
        "Qvalue": match.q,
        "Assigned Modifications": ", ".join(assigned),
        "Is Decoy": str(match.decoy).lower(),
        "Protein": match.protein,
        "Intensity": match.intensity,
        "Ion Mobility": INVERSE_MOBILITY,
    }


def sage(match):
    return {
        "peptide": match.inline("[{mass:+.4f}]", "[{mass:+.4f}]-"),
        "proteins": match.protein,
        "filename": f"{match.run}.mzML",
        "scannr": f"controllerType=0 controllerNumber=1 scan={match.scan}",
        "label": -1 if match.decoy else 1,
        "expmass": match.observed_mass,
        "calcmass": match.mass,
        "charge": match.charge,
        "rt": match.minutes,
        "spectrum_q": match.q,
        "ion_mobility": INVERSE_MOBILITY,
    }


def diann(match):
    return {
        "File.Name": f"D:\\data\\{match.run}.mzML.dia",
        "Modified.Sequence": match.inline("(UniMod:{accession})"),
        "Precursor.Charge": match.charge,
        "Precursor.Mz": match.mz,
        "Protein.Ids": match.protein,
        "RT": match.minutes,
        "RT.Start": match.minutes - 0.1,
        "RT.Stop": match.minutes + 0.1,
        "Q.Value": match.q,
        "Decoy": int(match.decoy),
        "Ms1.Area": match.intensity,
        "IM": INVERSE_MOBILITY,
    }


def spectronaut(match):
    peptide = match.inline("[{name} ({residue})]", "[{name} (N-term)]")
    return {
        "R.FileName": match.run,
        "PG.ProteinAccessions": match.protein,
        "EG.IsDecoy": match.decoy,
        "EG.ModifiedSequence": f"_{peptide}_",
        "EG.Qvalue": match.q,
        "EG.ApexRT": match.minutes,
        "FG.Charge": match.charge,
        "FG.PrecMz": match.mz,
        "FG.MS1Quantity": match.intensity,
    }


def proteome_discoverer(match):
    modifications = []
    for site in match.sites:
        where = f"{site.residue}{site.position}" if site.position else "N-Term(Prot)"
        modifications.append(f"{where}({site.modification.name})")
    return {
        "Annotated Sequence": f"[K].{match.sequence.capitalize()}.[-]",
        "Modifications": "; ".join(modifications),
        "Protein Accessions": f"rev_{match.protein}" if match.decoy else match.protein,
        "Charge": match.charge,
        "m/z [Da]": match.observed_mz,
        "Theo. MH+ [Da]": match.mass + PROTON,
        "RT [min]": match.minutes,
        "First Scan": match.scan,
        "Spectrum File": f"{match.run}.raw",
        "Percolator q-Value": match.q,
        "Precursor Abundance": match.intensity,
    }


def metamorpheus(match):
    peptide = match.inline("[Common Fixed:{name} on {residue}]", "[Common Fixed:{name} on X]")
    return {
        "File Name": match.run,
        "Scan Number": match.scan,
        "Scan Retention Time": match.minutes,
        "Precursor Charge": f"{match.charge}.00000",
        "Precursor Mass": match.observed_mass,
        "Precursor Intensity": match.intensity,
        "Full Sequence": peptide,
        "Peptide Monoisotopic Mass": match.mass,
        "Protein Accession": match.protein,
        "Decoy/Contaminant/Target": "D" if match.decoy else "T",
        "QValue": match.q,
    }


def peaks(match):
    return {
        "Peptide": match.summed("({:+.2f})"),
        "-10lgP": match.score,
        "Mass": match.mass,
        "m/z": match.observed_mz,
        "z": match.charge,
        "RT": match.minutes,
        "Area": match.intensity,
        "Scan": f"F1:{match.scan}",
        "Source File": f"{match.run}.raw",
        "Accession": f"#DECOY#{match.protein}" if match.decoy else match.protein,
    }


def alphadia(match):
    names = []
    for site in match.sites:
        where = "X" if site.position else "Any_N-term"
        names.append(f"{site.modification.name}@{where}")
    return {
        "raw.name": match.run,
        "precursor.sequence": match.sequence,
        "precursor.mods": ";".join(names),
        "precursor.mod_sites": ";".join(str(site.position) for site in match.sites),
        "precursor.charge": match.charge,
        "precursor.rt.observed": match.seconds,
        "precursor.mz.library": match.mz,
        "precursor.qval": match.q,
        "precursor.decoy": int(match.decoy),
        "pg.proteins": match.protein,
    }


def alphapept(match):
    return {
        "sequence": _alphapept_sequence(match),
        "sequence_naked": match.sequence,
        "feature_idx": match.scan,
        "charge": match.charge,
        "mass": match.observed_mass,
        "rt": match.minutes,
        "q_value": match.q,
        "decoy": match.decoy,
        "protein": match.protein,
        "filename": f"{match.run}.ms_data.hdf",
        "ms1_int_sum": match.intensity,
    }


def _alphapept_sequence(match):
    """Return the peptide with codes before its residues, or `?` if a modification has none."""
    codes = {"Acetyl": "a", "Oxidation": "ox", "Carbamidomethyl": "c", "Phospho": "p"}
    prefixes = [""] * len(match.sequence)
    for site in match.sites:
        if site.modification.name not in codes:
            return "?"
        prefixes[max(site.position - 1, 0)] += codes[site.modification.name]
    pairs = zip(prefixes, match.sequence, strict=True)
    return "".join(prefix + residue for prefix, residue in pairs)


def skyline(match):
    return {
        "ProteinName": match.protein,
        "PeptideModifiedSequence": match.summed("[{:+.1f}]"),
        "PrecursorCharge": match.charge,
        "PrecursorMz": match.mz,
        "FileName": f"{match.run}.raw",
        "BestRetentionTime": match.minutes,
        "DetectionQValue": match.q,
        "IsDecoy": match.decoy,
        "TotalAreaMs1": match.intensity,
    }


def plain(match):
    return {
        "run": match.run,
        "peptide": match.peptide,
        "charge": match.charge,
        "rt": match.minutes,
        "precursor_mass": match.observed_mass,
        "q_value": match.q,
        "decoy": match.decoy,
        "protein": match.protein,
        "intensity": match.intensity,
        "inverse_mobility": INVERSE_MOBILITY,
    }


# What the documents share


def _hits_of_spectra(matches):
    """Return a list of hits for each spectrum, the best hit first."""
    spectra = defaultdict(list)
    for match in sorted(matches, key=lambda match: (match.run, match.q)):
        spectra[match.run, match.scan].append(match)
    return list(spectra.values())


def _rank(match, hits):
    return 1 + sum(other.q < match.q for other in hits)


def _runs(matches):
    return sorted({match.run for match in matches})


# pepXML


def pepxml(matches):
    queries_of_run = defaultdict(list)
    for hits in _hits_of_spectra(matches):
        queries_of_run[hits[0].run].append(_pepxml_query(hits))
    body = ""
    for run, queries in queries_of_run.items():
        body += f'<msms_run_summary base_name="/data/{run}">{"".join(queries)}</msms_run_summary>'
    return f'<msms_pipeline_analysis xmlns="urn:pepXML">{body}</msms_pipeline_analysis>'


def _pepxml_query(hits):
    best = hits[0]
    written_hits = "".join(_pepxml_hit(match, _rank(match, hits)) for match in hits)
    return (
        f'<spectrum_query spectrum="scan={best.scan}" start_scan="0" '
        f'assumed_charge="{best.charge}" precursor_neutral_mass="{best.observed_mass}" '
        f'retention_time_sec="{best.seconds}">'
        f"<search_result>{written_hits}</search_result></spectrum_query>\n"
    )


def _pepxml_hit(match, rank):
    terminal = ""
    residues = ""
    for site in match.sites:
        if site.position == 0:
            terminal += f' mod_nterm_mass="{site.modification.mass + HYDROGEN_MASS:.5f}"'
        else:
            whole_mass = RESIDUE_MASS[site.residue] + site.modification.mass
            residues += f'<mod_aminoacid_mass position="{site.position}" mass="{whole_mass:.4f}"/>'
    protein = f"{match.protein}_REVERSED" if match.decoy else match.protein
    return (
        f'<search_hit hit_rank="{rank}" peptide="{match.sequence}" '
        f'calc_neutral_pep_mass="{match.mass}" protein="{protein}" num_tot_proteins="1" '
        'massdiff="0">\n'
        f"<modification_info{terminal}>{residues}</modification_info>\n"
        f'<search_score name="xcorr" value="{match.score}"/>'
        '<search_score name="deltacn" value="1"/>'
        f'<search_score name="q-value" value="{match.q}"/></search_hit>\n'
    )


# mzIdentML


def mzidentml(matches, protocol=""):
    """`protocol` is XML for the inside of the SpectrumIdentificationProtocol."""
    # Matches of one peptide and protein share their entries, which have one number in their ids.
    distinct = {_evidence_key(match): match for match in matches}
    number_of_key = {key: number for number, key in enumerate(distinct)}
    parts = [
        '<MzIdentML xmlns="urn:mzIdentML">',
        _mzidentml_sequences(list(distinct.values())),
        f"<SpectrumIdentificationProtocol>{protocol}</SpectrumIdentificationProtocol>",
    ]
    for run in _runs(matches):
        parts.append(f'<SpectraData id="{run}" location="file:///{run}.mzML"/>')
    for hits in _hits_of_spectra(matches):
        parts.append(_mzidentml_result(hits, number_of_key))
    parts.append("</MzIdentML>")
    return "".join(parts)


def _evidence_key(match):
    return match.peptide, match.protein, match.decoy


def _mzidentml_sequences(matches):
    proteins = []
    peptides = []
    evidence = []
    for number, match in enumerate(matches):
        modifications = "".join(
            f'<Modification location="{site.position}" '
            f'monoisotopicMassDelta="{site.modification.mass:.4f}"/>'
            for site in match.sites
        )
        proteins.append(f'<DBSequence id="D{number}" accession="{match.protein}"/>\n')
        peptides.append(
            f'<Peptide id="P{number}"><PeptideSequence>{match.sequence}</PeptideSequence>'
            f"{modifications}</Peptide>\n"
        )
        evidence.append(
            f'<PeptideEvidence id="E{number}" dBSequence_ref="D{number}" '
            f'isDecoy="{str(match.decoy).lower()}"/>\n'
        )
    return f"<SequenceCollection>{''.join(proteins + peptides + evidence)}</SequenceCollection>"


def _mzidentml_result(hits, number_of_key):
    best = hits[0]
    items = "".join(
        _mzidentml_item(match, _rank(match, hits), number_of_key[_evidence_key(match)])
        for match in hits
    )
    return (
        f'<SpectrumIdentificationResult spectrumID="scan={best.scan}" '
        f'spectraData_ref="{best.run}">\n{items}'
        f'<cvParam accession="MS:1000894" name="retention time" value="{best.seconds}" '
        'unitAccession="UO:0000010"/></SpectrumIdentificationResult>\n'
    )


def _mzidentml_item(match, rank, number):
    return (
        f'<SpectrumIdentificationItem rank="{rank}" passThreshold="true" '
        f'chargeState="{match.charge}" peptide_ref="P{number}" '
        f'calculatedMassToCharge="{match.mz}" experimentalMassToCharge="{match.observed_mz}">\n'
        f'<PeptideEvidenceRef peptideEvidence_ref="E{number}"/>\n'
        f'<cvParam accession="MS:1002049" name="MS-GF:RawScore" value="{match.score}"/>\n'
        f'<cvParam accession="MS:1002354" name="PSM-level q-value" value="{match.q}"/>\n'
        "</SpectrumIdentificationItem>\n"
    )


# idXML


def idxml(matches):
    runs = _runs(matches)
    files = ",".join(f"{run}.mzML" for run in runs)
    lines = ["<IdXML><IdentificationRun><ProteinIdentification>"]
    for protein in sorted({match.protein for match in matches}):
        lines.append(f'<ProteinHit id="{protein}" accession="{protein}"/>')
    lines.append(f'<UserParam name="spectra_data" value="[{files}]"/>')
    lines.append("</ProteinIdentification>")
    for hits in _hits_of_spectra(matches):
        lines.append(_idxml_spectrum(hits, runs))
    lines.append("</IdentificationRun></IdXML>")
    return "\n".join(lines)


def _idxml_spectrum(hits, runs):
    best = hits[0]
    written_hits = "".join(_idxml_hit(match) for match in hits)
    return (
        '<PeptideIdentification score_type="q-value" higher_score_better="false" '
        f'MZ="{best.observed_mz}" RT="{best.seconds}">{written_hits}'
        f'<UserParam name="id_merge_index" value="{runs.index(best.run)}"/>'
        "</PeptideIdentification>"
    )


def _idxml_hit(match):
    sequence = match.inline("({name})", ".({name})")
    mark = "decoy" if match.decoy else "target"
    return (
        f'<PeptideHit score="{match.q}" sequence="{sequence}" charge="{match.charge}" '
        f'protein_refs="{match.protein}">'
        f'<UserParam name="target_decoy" value="{mark}"/></PeptideHit>'
    )


# mzTab


def mztab(matches):
    runs = _runs(matches)
    lines = [
        ["MTD", "mzTab-version", "1.0.0"],
        ["MTD", "psm_search_engine_score[1]", '"[MS, MS:1002354, PSM-level q-value, ]"'],
    ]
    for number, run in enumerate(runs, 1):
        lines.append(["MTD", f"ms_run[{number}]-location", f"file:///{run}.mzML"])
    psms = [_mztab_psm(match, psm_id, runs) for psm_id, match in enumerate(matches)]
    lines.append(["PSH", *psms[0].keys()])
    for psm in psms:
        lines.append(["PSM", *psm.values()])
    return "".join("\t".join(map(str, line)) + "\n" for line in lines)


def _mztab_psm(match, psm_id, runs):
    # Neutral losses are written in both of the standard's ways, and must be passed over.
    loss = "[MS, MS:1001524, fragment neutral loss, 63.99]"
    modifications = ",".join(
        f"{site.position}-CHEMMOD:{site.modification.mass:+.4f}|{loss},{site.position}-{loss}"
        for site in match.sites
    )
    return {
        "sequence": match.sequence,
        "PSM_ID": psm_id,
        "accession": match.protein,
        "search_engine_score[1]": match.q,
        "modifications": f'"{modifications}"' if modifications else "null",
        "retention_time": match.seconds,
        "charge": match.charge,
        "exp_mass_to_charge": match.observed_mz,
        "calc_mass_to_charge": match.mz,
        "spectra_ref": f"ms_run[{runs.index(match.run) + 1}]:scan={match.scan}",
        "opt_global_cv_MS:1002217_decoy_peptide": int(match.decoy),
    }


TABLES = {
    "maxquant_evidence": maxquant_evidence,
    "fragpipe": fragpipe,
    "sage": sage,
    "diann": diann,
    "spectronaut": spectronaut,
    "proteome_discoverer": proteome_discoverer,
    "metamorpheus": metamorpheus,
    "peaks": peaks,
    "alphadia": alphadia,
    "alphapept": alphapept,
    "skyline": skyline,
    "plain": plain,
}
DOCUMENTS = {"pepxml": pepxml, "mzidentml": mzidentml, "idxml": idxml, "mztab": mztab}
FORMATS = [*TABLES, *DOCUMENTS]


def write_results(name, matches, folder, sep="\t", decimal="."):
    """Write the matches in the format of this name, and return the path, which has no suffix."""
    path = folder / "results"
    if name in DOCUMENTS:
        path.write_text(DOCUMENTS[name](matches))
    else:
        rows = [TABLES[name](match) for match in matches]
        pd.DataFrame(rows).to_csv(path, index=False, sep=sep, decimal=decimal)
    return path
