"""benchmarks/paper.py as a user runs it, on generated files."""

import csv
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from PIL import Image
from scenes import ROOT
from study import command, methods, peers, plots, report, warehouse
from study.scores import scores_of, table_2_checks
from study.settings import SKIPPABLE, WAREHOUSE, Settings

needs_tqdm = pytest.mark.skipif(not find_spec("tqdm"), reason="the progress bar needs tqdm")
COLUMNS = (
    "instance,separators,deviation_factor,"
    "achci,nearest_neighbor,nearest_insertion,ga_mean,aco_mean\n"
)


def write_instance(folder, name, points, kind="EUC_2D"):
    rows = "".join(f"{number} {x} {y}\n" for number, (x, y) in enumerate(points, 1))
    header = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n"
    (folder / "tsplib" / f"{name}.tsp").write_text(f"{header}{rows}EOF\n")


@pytest.fixture
def folder(tmp_path):
    """One instance that counts, a line whose L1 tour costs 100, and a ring of floor, 12 round."""
    (tmp_path / "tsplib").mkdir()
    write_instance(tmp_path, "line", [(x, 0) for x in range(51)])
    write_instance(tmp_path, "small", [(x, 0) for x in range(50)])
    write_instance(tmp_path, "globe", [(x, 0) for x in range(60)], "GEO")
    (tmp_path / "mapf").mkdir()
    warehouse.map_file(tmp_path).write_text(
        "type octile\nheight 3\nwidth 5\nmap\n.....\n.TTT.\n.....\n"
    )
    rows = [f"0\t{WAREHOUSE}.map\t5\t3\t{ends}\t6\n" for ends in ("0\t0\t4\t2", "4\t0\t0\t2")]
    warehouse.scenario_file(tmp_path, "ring").write_text("version 1\n" + "".join(rows))
    return tmp_path


@pytest.fixture
def study(folder, monkeypatch):
    """Runs the parts that need no extra package, and leaves the pictures out."""
    monkeypatch.setattr(plots, "draw_all", lambda *_: None)
    fixed = ["--data", str(folder), "--out", str(folder / "out"), "--skip", *SKIPPABLE]
    return lambda *flags: command.main([*fixed, "--ablation-instances", "0", *flags])


