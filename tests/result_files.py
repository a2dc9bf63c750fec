"""One list of matches, written in every format as its engine writes it."""

from dataclasses import dataclass

import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.chemistry.residues import RESIDUE_MASS


@dataclass
class Match:
    peptide: str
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
        self.sequence, self.minutes = parsed.sequence, 10 + self.scan / 100
        self.sites = [(place, unimod.by_name(name)) for place, name in parsed.modifications]
        self.mass = parsed.mass + self.unwritten
        self.mz = self.mass / self.charge + PROTON
        self.observed_mz = self.mz + self.offset / self.charge
        self.observed, self.score = self.mass + self.offset, 100 - 1000 * self.q

    def inline(self, label, *, folded=False):
        """`label(entry, residue)` after each modified residue, or before them all."""
        pieces = ["", *self.sequence]
        for place, entry in self.sites:
            pieces[max(place, folded)] += label(entry, self.sequence[place - 1] if place else "")
        return "".join(pieces)

    def summed(self, template):
        """As engines write it that add a terminal mass to the first residue's."""
        shifts = [0.0] * len(self.sequence)
        for place, entry in self.sites:
            shifts[max(place - 1, 0)] += entry.mass
        pairs = zip(self.sequence, shifts, strict=True)
        return "".join(letter + template.format(shift) * bool(shift) for letter, shift in pairs)


def _assigned(m):
    where = [f"{p}{m.sequence[p - 1]}" if p else "N-term" for p, _ in m.sites]
    return ", ".join(f"{w}({e.mass:.4f})" for w, (_, e) in zip(where, m.sites, strict=True))


def _alphapept(m):
    codes = {"Acetyl": "a", "Oxidation": "ox", "Carbamidomethyl": "c", "Phospho": "p"}
    pieces = list(m.sequence)
    for place, entry in reversed(m.sites):
        pieces[max(place - 1, 0)] = codes[entry.name] + pieces[max(place - 1, 0)]
    return "".join(pieces)


