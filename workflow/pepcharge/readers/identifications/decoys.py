"""Which matches are decoys: by the file's own mark, and only without one by protein names."""

import re

import numpy as np
import pandas as pd

DECOY_PROTEIN = re.compile(
    # REV_HV1H2 and its like are UniProt's names for the Rev proteins of viruses.
    r"(^|\|)(?!(?-i:REV_[A-Z0-9]{3,5})(\s|$))(rev|reversed?|decoy|xxx|random|shuffled?)\d{0,1}[_:-]"
    r"(?!(?<=REV\d_)(?-i:[A-Z0-9]{3,5})(\s|$))"  # and REV1_HUMAN is a polymerase
    r"|^#+(rev|decoy|rnd)|[_.-](reversed|decoy|(?-i:rev))(\||\s|$)",
    re.IGNORECASE,
)


def settle_decoys(rows: pd.DataFrame, prefix: str) -> None:
    def is_decoy(name: str) -> bool:
        return bool(DECOY_PROTEIN.search(name) or (prefix and name.startswith(prefix)))

    codes, lists = pd.factorize(rows["proteins"] if "proteins" in rows else np.full(len(rows), ""))
    names = [[name.strip() for name in text.split(";") if name.strip()] for text in lists]
    by_name = np.array([bool(own) and all(map(is_decoy, own)) for own in names])[codes]
    rows["protein"] = np.array([own[0].split()[0] if own else None for own in names])[codes]
    marked = rows["decoy"].notna().to_numpy()
    rows["decoy"] = np.where(marked, rows["decoy"] > 0, by_name)
    if marked.any():
        also = " and protein names" * bool((by_name & ~marked).any())
        rows.attrs["decoys"] = f"the file's own mark{also}"
    else:
        rows.attrs["decoys"] = "protein names" if any(names) else "none: no mark or protein names"
    if doubtful := int((by_name & ~rows["decoy"]).sum()):
        example = rows["protein"][by_name & ~rows["decoy"]].iloc[0]
        rows.attrs["warnings"].append(
            f"{doubtful:,} rows that the file marks as targets are named like decoys ({example}). "
            "They are kept; check that the search knew its decoy prefix."
        )
