"""Proposing which ions of a 2D spectrum are molecular ions, from their metal adducts."""

from collections.abc import Iterable, Mapping

import pandas as pd

from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import ADDUCT_SHIFT

_MIN_PRODUCTS = 3
# An adduct must have this share of its products in common with the ion, with or without the metal.
_MIN_ADDUCT_SHARE = 0.5
# An ion is taken for a fragment if one of its precursors also gives this share of its products.
_MIN_FRAGMENT_SHARE = 0.5

_ProductsByMz = Mapping[int, set[int]]


def propose_molecular_ions(graph: Graph) -> pd.DataFrame:
    """Return the precursors that have an adduct with like products, and are not fragments.

    The table has a row for each, heaviest first: `molecular_ion_mz`, the number of its `products`,
    and the names of its `adducts`.
    """
    products_by_mz = {
        mz: set(graph.mz[graph.successors(node)].tolist())
        for node, mz in enumerate(graph.mz.tolist())
    }
    reversed_graph = Graph(graph.mz, graph.adjacency.T.tocsr())
    rows = []
    for node, (mz, products) in enumerate(products_by_mz.items()):
        if len(products) < _MIN_PRODUCTS:
            continue
        adducts = [
            name for name, shift in ADDUCT_SHIFT.items() if _has_adduct(mz, shift, products_by_mz)
        ]
        precursor_mzs = graph.mz[reversed_graph.successors(node)].tolist()
        if adducts and not _is_fragment(mz, precursor_mzs, products_by_mz):
            rows.append((mz, len(products), " ".join(adducts)))
    return pd.DataFrame(rows, columns=["molecular_ion_mz", "products", "adducts"])


def _has_adduct(mz: int, shift: int, products_by_mz: _ProductsByMz) -> bool:
    adduct_products = products_by_mz.get(mz + shift)
    if not adduct_products:
        return False
    products = products_by_mz[mz]
    in_common = sum(
        product in products or product - shift in products for product in adduct_products
    )
    return in_common >= _MIN_ADDUCT_SHARE * len(adduct_products)


def _is_fragment(mz: int, precursor_mzs: Iterable[int], products_by_mz: _ProductsByMz) -> bool:
    products = products_by_mz[mz]
    for precursor_mz in precursor_mzs:
        if precursor_mz - mz in ADDUCT_SHIFT.values():
            continue  # the ion's own adduct
        in_common = len(products & products_by_mz[precursor_mz])
        if in_common >= _MIN_FRAGMENT_SHARE * len(products):
            return True
    return False
