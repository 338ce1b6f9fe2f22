import argparse
import io
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from survcore.cli import main, serve
from survcore.cli.terminal import spell_out_missing_letters


def test_a_busy_port_gets_a_plain_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port)]) == 1
    assert f"Port {port} is in use" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--port", "70000"], "There is no port 70000"), (["no-such-file.csv"], "no-such-file.csv cannot be opened")],
)
def test_a_wrong_argument_is_named_before_anything_starts(arguments, message, capsys):
    assert main(["serve", *arguments]) == 1
    assert message in capsys.readouterr().err


def test_the_library_loads_neither_streamlit_nor_altair():
    code = "import sys, survcore; print(sorted({'streamlit', 'altair'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize(
    ("arguments", "folder"),
    [
        ([], "usual"),
        (["--address", "localhost"], "usual"),
        (["--data-dir", "mine"], "mine"),
        (["--no-autosave"], None),
        (["--no-autosave", "--data-dir", "mine"], None),
        (["--address", "0.0.0.0"], None),
        (["--allow-host", "tools.example.com"], None),
        (["--base-path", "/survcore"], None),
        (["--address", "0.0.0.0", "--data-dir", "mine"], "mine"),
    ],
)
def test_autosave_is_on_unless_the_app_is_shared(arguments, folder, monkeypatch):
    monkeypatch.delenv("SURVCORE_DATA_DIR")
    monkeypatch.setattr("platformdirs.user_data_path", lambda *names, **options: Path("usual"))
    parser = argparse.ArgumentParser()
    serve.describe(parser)
    assert serve.data_folder(parser.parse_args(arguments)) == (folder and Path(folder))


@pytest.mark.parametrize(
    ("encoding", "printed"),
    [("cp1252", "Shape beta >= 2 · Plzen \\u5de5"), ("cp437", "Shape beta ≥ 2 · Plzen \\u5de5"), ("utf-8", None)],
)
def test_letters_that_a_code_page_lacks_are_spelt_out(encoding, printed):
    text, stream = "Shape β ≥ 2 · Plzeň 工", io.TextIOWrapper(io.BytesIO(), encoding)
    spell_out_missing_letters(stream)
    print(text, end="", file=stream, flush=True)
    assert stream.buffer.getvalue().decode(encoding) == (printed or text)
