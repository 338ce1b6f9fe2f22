import socket
import subprocess
import sys

import pytest

from survcore.cli import main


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
