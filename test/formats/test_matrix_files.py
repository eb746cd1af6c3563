"""TSPLIB, CSV and .npy matrices."""

import csv

import numpy as np
import pytest
from scenes import refused

from achci_planner import load_instance, solve

MATRIX = [[0, 1.5, np.inf], [3, 0, 4], [5, 6.25, 0]]
CLEAN = "0,1.5,inf\n3,0,4\n5,6.25,0\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "  "),
        "Costs in metres\n# a comment\na,b,c\n" + CLEAN,
        "0,1,2\n" + CLEAN,
        ",1.5,inf\n3,-,4\n5,6.25,\n",
        ",a,b,c\na,0,1.5,inf\nb,3,0,4\nc,5,6.25,0",
        "from,a,b,c\na,0,1.5,inf\nb,3,0,4\nc,5,6.25,0",
        ",0,1,2\n0,0,1.5,inf\n1,3,0,4\n2,5,6.25,0",
    ],
    ids=range(10),
)
def test_the_same_matrix(write, text, encoding):
    assert load_instance(write("a.csv", text, encoding)).costs.tolist() == MATRIX


def test_npy(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(MATRIX, dtype=">f4"))
    assert load_instance(tmp_path / "a.npy").costs.tolist() == MATRIX
    np.save(tmp_path / "b.npy", np.array([[print]], dtype=object))
    with refused("INVALID_FILE", "b.npy"):
        load_instance(tmp_path / "b.npy")


def tsplib(kind, body, layout="FUNCTION", size=4):
    return f"NAME: a\nTYPE : TSP\nDIMENSION:{size}\nEDGE_WEIGHT_TYPE: {kind}\nEDGE_WEIGHT_FORMAT: {layout}\n{body}\nEOF\n"  # noqa: E501


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "9 1 2 3\n1 9 4 5 2\n4 9 6 3 5 6 9"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_explicit_layouts(write, layout, numbers):
    path = write("a.txt", tsplib("EXPLICIT", f"EDGE_WEIGHT_SECTION\n{numbers}", layout), "utf-16")
    expected = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert load_instance(path).costs.tolist() == expected


@pytest.mark.parametrize(
    ("kind", "cost"), [("EUC_2D", 32), ("CEIL_2D", 33), ("MAN_2D", 42), ("MAX_2D", 30), ("ATT", 11)]
)
def test_metrics(write, kind, cost):
    path = write("a.tsp", tsplib(kind, "NODE_COORD_SECTION\n2 1.2e1 30\n1 0 0", size=2))
    assert load_instance(path).costs.tolist() == [[0, cost], [cost, 0]]


def test_every_published_weight_type_gives_its_optimum(data):
    with open(data / "tsplib" / "optima.csv") as file:
        optima = dict(csv.reader(file))
    for name in (
        "burma14",
        "ulysses22",
        "gr17",
        "bays29",
        "att48",
        "berlin52",
        "brazil58",
        "si175",
    ):
        costs = load_instance(data / "tsplib" / f"{name}.tsp").costs
        assert solve(costs, effort=5).cost == float(optima[name]), name


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "0,1\n1,0,2", "line 2: .*square"),
        ("a.csv", "0,1,2\n1,0,2", "2 rows of 3"),
        ("a.csv", "0,1,2\n1,0,x\n1,1,0", "line 2: column 2 is 'x'"),
        ("a.csv", "", "no row"),
        ("a.csv", ",A,B,C\nA,0,1,9\nC,1,9,0\nB,9,0,1", "another order"),
        ("a.tsp", tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 0"), "holds 3 numbers"),
        ("a.tsp", tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 x1"), "line 7: 'x1'"),
        ("a.tsp", tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n1 0 0", size=2), "each once"),
        ("a.tsp", tsplib("EUC_2D", "FIXED_EDGES_SECTION\n1 2"), "not supported"),
        ("a.tsp", tsplib("XRAY1", ""), "EDGE_WEIGHT_TYPE"),
        ("a.tsp", tsplib("EUC_2D", "").replace("TSP", "HCP"), "TSP or ATSP"),
    ],
    ids=range(11),
)
def test_a_bad_file_names_the_cause(write, name, text, cause):
    with refused("INVALID_FILE", f"{name}.*{cause}"):
        load_instance(write(name, text))