def results(folder):
    (path,) = folder.glob("out/*/results.csv")
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@needs_tqdm
def test_the_script_writes_tables_and_pictures(folder):
    flags = "--subset line --seconds 0.1 --long-seconds 0.3 --scenarios ring"
    flags += " --skip Christofides LKH MTZ t-SNE UMAP"
    script = [sys.executable, ROOT / "benchmarks" / "paper.py", *flags.split()]
    done = subprocess.run(
        [*script, "--data", folder, "--out", folder / "out"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "100%" in done.stderr
    assert "1 instances, 4 cases" in done.stdout
    for kind in ("grid", "Euclidean"):
        assert f"| ring | 4 | {kind} | 12.00 |{' 12.00 (1.000) |' * 3}" in done.stdout
    line = [r for r in results(folder) if (r["part"], r["separators"]) == ("tsplib", "0")]
    costs = {row["method"]: row["cost"] for row in line}
    searches = {"GA", "GA, long run", "ACO", "ACO, one colony", "ACO, two colonies"}
    assert set(costs) == {"ACHCI", "ACHCI with improvement", "NN", "NI", *searches}
    budgets = {row["method"]: float(row["seconds"]) for row in line}
    assert (budgets["GA"], budgets["GA, long run"]) == (0.1, 0.3)
    assert float(costs["ACHCI"]) == float(costs["NI"]) == 100
    pictures = {path.stem: path for path in folder.glob("out/*/*.png")}
    assert {"ratios", "times", "warehouse-ring"} <= set(pictures)
    for path in pictures.values():
        with Image.open(path) as picture:
            assert len(picture.getcolors()) > 10


def test_the_drawn_path_keeps_the_order_given(folder):
    planner, points = warehouse.load_site(folder, "ring")
    corners = np.array(sorted(map(tuple, points)))
    for order, length in [([0, 1, 3, 2], 12), ([0, 3, 1, 2], 20)]:
        path = warehouse.driven_path(planner, corners[order])
        assert np.linalg.norm(np.diff(path, axis=0), axis=1).sum() == pytest.approx(length)


@needs_tqdm
def test_an_interrupted_run_goes_on_where_it_stopped(study, folder, monkeypatch):
    calls, run = [], methods.run

    def counted(method, *rest):
        calls.append(method)
        if len(calls) == 6:
            raise KeyboardInterrupt
        return run(method, *rest)

    monkeypatch.setattr(methods, "run", counted)
    assert study() == 130
    assert study() == 0
    assert len(calls) == 17
    assert len(results(folder)) == 16
    next(folder.glob("out/*/tasks/*.json")).write_text("[{")
    assert study() == 0
    assert len(calls) == 18


@needs_tqdm
def test_other_data_or_settings_reuse_no_result(study, folder):
    assert study() == study("--seconds", "2") == 0
    write_instance(folder, "line", [(2 * x, 0) for x in range(51)])
    assert study() == 0
    assert len(list(folder.glob("out/*/results.csv"))) == 3


@needs_tqdm
@pytest.mark.parametrize(
    ("figures", "status"),
    [("1.00,100,100", 0), ("1.01,100,100", 1), ("1.00,99,100", 1), ("1.00,100,99", 1)],
)
def test_the_exit_status_says_whether_table_2_is_matched(study, folder, figures, status):
    (folder / "paper_table2.csv").write_text(f"{COLUMNS}line,0,{figures},,,\n")
    assert study() == status


def test_bad_input_is_named(study, folder, capsys, monkeypatch):
    def error(*flags):
        assert study(*flags) == 2
        return capsys.readouterr().err

    assert "named small" in error("--instances", "small")
    assert "named nowhere" in error("--subset", "nowhere")
    assert "no EUC_2D instance" in error("--data", str(folder / "mapf"))
    assert "even-1.scen" in error("--skip", *SKIPPABLE[:-1])
    monkeypatch.setitem(peers.NEEDS, "MTZ", ("scipy.optimize", "no_such_name", "scipy>=1.9"))
    assert "MTZ needs scipy>=1.9" in error("--skip", *set(SKIPPABLE) - {"MTZ"})
    for row in ("line,0,1.00,many,100,,,", "line,0,1.00,0,100,,,", "line,0,1.00,nan,100,,,"):
        (folder / "paper_table2.csv").write_text(COLUMNS + row)
        assert "paper_table2.csv must hold" in error()
    path = folder / "tsplib" / "line.tsp"
    path.write_text(path.read_text()[:-30])
    assert "line.tsp" in error()
    assert not (folder / "out").exists()


@pytest.mark.parametrize("flags", ["--seconds nan", "--seconds 0", "--runs 1.5", "--skip NN"])
def test_bad_flags_are_refused(study, capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        study(*flags.split())
    assert f"argument {flags.split()[0]}" in capsys.readouterr().err


def record(instance, method, cost):
    case = {"part": "tsplib", "instance": instance, "separators": 4, "points": 60, "deviation": 1.2}
    return case | {"method": method, "cost": cost, "seconds": 1.0}


def test_the_report_counts_wins_and_averages_runs():
    costs = {"a": (100, 125, 100 + 1e-11), "b": (200, 160, 400)}
    records = [
        record(name, method, cost)
        for name, row in costs.items()
        for method, cost in zip(("ACHCI", "NN", "NI"), row, strict=True)
    ]
    records += [record("a", "GA", cost) for cost in (300, 500, None)] + [record("b", "GA", None)]
    text = report.summary(records, Settings(), {})
    assert "| NN | 1 of 2 (50%) | 1.025 | -2.5% |" in text
    assert "| NI | 1 of 2 (50%) | 1.500 | 25.0% |" in text
    assert "| GA | 1 of 1 (100%) | 4.000 | 75.0% |" in text
    assert "| GA | 4 | 2 |" in text


def test_long_and_early_runs_are_held_against_their_columns_of_table_2():
    costs = {"ACHCI": 100, "ACHCI with improvement": 80, "NN": 110, "NI": 105}
    costs |= {"ACO, one colony": 150, "ACO, two colonies": 100}
    records = [record("a", method, cost) for method, cost in costs.items()]
    records.append(record("a", "GA, long run", 120) | {"iterations": 7, "trace": [(9.0, 120)]})
    row = {"deviation factor": 1.2, "ACHCI": 100, "NN": 110, "GA": 240, "ACO": 125}
    text = report.summary(records, Settings(), {("a", 4): row})
    assert "| ACO, one colony | 1 | 1.2000 |" in text
    assert "| ACO, two colonies | 1 | 0.8000 |" in text
    assert "| a | 4 | 7 | 9.0 | 0.500 | 1.200 | 1.500 |" in text


def test_the_mean_is_checked_only_over_the_whole_table():
    scores = scores_of([record("a", "ACHCI", 104), record("a", "NN", 100)], "tsplib")
    row = {"deviation factor": 1.2, "ACHCI": 100, "NN": 100}
    assert all(check.passed for check in table_2_checks(scores, {("a", 4): row, ("b", 4): row}))
    assert not table_2_checks(scores, {("a", 4): row})[-1].passed
