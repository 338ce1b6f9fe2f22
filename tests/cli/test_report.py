from pathlib import Path

import pytest

from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.saved import load, save
from survcore.analysis.settings.report import ReportSettings
from survcore.cli import main
from tests.reading.test_awkward_formats import filtered, xlsx

PLAIN = "Hours,Status\n100,Failed\n200,Failed\n300,Running\n400,Failed\n500,Running\n"
CODED = "Hours,Censored\n100,1\n200,1\n300,0\n400,1\n500,0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plain.csv").write_text(PLAIN)
    Path("coded.csv").write_text(CODED)


def test_without_an_output_the_report_is_printed(capsys):
    assert main(["report", "plain.csv"]) == 0
    printed = capsys.readouterr().out
    assert "5 units: 3 failures and 2 suspensions" in printed
    assert Source.open("plain.csv", PLAIN.encode()).checksum in printed


@pytest.mark.parametrize(
    ("name", "start"),
    [("r.PDF", b"%PDF"), ("r.html", b"<!DOCTYPE"), ("r.xlsx", b"PK"), ("r.survcore.json", b"{"), ("r.py", b'"""')],
)
def test_the_suffix_picks_the_format(name, start):
    only_data = Settings(report=ReportSettings(sections=("data",)))
    Path("saved.json").write_bytes(save(Analysis(Source.open("plain.csv", PLAIN.encode()), only_data)))
    assert main(["report", "saved.json", "-o", name]) == 0
    assert Path(name).read_bytes().startswith(start)


def test_an_open_question_ends_with_status_2_and_the_flags_that_answer_it(capsys):
    assert main(["report", "coded.csv", "-o", "r.txt"]) == 2
    asked = capsys.readouterr().err
    assert "Which means failed?" in asked
    assert not Path("r.txt").exists()
    flag = next(line.split()[:2] for line in asked.splitlines() if line.endswith("1 = failed"))
    assert main(["report", "coded.csv", *flag]) == 0
    assert "3 failures and 2 suspensions" in capsys.readouterr().out


def test_like_applies_the_mapping_and_the_settings_to_a_newer_file(capsys):
    source = Source.open("old.csv", CODED.encode())
    source = source.with_mapping(source.reading.questions[0].answer("1-failed"))
    Path("old.survcore.json").write_bytes(save(Analysis(source, Settings(level=0.8))))
    Path("new.csv").write_text(CODED + "600,1\n")
    assert main(["report", "new.csv", "--like", "old.survcore.json", "-o", "new.json"]) == 0
    newer = load(Path("new.json").read_bytes())
    assert (newer.data.failures, newer.level) == (4, 0.8)
    assert main(["report", "plain.csv", "--like", "old.survcore.json"]) == 1
    assert "“Hours” and “Censored”" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plain.csv", "-o", "r.docx"], "does not say which format"),
        (["plain.csv", "-o", "nowhere/r.json"], "cannot be written"),
        (["missing.csv"], "cannot be opened"),
        (["coded.csv", "--answer", "yes"], "QUESTION=CHOICE"),
        (["coded.csv", "--answer", "failed-code=perhaps"], "is no answer"),
    ],
)
def test_a_fault_gets_a_message_and_status_1(arguments, message, capsys):
    assert main(["report", *arguments]) == 1
    assert message in capsys.readouterr().err


def test_the_data_are_never_overwritten():
    Path("data.txt").write_text(PLAIN)
    assert main(["report", "data.txt", "-o", "./data.txt"]) == 1
    assert Path("data.txt").read_text() == PLAIN


def test_a_write_that_fails_halfway_leaves_the_old_file_and_nothing_else(monkeypatch):
    Path("r.json").write_text("last month's")

    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    assert main(["report", "plain.csv", "-o", "r.json"]) == 1
    assert Path("r.json").read_text() == "last month's"
    assert sorted(path.name for path in Path().iterdir()) == ["coded.csv", "plain.csv", "r.json"]


def test_the_rows_that_a_workbook_hides_are_left_out_on_request(capsys):
    Path("filtered.xlsx").write_bytes(xlsx(filtered))
    assert main(["report", "filtered.xlsx", "--visible-rows", "-o", "r.json"]) == 0
    assert load(Path("r.json").read_bytes()).data.units == 2


def test_an_answer_that_serves_no_question_is_named_and_a_wrong_one_is_refused(capsys):
    Path("open.csv").write_text("Hours,Censored\n10,1\n20,1\n30,0\n")
    flags = ["report", "open.csv", "-o", "r.json", "--answer"]
    assert main([*flags, "failed-code=1-failed", "--answer", "sheet=old"]) == 0
    assert "asks no question sheet," in capsys.readouterr().err
    assert load(Path("r.json").read_bytes()).data.failures == 2
    assert main([*flags, "failed-code=7"]) == 1
    assert "is no answer" in capsys.readouterr().err