TABLES = {
    "maxquant_evidence": lambda m: {
        "Raw file": m.run,
        "Modified sequence": "_" + m.inline(lambda e, r: f"({e.name} ({r or 'N-term'}))") + "_",
        "Charge": m.charge,
        "Mass": m.mass,
        "Retention time": m.minutes,
        "Calibrated retention time start": m.minutes + 0.9,
        "Calibrated retention time finish": m.minutes + 1.1,
        "Retention time calibration": 1,
        "Proteins": m.protein,
        "Reverse": "+" * m.decoy,
        "Intensity": m.scan,
        "1/K0": 0.9,
    },
    "fragpipe": lambda m: {
        "Spectrum": f"{m.run}.{m.scan:05}.{m.scan:05}.{m.charge}",
        "Peptide": m.sequence,
        "Charge": m.charge,
        "Retention": m.minutes * 60,
        "Observed Mass": m.observed,
        "Calculated Peptide Mass": m.mass,
        "Qvalue": m.q,
        "Assigned Modifications": _assigned(m),
        "Is Decoy": str(m.decoy).lower(),
        "Protein": m.protein,
        "Intensity": m.scan,
        "Ion Mobility": 0.9,
    },
    "sage": lambda m: {
        "peptide": m.inline(lambda e, r: f"[{e.mass:+.4f}]" + "-" * (not r)),
        "proteins": m.protein,
        "filename": f"{m.run}.mzML",
        "scannr": f"controllerType=0 controllerNumber=1 scan={m.scan}",
        "label": -1 if m.decoy else 1,
        "expmass": m.observed,
        "calcmass": m.mass,
        "charge": m.charge,
        "rt": m.minutes,
        "spectrum_q": m.q,
        "ion_mobility": 0.9,
    },
    "diann": lambda m: {
        "File.Name": f"D:\\data\\{m.run}.mzML.dia",
        "Modified.Sequence": m.inline(lambda e, r: f"(UniMod:{e.accession})"),
        "Precursor.Charge": m.charge,
        "Precursor.Mz": m.mz,
        "Protein.Ids": m.protein,
        "RT": m.minutes,
        "RT.Start": m.minutes - 0.1,
        "RT.Stop": m.minutes + 0.1,
        "Q.Value": m.q,
        "Decoy": int(m.decoy),
        "Ms1.Area": m.scan,
        "IM": 0.9,
    },
    "spectronaut": lambda m: {
        "R.FileName": m.run,
        "PG.ProteinAccessions": m.protein,
        "EG.IsDecoy": m.decoy,
        "EG.ModifiedSequence": "_" + m.inline(lambda e, r: f"[{e.name} ({r or 'N-term'})]") + "_",
        "EG.Qvalue": m.q,
        "EG.ApexRT": m.minutes,
        "FG.Charge": m.charge,
        "FG.PrecMz": m.mz,
        "FG.MS1Quantity": m.scan,
    },
    "proteome_discoverer": lambda m: {
        "Annotated Sequence": f"[K].{m.sequence.capitalize()}.[-]",
        "Modifications": "; ".join(
            f"{m.sequence[p - 1] + str(p) if p else 'N-Term(Prot)'}({e.name})" for p, e in m.sites
        ),
        "Protein Accessions": "rev_" * m.decoy + m.protein,
        "Charge": m.charge,
        "m/z [Da]": m.observed_mz,
        "Theo. MH+ [Da]": m.mass + PROTON,
        "RT [min]": m.minutes,
        "First Scan": m.scan,
        "Spectrum File": f"{m.run}.raw",
        "Percolator q-Value": m.q,
        "Precursor Abundance": m.scan,
    },
    "metamorpheus": lambda m: {
        "File Name": m.run,
        "Scan Number": m.scan,
        "Scan Retention Time": m.minutes,
        "Precursor Charge": f"{m.charge}.00000",
        "Precursor Mass": m.observed,
        "Precursor Intensity": m.scan,
        "Full Sequence": m.inline(lambda e, r: f"[Common Fixed:{e.name} on {r or 'X'}]"),
        "Peptide Monoisotopic Mass": m.mass,
        "Protein Accession": m.protein,
        "Decoy/Contaminant/Target": "D" if m.decoy else "T",
        "QValue": m.q,
    },
    "peaks": lambda m: {
        "Peptide": m.summed("({:+.2f})"),
        "-10lgP": m.score,
        "Mass": m.mass,
        "m/z": m.observed_mz,
        "z": m.charge,
        "RT": m.minutes,
        "Area": m.scan,
        "Scan": f"F1:{m.scan}",
        "Source File": f"{m.run}.raw",
        "Accession": "#DECOY#" * m.decoy + m.protein,
    },
    "alphadia": lambda m: {
        "raw.name": m.run,
        "precursor.sequence": m.sequence,
        "precursor.mods": ";".join(f"{e.name}@{'X' if p else 'Any_N-term'}" for p, e in m.sites),
        "precursor.mod_sites": ";".join(str(place) for place, _ in m.sites),
        "precursor.charge": m.charge,
        "precursor.rt.observed": m.minutes * 60,
        "precursor.mz.library": m.mz,
        "precursor.qval": m.q,
        "precursor.decoy": int(m.decoy),
        "pg.proteins": m.protein,
    },
    "alphapept": lambda m: {
        "sequence": _alphapept(m) if all(e.accession < 40 for _, e in m.sites) else "?",
        "sequence_naked": m.sequence,
        "feature_idx": m.scan,
        "charge": m.charge,
        "mass": m.observed,
        "rt": m.minutes,
        "q_value": m.q,
        "decoy": m.decoy,
        "protein": m.protein,
        "filename": f"{m.run}.ms_data.hdf",
        "ms1_int_sum": m.scan,
    },
    "skyline": lambda m: {
        "ProteinName": m.protein,
        "PeptideModifiedSequence": m.summed("[{:+.1f}]"),
        "PrecursorCharge": m.charge,
        "PrecursorMz": m.mz,
        "FileName": f"{m.run}.raw",
        "BestRetentionTime": m.minutes,
        "DetectionQValue": m.q,
        "IsDecoy": m.decoy,
        "TotalAreaMs1": m.scan,
    },
    "plain": lambda m: {
        "run": m.run,
        "peptide": m.peptide,
        "charge": m.charge,
        "rt": m.minutes,
        "precursor_mass": m.observed,
        "q_value": m.q,
        "decoy": m.decoy,
        "protein": m.protein,
        "intensity": m.scan,
        "inverse_mobility": 0.9,
    },
}


