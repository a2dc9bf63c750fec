"""Steps that train a network. Both need the ccs-train extra."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.companions.ccs.evidence import read_cross_sections, read_most_abundant_charges
from pepcharge.companions.ccs.examples import build_examples
from pepcharge.companions.ccs.extras import require
from pepcharge.companions.ccs.figures import predicted as figures
from pepcharge.companions.ccs.queries import read_sequences
from pepcharge.companions.ccs.settings import Q_VALUE, Settings
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import write_results
from pepcharge.companions.marks import is_simulated
from pepcharge.support.own_files import check_outputs


def train(
    target: str,
    tables: Sequence[Path],
    output: Path,
    settings: Settings,
    *,
    fixed: str | None = None,
    exclude: Sequence[Path] = (),
    sizes: Sequence[int] = (),
    threads: int = 1,
    device: str = "cpu",
    credit: str = "",
    q_value: float = Q_VALUE,
) -> dict[str, Any]:
    """Train for the `ccs` of one table, or for the most abundant `charge` in several."""
    require("torch", "ccs-train")
    from pepcharge.companions.ccs.fitting import fit_and_save

    names, drawn = [f"{output.stem}.epochs", f"{output.stem}.sizes"], f"{output.stem}.training"
    side_files = contents.beside_model(output)
    check_outputs([*tables, *exclude], named=[output], folder=output.parent, contents=side_files)
    if target == "ccs":
        peptides, charges, ccs = read_cross_sections(tables[0], fixed, q_value)
    else:
        labels = read_most_abundant_charges(tables, fixed, q_value)
        peptides, charges, ccs = [*map(parse_proforma, labels.index)], labels.to_numpy(), None
    examples = build_examples(peptides, charges, ccs, settings, read_sequences(exclude))
    simulated = is_simulated(*tables)
    data = ", ".join(table.name for table in tables)
    model, by_size = fit_and_save(
        examples,
        settings,
        output,
        sizes=sizes,
        threads=threads,
        device=device,
        provenance={"data": data, "credit": credit} | ({"simulated": "yes"} if simulated else {}),
    )
    epochs = pd.DataFrame(model.about["history"])
    write_results(
        output.parent,
        dict(zip(names, (epochs, by_size), strict=True)),
        {drawn: figures.training(epochs, by_size, target)},
        simulated,
    )
    counts = {key: model.about[key] for key in ("training_rows", "validation_rows")}
    return {"simulated": simulated, **counts, **model.about["validation"]}
