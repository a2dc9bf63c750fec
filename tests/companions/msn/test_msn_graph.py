"""The graph of a 2D spectrum: its partition, its trees and paths, and its simulation."""

from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.companions.msn.evaluation import SETTINGS, draw_mixture, evaluate, precision_recall
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.modifications import chosen_shifts
from pepcharge.companions.msn.molecular_ions import propose_molecular_ions
from pepcharge.companions.msn.partition import adopt_products, members, pagerank, partition
from pepcharge.companions.msn.path_ranking import ranked_paths, residue_losses
from pepcharge.companions.msn.simulation import NOISE, simulate_mixture
from pepcharge.companions.msn.trees import fragmentation_tree

TWO_IONS = st.sets(st.integers(50, 65), min_size=2, max_size=2)
EDGES = st.lists(TWO_IONS.map(lambda ions: (max(ions), min(ions))), min_size=1, max_size=40)


def graph_of(edges):
    return Graph.from_signals(np.array(edges))


@given(EDGES)
def test_pagerank_is_the_limit_of_the_random_walk(edges):
    graph = graph_of(edges)
    molecular_ion, _ = edges[0]
    restart = (graph.mz == molecular_ion).astype(float)
    walk = np.array(
        [row / row.sum() if row.any() else restart for row in graph.adjacency.toarray()]
    )
    scores = restart
    for _ in range(200):
        scores = 0.15 * restart + 0.85 * scores @ walk
    np.testing.assert_allclose(pagerank(graph, [molecular_ion])[0], scores, atol=1e-9)


def test_the_two_thresholds():
    scores = np.array([[0.5, 0.3, 0.2, 0.2, 0.1], [0.0, 0.6, 0.25, 0.0, 0.0]])
    is_member = members(scores, high=np.array([0.3, 0.5]), low=np.array([0.1, 0.1]))
    assert is_member.astype(int).tolist() == [[1, 1, 0, 1, 0], [0, 1, 1, 0, 0]]


def test_adoption_takes_products_of_owned_ions_only():
    graph = graph_of([(900, 700), (800, 700), (900, 600), (700, 200), (600, 100)])
    scores = pagerank(graph, [900, 800])
    is_member = (scores > 0) & (graph.mz >= 600)
    assert graph.mz[adopt_products(graph, scores, is_member)[0]].tolist() == [900, 700, 600, 100]


def test_a_lone_molecular_ion_keeps_all_that_it_reaches():
    graph = graph_of([(500, 400), (400, 300), (450, 350)])
    assert graph.mz[partition(pagerank(graph, [500]), 95, 90)[0]].tolist() == [500, 400, 300]


def test_layers_follow_the_longest_path_and_only_two_steps_remove_an_edge():
    chain = [(500, 400), (400, 300), (300, 200)]
    tree = fragmentation_tree(graph_of([*chain, (500, 200), (600, 300)]), 500)
    assert dict(zip(tree.graph.mz, tree.layer, strict=True)) == {500: 0, 400: 1, 300: 2, 200: 3}
    assert tree.edge_table()["reduced"].all()
    edges = fragmentation_tree(graph_of([*chain, (500, 300)]), 500).edge_table()
    redundant = edges.loc[~edges["reduced"], ["precursor_mz", "product_mz"]]
    assert redundant.to_numpy().tolist() == [[500, 300]]


def test_paths_rank_by_residue_losses_and_avoid_runs_of_small_ones():
    b_series = pairwise([556, 425, 278, 221, 136])
    y_series = pairwise([556, 336, 205])
    after_two_small_losses = pairwise([556, 538, 521, 408, 351, 294, 237, 180])
    tree = fragmentation_tree(graph_of([*b_series, *after_two_small_losses, *y_series]), 556)
    paths = ranked_paths(tree, residue_losses(chosen_shifts()), 5)
    assert paths["path_mz"].tolist() == ["556>425>278>221>136", "556>336>205"]


def test_of_two_equal_paths_the_better_linked_leads():
    edges = [(556, 425), (425, 278), (556, 393), (393, 336), (556, 336)]
    paths = ranked_paths(fragmentation_tree(graph_of(edges), 556), residue_losses(()), 1)
    assert paths["path_mz"].tolist() == ["556>393>336"]


def test_molecular_ions_are_proposed_and_their_fragments_are_not():
    mixture = draw_mixture(SETTINGS["A"], np.random.default_rng(3))
    proposed = set(propose_molecular_ions(graph_of(mixture.signals))["molecular_ion_mz"])
    assert set(mixture.molecular_ions) <= proposed
    assert len(proposed) <= 6


def test_a_simulated_peptide_reaches_exactly_its_own_ions():
    mixture = simulate_mixture(["DRVYIHPF"], NOISE["none"], np.random.default_rng(1))
    assert mixture.molecular_ions == [1046]
    tree = fragmentation_tree(graph_of(mixture.signals), 1046)
    assert sorted(tree.graph.mz) == mixture.true_ions[0].tolist()


def test_precision_and_recall_are_means_over_peptides():
    assigned = np.array([[1, 1, 0, 0], [0, 0, 1, 0]], dtype=bool)
    truth = np.array([[1, 0, 0, 0], [0, 1, 1, 1]], dtype=bool)
    np.testing.assert_allclose(precision_recall(assigned, truth), [0.75, 2 / 3])


def test_the_partition_beats_reachability_on_fresh_mixtures():
    table = evaluate(samples=4, seed=11)["thresholds"].set_index(["method", "setting"])
    assert (table.loc["naive", "recall"] == 1).all()
    assert (table.loc["published", "precision"] > table.loc["naive", "precision"] + 0.3).all()
    assert (table.loc["adopt"].loc[["A", "C"], ["precision", "recall"]] > 0.84).all(axis=None)