def _spectra(matches):
    found = {}
    for match in sorted(matches, key=lambda m: (m.run, m.q)):
        found.setdefault((match.run, match.scan), []).append(match)
    return found


def _rank(match, hits):
    return 1 + sum(other.q < match.q for other in hits)


def pepxml(matches):
    def hit(m, rank):
        terminal = "".join(
            f' mod_nterm_mass="{e.mass + 1.007825:.5f}"' for p, e in m.sites if not p
        )
        residues = "".join(
            f'<mod_aminoacid_mass position="{p}" mass="{RESIDUE_MASS[m.sequence[p - 1]] + e.mass:.4f}"/>'
            for p, e in m.sites
            if p
        )
        return (
            f'<search_hit hit_rank="{rank}" peptide="{m.sequence}" calc_neutral_pep_mass="{m.mass}" '
            f'protein="{m.protein + "_REVERSED" * m.decoy}" num_tot_proteins="1" massdiff="0">\n'
            f"<modification_info{terminal}>{residues}</modification_info>\n"
            f'<search_score name="xcorr" value="{m.score}"/><search_score name="deltacn" value="1"/>'
            f'<search_score name="q-value" value="{m.q}"/></search_hit>\n'
        )

    runs = {}
    for (run, scan), hits in _spectra(matches).items():
        runs.setdefault(run, []).append(
            f'<spectrum_query spectrum="scan={scan}" start_scan="0" assumed_charge="{hits[0].charge}" '
            f'precursor_neutral_mass="{hits[0].observed}" retention_time_sec="{hits[0].minutes * 60}">'
            f"<search_result>{''.join(hit(m, _rank(m, hits)) for m in hits)}</search_result>"
            "</spectrum_query>\n"
        )
    body = "".join(
        f'<msms_run_summary base_name="/data/{run}">{"".join(queries)}</msms_run_summary>'
        for run, queries in runs.items()
    )
    return f'<msms_pipeline_analysis xmlns="urn:pepXML">{body}</msms_pipeline_analysis>'


def mzidentml(matches, protocol=""):
    entries = {(m.peptide, m.protein, m.decoy): m for m in matches}
    numbers = {key: number for number, key in enumerate(entries)}

    def item(m, rank):
        return (
            f'<SpectrumIdentificationItem rank="{rank}" passThreshold="true" chargeState="{m.charge}" '
            f'peptide_ref="P{numbers[m.peptide, m.protein, m.decoy]}" calculatedMassToCharge="{m.mz}" '
            f'experimentalMassToCharge="{m.observed_mz}">\n'
            f'<PeptideEvidenceRef peptideEvidence_ref="E{numbers[m.peptide, m.protein, m.decoy]}"/>\n'
            f'<cvParam accession="MS:1002049" name="MS-GF:RawScore" value="{m.score}"/>\n'
            f'<cvParam accession="MS:1002354" name="PSM-level q-value" value="{m.q}"/>\n'
            "</SpectrumIdentificationItem>\n"
        )

    def modifications(m):
        tag = '<Modification location="{}" monoisotopicMassDelta="{:.4f}"/>'
        return "".join(tag.format(place, entry.mass) for place, entry in m.sites)

    every = list(enumerate(entries.values()))
    parts = [
        '<MzIdentML xmlns="urn:mzIdentML"><SequenceCollection>',
        *(f'<DBSequence id="D{n}" accession="{m.protein}"/>\n' for n, m in every),
        *(
            f'<Peptide id="P{n}"><PeptideSequence>{m.sequence}</PeptideSequence>'
            f"{modifications(m)}</Peptide>\n"
            for n, m in every
        ),
        *(
            f'<PeptideEvidence id="E{n}" dBSequence_ref="D{n}" isDecoy="{str(m.decoy).lower()}"/>\n'
            for n, m in every
        ),
        f"</SequenceCollection><SpectrumIdentificationProtocol>{protocol}",
        "</SpectrumIdentificationProtocol>",
        *(f'<SpectraData id="{r}" location="file:///{r}.mzML"/>' for r in {m.run for m in matches}),
        *(
            f'<SpectrumIdentificationResult spectrumID="scan={scan}" spectraData_ref="{run}">\n'
            + "".join(item(m, _rank(m, hits)) for m in hits)
            + f'<cvParam accession="MS:1000894" name="retention time" value="{hits[0].minutes * 60}" '
            'unitAccession="UO:0000010"/></SpectrumIdentificationResult>\n'
            for (run, scan), hits in _spectra(matches).items()
        ),
        "</MzIdentML>",
    ]
    return "".join(parts)


