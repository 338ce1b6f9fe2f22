"""Analyses in memory and in the data folder, without a browser."""

import errno
import os
import stat
import time

import pytest

from survcore import DataError
from survcore.analysis import Settings, Source
from survcore.analysis.data_folder import DataFolder, Key
from survcore.analysis.opening import open_path
from survcore.ui.store import Visit
from survcore.ui.workspace import Workspace

MINE, THEIRS = "a" * 32, "b" * 32
FIRST, SECOND = Key(MINE, "1" * 32), Key(MINE, "2" * 32)
SMALL = Source.open("small.csv", b"Hours,Status\n10,Failed\n20,Running\n")
LARGE = Source.open("large.csv", b"Hours,Status\n" + b"10,Failed\n20,Running\n" * 5_000)


def started(path, connected=(), **limit):
    """As after a restart: nothing is in memory."""
    return Workspace(DataFolder(path, **limit), lambda tab: tab in connected)


def saved(workspace, key, source, **settings):
    workspace.put(key, Visit(source, Settings(**settings)))
    workspace.autosaver.wait()
    return workspace.autosaver.failure(key)


def files_in(path):
    return sorted(file for file in path.rglob("*") if file.is_file())


@pytest.mark.parametrize("source", [SMALL, LARGE])
def test_the_last_change_is_there_after_a_restart_for_that_browser_alone(source, tmp_path):
    before = started(tmp_path)
    for level in (0.6, 0.7, 0.8):
        before.put(FIRST, Visit(source, Settings(level=level)))
    before.autosaver.wait()
    after = started(tmp_path)
    assert (after.get(FIRST).settings.level, after.get(FIRST).source.content) == (0.8, source.content)
    assert [entry.title for entry in after.recent(MINE)] == [source.name]
    assert (after.recent(THEIRS), after.get(Key(THEIRS, FIRST.token))) == ([], None)
    assert after.get(Key(THEIRS, f"../{MINE}/{FIRST.token}")) is None
    assert open_path(next(tmp_path.rglob("*.survcore.json"))).level == 0.8


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps the user's data folder private by its own means")
def test_only_the_user_can_read_what_is_saved(tmp_path):
    saved(started(tmp_path / "new"), FIRST, LARGE)
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.rglob("*")} == {0o600, 0o700}


def test_a_large_file_is_written_once_and_goes_with_the_last_analysis_that_uses_it(tmp_path):
    workspace = started(tmp_path)
    saved(workspace, FIRST, LARGE)
    (data,) = (tmp_path / "analyses" / "data-files").iterdir()
    written = data.stat().st_ino, data.stat().st_mtime_ns
    saved(workspace, FIRST, LARGE, level=0.8)
    saved(workspace, SECOND, LARGE)
    assert (data.stat().st_ino, data.stat().st_mtime_ns) == written
    assert workspace.autosaver.folder.size() < len(LARGE.content) + 30_000
    workspace.delete(FIRST)
    assert data.exists()
    workspace.delete(SECOND)
    assert files_in(tmp_path) == []


def test_an_analysis_is_renamed_whether_or_not_it_is_in_memory(tmp_path):
    workspace = started(tmp_path)
    saved(workspace, FIRST, SMALL)
    workspace.rename(FIRST, "Pumps")
    workspace.autosaver.wait()
    assert started(tmp_path).get(FIRST).name == "Pumps"
    started(tmp_path).rename(FIRST, "Fans")
    assert [entry.title for entry in started(tmp_path).recent(MINE)] == ["Fans"]


def test_a_full_disk_keeps_the_earlier_save_and_the_work_in_memory(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    workspace = started(tmp_path)
    saved(workspace, FIRST, SMALL, level=0.7)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert "No space left" in saved(workspace, FIRST, SMALL, level=0.8)
    workspace.release_saved(MINE)
    assert (workspace.get(FIRST).settings.level, started(tmp_path).get(FIRST).settings.level) == (0.8, 0.7)
    assert len(files_in(tmp_path)) == 1
    assert saved(workspace, FIRST, SMALL, level=0.8) == ""


def test_a_folder_that_cannot_be_made_stops_nothing(tmp_path):
    (tmp_path / "taken").write_text("a file, where the folder should be")
    workspace = started(tmp_path / "taken" / "data")
    assert "cannot be written" in saved(workspace, FIRST, SMALL)
    assert [entry.title for entry in workspace.recent(MINE)] == ["small.csv"]
    workspace.delete(FIRST)
    assert workspace.get(FIRST) is None


def test_a_full_folder_refuses_a_new_analysis_and_removes_no_old_one(tmp_path):
    workspace = started(tmp_path, most_bytes=50_000)
    assert saved(workspace, FIRST, SMALL) == ""
    assert "reached its limit" in saved(workspace, SECOND, LARGE)
    assert saved(workspace, FIRST, SMALL, level=0.8) == ""
    assert [entry.title for entry in started(tmp_path).recent(MINE)] == ["small.csv"]


def test_a_damaged_analysis_is_listed_with_its_fault_and_can_be_deleted(tmp_path):
    saved(started(tmp_path), FIRST, SMALL)
    (path,) = files_in(tmp_path)
    path.write_bytes(path.read_bytes()[:300])
    workspace = started(tmp_path)
    assert "damaged" in workspace.recent(MINE)[0].fault
    with pytest.raises(DataError, match="damaged"):
        workspace.get(FIRST)
    workspace.delete(FIRST)
    assert workspace.recent(MINE) == []


def test_a_damaged_data_file_is_refused_and_is_mended_by_the_next_upload(tmp_path):
    saved(started(tmp_path), FIRST, LARGE)
    (data,) = (tmp_path / "analyses" / "data-files").iterdir()
    data.write_bytes(data.read_bytes().replace(b"10,", b"11,"))
    with pytest.raises(DataError, match="checksum"):
        started(tmp_path).get(FIRST)
    saved(started(tmp_path), SECOND, LARGE)
    assert started(tmp_path).get(FIRST).source.content == LARGE.content


def test_only_the_old_leftovers_of_an_interrupted_save_are_cleared_away(tmp_path):
    saved(started(tmp_path), FIRST, LARGE)
    kept, folder = files_in(tmp_path), tmp_path / "analyses" / "data-files"
    for name in (".survcore-draft-old", "f" * 64, "notes.txt"):
        (folder / name).write_text("x")
    for path in files_in(tmp_path):
        os.utime(path, (0, time.time() - 7200))
    (folder / ".survcore-draft-new").write_text("x")
    DataFolder(tmp_path).remove_leftovers()
    assert {path.name for path in files_in(tmp_path) if path not in kept} == {".survcore-draft-new", "notes.txt"}
    assert all(path.exists() for path in kept)


def test_an_analysis_is_open_in_one_tab_at_a_time():
    connected = {"left", "right"}
    workspace = Workspace(None, connected.__contains__)
    assert (workspace.claim(FIRST, "left"), workspace.claim(FIRST, "right")) == (True, False)
    connected.remove("left")
    assert workspace.claim(FIRST, "right")
    connected.add("left")  # it wakes up
    assert not workspace.claim(FIRST, "left")


def test_opening_the_same_thing_again_makes_no_second_entry_unless_it_was_changed(tmp_path):
    workspace = started(tmp_path)
    saved(workspace, FIRST, SMALL)
    assert workspace.twin_of(MINE, Visit(SMALL), "tab").token == FIRST.token
    assert workspace.twin_of(THEIRS, Visit(SMALL), "tab") is None
    saved(workspace, FIRST, SMALL, level=0.8)
    assert workspace.twin_of(MINE, Visit(SMALL), "tab") is None
