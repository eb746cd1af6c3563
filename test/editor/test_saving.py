"""The page in Chromium loses no work, neither its own nor the file's."""

import signal
import socket

import pytest

from achci_planner import Mission, load_mission, save_mission

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

STOPS = [(1.5, 1.5), (6.0, 3.3), (14.0, 8.3), (18.0, 2.0)]


def test_comments_and_unknown_keys_go_only_by_consent(edit, visit, write):
    text = "# by hand\nwaypoints:\n- {x: 1.5, y: 1.5, colour: red}\n"
    path = write("mission.yaml", text)
    page = visit(edit().address)
    page.click(STOPS[1])
    page.press("Control+s")
    expect(page["dialog[open]"]).to_contain_text("its comments")
    expect(page["dialog[open]"]).to_contain_text("'colour'")
    page.press("Enter")
    page.button("Save")
    with page.tab.expect_download() as download:
        page.button("Download a copy")
    download.value.save_as(copy := path.with_name("copy.yaml"))
    assert path.read_text() == text and len(load_mission(copy).waypoints) == 2
    page.button("Save")
    page.button("Overwrite")
    expect(page["#file-state"]).to_have_text("Saved")
    assert load_mission(path) == load_mission(copy)


def test_a_table_is_left_as_it_is(edit, visit, write):
    path = write("stops.csv", text := "name,x,y\ndock,1.5,1.5\n")
    page = visit(edit(path).address)
    page.click(STOPS[1])
    page.button("Save")
    page.button("Create")
    expect(page["#file-name"]).to_have_text("stops.mission.yaml")
    page.click(STOPS[2])
    page.save()
    assert load_mission(path.with_name("stops.mission.yaml")).names == ["dock", "", ""]
    assert path.read_text() == text


def test_a_change_on_disk(edit, visit, tmp_path):
    save_mission(Mission(STOPS[:1]), path := tmp_path / "mission.yaml")
    page = visit(edit().address)
    save_mission(Mission(STOPS[:2]), path)
    expect(page["#visited"]).to_have_text("2")

    page.click(STOPS[2])
    save_mission(Mission(STOPS), path)
    expect(page["#notices"]).to_contain_text("you have unsaved changes")
    expect(page["#visited"]).to_have_text("3")
    page.button("Save")
    expect(page["dialog[open]"]).to_contain_text("changed on disk")
    page.button("Cancel")
    page.button("Load the file")
    expect(page["#visited"]).to_have_text("4")
    page.press("Control+z")
    expect(page["#visited"]).to_have_text("3")

    path.write_text("waypoints: [")
    expect(page["#notices"]).to_contain_text("mission.yaml, line")
    path.unlink()
    expect(page["#notices"]).to_contain_text("is gone")
    page.save()
    assert len(load_mission(path).waypoints) == 3


def test_work_outlasts_a_reload_a_silence_and_a_restart(edit, visit, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:  # another test could take the usual port
        port = free.getsockname()[1]
    editor = edit("--port", port)
    page = visit(editor.address)
    page.click(*STOPS[:2])
    page.open(editor.address)
    expect(page["#visited"]).to_have_text("2")
    expect(page["#file-state"]).to_have_text("Unsaved changes")

    editor.send_signal(signal.SIGSTOP)
    try:
        expect(page["#alert"]).to_contain_text("does not answer")
        page.mouse.click(*page.at(STOPS[2]))
    finally:
        editor.send_signal(signal.SIGCONT)
    expect(page["#visited"]).to_have_text("3")

    editor.end()
    expect(page["#alert"]).to_contain_text("does not answer")
    page.mouse.click(*page.at(STOPS[3]))
    editor = edit("--port", port)
    expect(page["#alert"]).to_contain_text("started again")
    page.open(editor.address)
    page.save()
    assert len(load_mission(tmp_path / "mission.yaml").waypoints) == 4
    page.open(editor.address)
    expect(page[".notice"]).to_have_count(0)