def idxml(matches):
    runs = sorted({match.run for match in matches})

    def hit(m):
        sequence = m.inline(lambda e, r: "." * (not r) + f"({e.name})")
        return (
            f'<PeptideHit score="{m.q}" sequence="{sequence}" charge="{m.charge}" protein_refs="{m.protein}">'
            f'<UserParam name="target_decoy" value="{"decoy" if m.decoy else "target"}"/></PeptideHit>'
        )

    parts = [
        "<IdXML><IdentificationRun><ProteinIdentification>",
        *(f'<ProteinHit id="{name}" accession="{name}"/>' for name in {m.protein for m in matches}),
        f'<UserParam name="spectra_data" value="[{",".join(f"{run}.mzML" for run in runs)}]"/>',
        "</ProteinIdentification>",
        *(
            '<PeptideIdentification score_type="q-value" higher_score_better="false" '
            f'MZ="{hits[0].observed_mz}" RT="{hits[0].minutes * 60}">{"".join(map(hit, hits))}'
            f'<UserParam name="id_merge_index" value="{runs.index(run)}"/></PeptideIdentification>'
            for (run, _), hits in _spectra(matches).items()
        ),
        "</IdentificationRun></IdXML>",
    ]
    return "\n".join(parts)


def mztab(matches):
    runs = sorted({match.run for match in matches})
    lines = [
        ("MTD", "mzTab-version", "1.0.0"),
        ("MTD", "psm_search_engine_score[1]", '"[MS, MS:1002354, PSM-level q-value, ]"'),
        *(("MTD", f"ms_run[{n}]-location", f"file:///{run}.mzML") for n, run in enumerate(runs, 1)),
        (
            *("PSH", "sequence", "PSM_ID", "accession", "search_engine_score[1]", "modifications"),
            *("retention_time", "charge", "exp_mass_to_charge", "calc_mass_to_charge"),
            *("spectra_ref", "opt_global_cv_MS:1002217_decoy_peptide"),
        ),
    ]
    for number, m in enumerate(matches):
        loss = "[MS, MS:1001524, fragment neutral loss, 63.99]"
        sites = ",".join(f"{p}-CHEMMOD:{e.mass:+.4f}|{loss},{p}-{loss}" for p, e in m.sites)
        lines.append(
            (
                *("PSM", m.sequence, number, m.protein, m.q, f'"{sites}"' if sites else "null"),
                *(m.minutes * 60, m.charge, m.observed_mz, m.mz),
                *(f"ms_run[{runs.index(m.run) + 1}]:scan={m.scan}", int(m.decoy)),
            )
        )
    return "".join("\t".join(map(str, line)) + "\n" for line in lines)


DOCUMENTS = {write.__name__: write for write in (pepxml, mzidentml, idxml, mztab)}
FORMATS = [*TABLES, *DOCUMENTS]


def write_results(name, matches, folder, **saved):
    path = folder / "results"
    if name in DOCUMENTS:
        path.write_text(DOCUMENTS[name](matches))
    else:
        pd.DataFrame(map(TABLES[name], matches)).to_csv(path, index=False, **{"sep": "\t"} | saved)
    return path
