"""The editor's server, without a browser."""

import asyncio
import json
import socket
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np
import pytest
from scenes import EXAMPLE, save_map

from achci_planner import (
    Area,
    GridMap,
    Limits,
    Mission,
    Shipment,
    Waypoint,
    Zone,
    load_mission,
    save_mission,
)
from achci_planner.editor.access import Access
from achci_planner.editor.losses import losses
from achci_planner.editor.mission_file import MissionFile
from achci_planner.editor.wire import mission_from_page, to_page

pytest.importorskip("tornado", reason="Tornado is not installed")

from tornado.websocket import websocket_connect

from achci_planner.editor.server import MOST_BYTES
from achci_planner.editor.session import MOST_PAGES

TWO = to_page(Mission([(1.5, 1.5), (6.0, 3.3)]))
UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
UPGRADE["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="


def status_of(editor, path, **headers):
    connection = HTTPConnection(urlsplit(editor.address).netloc, timeout=60)
    connection.request("GET", path, headers=headers)
    status = connection.getresponse().status
    connection.close()
    return status


def connect(editor):
    return websocket_connect(editor.address.replace("http", "ws", 1).replace("/?", "/socket?"))


def answers(editor, *requests):
    """In the order of the requests, which are all sent at once. None if the server hangs up."""

    async def talk():
        connection, got = await connect(editor), {}
        for number, each in enumerate(requests):
            connection.write_message(
                each if isinstance(each, str) else json.dumps(each | {"id": number})
            )
        while len(got) < len(requests):
            if (text := await connection.read_message()) is None:
                return None
            if "id" in (message := json.loads(text)):
                got[message["id"]] = message
        connection.close()
        return [got[number] for number in sorted(got)]

    return asyncio.run(asyncio.wait_for(talk(), 120))


def test_token_host_and_origin(edit, write):
    write("secret.js", "")
    editor = edit()
    parts = urlsplit(editor.address)
    assert parts.hostname == "127.0.0.1" and len(parts.query) > 32
    for path, headers, good in [
        ("/", {}, 200),
        ("/tiles/0/0/0", {}, 200),
        ("/socket", UPGRADE, 101),
    ]:
        right = f"{path}?{parts.query}"
        assert status_of(editor, right, **headers) == good
        assert status_of(editor, right, Origin=f"http://{parts.netloc}", **headers) == good
        assert status_of(editor, right, Host="localhost:9", **headers) == good
        for wrong in (path, f"{path}?token=", right[:-1], f"{path}?token=%C3%A9"):
            assert status_of(editor, wrong, **headers) == 403
        for origin in ("http://site.example", "http://127.0.0.1:9", "null"):
            assert status_of(editor, right, Origin=origin, **headers) == 403
        assert status_of(editor, right, Host="site.example", **headers) == 403
    for path in ("/secret.js", "/page/secret.js", "/page/../server.py", "/page/..%2Fserver.py"):
        assert status_of(editor, f"{path}?{parts.query}") == 404
    for path in ("/tiles/0/9/9?", "/tiles/0/0/0?trial=[&", '/tiles/0/0/0?trial={"threads":9}&'):
        assert status_of(editor, path + parts.query) == 400
    assert status_of(editor, "/open?ticket=guess") == 403
    assert urlsplit(edit().address).query != parts.query


def test_the_hosts_of_a_page_that_is_open_to_the_network():
    local, wide = Access("127.0.0.1"), Access("0.0.0.0")
    for host in ("192.0.2.7:8642", "[2001:db8::7]:8642", f"{socket.gethostname()}.local"):
        assert local.objection({"Host": host}) and not wide.objection({"Host": host})
    assert all(wide.objection({"Host": host}) for host in ("site.example", "", "["))


def test_the_browser_gets_an_address_that_works_once(tmp_path, write, monkeypatch):
    browser = write("browser", '#!/bin/sh\necho "$1"\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(browser))
    with subprocess.Popen(
        ["achci", "edit"], cwd=tmp_path, stdout=subprocess.PIPE, text=True
    ) as editor:
        try:
            editor.address, given = (editor.stdout.readline().strip() for _ in range(2))
            assert editor.address.split("=")[1] not in given
            path = given[given.index("/open") :]
            assert [status_of(editor, path), status_of(editor, path)] == [302, 403]
        finally:
            editor.terminate()


def test_bad_requests_are_refused_and_write_nothing(edit, tmp_path):
    editor = edit("--max-waypoints", 2)
    missions = [None, [], {}, TWO | {"path": "x"}, TWO | {"end": 3}, TWO | {"waypoints": [7]}]
    missions += [TWO | {"waypoints": [{"x": "1", "y": 2}]}, TWO | {"zones": [{"polygon": [1]}]}]
    missions += [TWO | {"waypoints": TWO["waypoints"] * 2}, TWO | {"precedences": [[0, 5]]}]
    others = [{}, {"kind": []}, {"kind": "pause"}, {"kind": "run", "mission": TWO, "laps": 1}]
    for answer in answers(editor, *others, *({"kind": "save", "mission": m} for m in missions)):
        assert "log" not in answer["error"]
    assert list(tmp_path.iterdir()) == []
    for text in ("", "[]", '{"id": {}}', "[" * 100_000, f'{{"id": 0, "": "{" " * MOST_BYTES}"}}'):
        assert answers(editor, text) is None
    (answer,) = answers(editor, {"kind": "plan", "mission": TWO})
    assert answer["result"]["order"] == [0, 1]


def test_bad_lanes_are_refused_and_write_nothing(edit, tmp_path):
    editor = edit("--graph", "new.geojson", "--max-graph-size", 9)
    nodes = [{"id": 0, "x": 1.5, "y": 1.5}, {"id": 1, "x": 1.5, "y": 3}]
    good = {"kind": "graph", "nodes": nodes, "edges": [{"start": 0, "end": 1}]}
    good["rest"] = {"frame_id": "", "properties": "null"}
    for change in [
        {"nodes": 7},
        {"nodes": [7]},
        {"nodes": [["a", "b"]]},
        {"nodes": nodes[:1]},
        {"nodes": nodes * 5},
        {"nodes": [nodes[0] | {"path": "x"}]},
        {"edges": []},
        {"edges": [{"start": 0, "end": 1, "closed": True}]},
        {"edges": [{"start": 0, "end": 1, "speed_limit": -1}]},
        {"edges": [{"start": 0, "end": 1, "properties": "{"}]},
        {"rest": 7},
    ]:
        assert "log" not in answers(editor, good | change, {"kind": "save graph"})[1]["error"]
    assert list(tmp_path.iterdir()) == []
    assert answers(editor, good, {"kind": "save graph"})[1]["result"]["version"]
    assert [each.name for each in tmp_path.iterdir()] == ["new.geojson"]


def test_only_so_many_pages(edit):
    async def last_hears(editor):
        connections = [await connect(editor) for _ in range(MOST_PAGES + 1)]
        return [await each.read_message() is not None for each in connections[-2:]]

    assert asyncio.run(last_hears(edit())) == [True, False]


def test_a_newer_plan_cancels_an_older(edit, tmp_path):
    editor = edit("--effort", 1000, site=[save_map(tmp_path, GridMap(np.zeros((200, 200)), 0.1))])
    many = to_page(Mission(np.random.default_rng(0).uniform(1, 19, (1500, 2))))
    old, new = answers(editor, {"kind": "plan", "mission": many}, {"kind": "plan", "mission": TWO})
    assert "cancelled" in old["error"] and new["result"]["order"] == [0, 1]


def test_what_cannot_start_says_why(achci, edit, write):
    site, taken = EXAMPLE / "warehouse.yaml", urlsplit(edit().address).port
    assert "cannot listen" in achci("edit", site, "--port", taken, status=2)
    assert "65535" in achci("edit", site, "--port", 70000, status=2)
    assert "bad.yaml" in achci("edit", site, write("bad.yaml", "waypoints: ["), status=2)
    assert "regular file" in achci("edit", site, EXAMPLE, status=2)


def test_only_the_editor_needs_tornado():
    code = "import sys; sys.modules['tornado'] = None; from achci_planner.cli.main import main; "
    code += "print(main(['plan', 'warehouse.yaml', 'waypoints.yaml']), main(['edit']))"
    done = subprocess.run([sys.executable, "-c", code], cwd=EXAMPLE, capture_output=True, text=True)
    assert done.stdout.endswith("0 2\n") and "install python3-tornado" in done.stderr


def test_a_mission_comes_back_from_the_page_and_is_saved_without_a_question(tmp_path):
    mission = Mission(
        [Waypoint(1, 2, 3, name="# a", wait=1, task="t", load=2, group="g"), (4, 5), (6, 7)],
        start=(0, 1, 2),
        precedences=[(1, 2)],
        shipments=[Shipment(1, 2, 0.5), Shipment(None, 1)],
        max_trip_cost=9,
        chargers=[Waypoint(8, 9, name="c")],
        zones=[Zone([(0, 0), (1, 0), (0, 1)], True, 1.0, 2.0, "z")],
        frame_id="map",
        areas=[Area([(0, 0), (1, 0), (0, 1)], width=1), Area(width=2, swaths=[[(0, 0), (1, 1)]])],
    )
    assert mission_from_page(json.loads(json.dumps(to_page(mission))), Limits()) == mission
    for name in ("mission.yaml", "mission.json"):
        save_mission(mission, tmp_path / name)
        assert losses((tmp_path / name).read_bytes()) == []


@pytest.mark.parametrize(
    ("text", "lost"),
    [
        ("waypoints: [{x: 1, y: 2, name: 'a # b'}]", ""),
        ("waypoints: [{x: 1, y: 2, name: 'a # b'}]  # c", "comments"),
        ("waypoints: [{x: 1, y: 2}]\nsite: north", "'site'"),
        ("waypoints: [{x: 1, y: 2}]\nchargers: [{x: 1, y: 2, volts: 24}]", "'volts'"),
        ("areas: [{width: 1}]", ""),
        ("waypoints: [{x: 1, y: 2}]\nstart: robot", ""),
        ("waypoints: [{x: 1, y: 2}]\nstart: dock", "references to nodes"),
        ("waypoints: [[1, 2]]", "layout"),
        ("waypoints: {waypoint0: {pose: [1, 2, 0], orientation: [1, 0, 0, 0]}}", "layout"),
        ("- {x: 1, y: 2}", "layout"),
        ("x,y\n1,2", "layout"),
    ],
)
def test_losses(text, lost):
    assert [lost in each for each in losses(text.encode())] == [True] * bool(lost)


def test_consent_holds_only_for_what_was_asked_about(write):
    path = write("mission.yaml", "# one\nwaypoints: [{x: 1, y: 2}]")
    file, mission = MissionFile(path, Limits()), Mission([(3, 4)])
    version = file.for_page()["version"]
    question = file.save(mission, version)["question"]
    path.write_text(text := "no mission: [")
    again = file.save(mission, version, question)
    assert "all of it would be lost" in again["concerns"][0] and path.read_text() == text
    file.save(mission, version, again["question"])
    assert load_mission(path) == mission
