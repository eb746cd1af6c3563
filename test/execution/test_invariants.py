"""What holds of a running tour at all times, under random events."""

import logging
from collections import Counter

import pytest
from random_tours import EVENTS, Violation, simulate

from achci_planner.execution.energy import Energy
from achci_planner.execution.goals import Goals
from achci_planner.execution.serving import Serving

BATCH = 25


@pytest.fixture(autouse=True)
def quiet(caplog):
    caplog.set_level(logging.ERROR)


@pytest.mark.parametrize("first", range(0, 200, BATCH))
def test_no_invariant_is_violated_and_every_tour_ends(first):
    seen = sum(map(simulate, range(first, first + BATCH)), Counter())
    assert all(
        seen[each] for each in (*EVENTS, "kill", "late or lost", "passed", "swept", "DONE")
    ), seen


def test_an_operators_brief_goal_just_after_ours_has_failed_is_noticed():
    assert simulate(4313)["operator"]


def trust_a_cancel(patch):
    def cancel_and_forget(goals):
        cancel_all(goals)
        goals.live.clear()

    cancel_all = Goals.cancel_all
    patch.setattr(Goals, "cancel_all", cancel_and_forget)


def forget_the_earlier_process(patch):
    begin = Goals.__init__
    patch.setattr(Goals, "__init__", lambda *arguments: begin(*arguments[:-1]))


def trust_the_arrival(patch):
    patch.setattr(Serving, "is_at_stop", lambda serving: bool(serving._agenda.reached))


def look_at_the_battery_only_before_a_leg(patch):
    patch.setattr(Energy, "is_low", lambda *_: False)


@pytest.mark.parametrize(
    ("fault", "invariant"),
    [
        (trust_a_cancel, "1"),
        (forget_the_earlier_process, "[13]"),
        (trust_the_arrival, "2"),
        (look_at_the_battery_only_before_a_leg, "5"),
    ],
)
def test_the_simulation_finds_a_fault_that_is_put_back(monkeypatch, fault, invariant):
    fault(monkeypatch)
    with pytest.raises(Violation, match=f"^{invariant}:"):
        for seed in range(200):
            simulate(seed)
