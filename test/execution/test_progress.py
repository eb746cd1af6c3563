"""The progress file: whole or refused."""

import json
import os

import numpy as np
import pytest
from scenes import box

from achci_planner import Mission, Waypoint
from achci_planner.execution.endings import TourCode, TourError
from achci_planner.execution.itinerary import Itinerary
from achci_planner.execution.progress import ProgressFile
from achci_planner.execution.world import Server
from achci_planner.grid.zones import checked_zones


@pytest.fixture
def tour():
    stops = (
        Waypoint(1.0, 2.5, name='a "\n\udc80', wait=2.0, load=1.0, group="1", task="$(x)"),
        Waypoint(0.1, 2.0, 3.0),
    )
    zones = checked_zones([box(0, 0, 1, 1, one_way=0.3, name="z")])
    job = Mission(stops, precedences=((0, 1),), zones=zones, max_trip_cost=9.0, chargers=stops[1:])
    tour = Itinerary.begin(job, laps=0)
    tour.home, tour.order = Waypoint(0.0, 0.0, 1.0), [1]
    tour.visited(0)
    return tour


@pytest.fixture
def file(tmp_path, tour):
    file = ProgressFile(tmp_path / "new" / "tour.json")
    assert file.load() is None
    file.save(tour)
    return file


def test_it_holds_the_whole_tour(file, tour):
    assert file.load() == tour
    assert file.keep_if_damaged() is None


def test_damage_is_refused_and_kept(file, tour):
    whole, rng = file.path.read_bytes(), np.random.default_rng(0)
    samples = [b"", b"[]", b"null", b"[" * 10**5, b'{"version": 1}']
    for at in rng.integers(len(whole), size=200):
        samples += [whole[:at], whole[:at] + rng.choice([b"7", b'"', b"\xff"]) + whole[at + 1 :]]
    refusals = 0
    for sample in samples:
        file.path.write_bytes(sample)
        try:
            assert file.load() == tour  # as when a 7 replaces a 7
        except TourError as error:
            assert (error.code, file.path.read_bytes()) == (TourCode.BAD_PROGRESS_FILE, sample)
            refusals += 1
    assert refusals > 390
    file.path.write_bytes(whole[:-1])
    assert file.keep_if_damaged().read_bytes() == whole[:-1]
    assert file.load() is None


def test_a_later_version_is_refused(file):
    file.path.write_text(json.dumps(json.loads(file.path.read_text()) | {"version": 3}))
    with pytest.raises(TourError, match="not of version 1"):
        file.load()


def test_a_save_that_fails_leaves_the_last_one(file, tour, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = file.load()
    tour.visited(1)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(TourError, match="No space left"):
        file.save(tour)
    assert (file.load(), os.listdir(file.path.parent)) == (before, ["tour.json"])


def test_the_ids_of_goals_outlast_the_process_and_damage_to_them_does_no_harm(file):
    goals = [(Server.FOLLOW_PATH, "ab" * 16), (Server.TASK, "01" * 16)]
    file.save_goals(goals)
    assert ProgressFile(file.path).load_goals() == goals
    for damaged in ("", "[[1]]", '[["follow_path", "xyz"]]', '[["backup", 7]]', "7"):
        file.path.with_name("tour.json.goals").write_text(damaged)
        assert file.load_goals() == []
