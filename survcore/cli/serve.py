"""`survcore serve`: start the app."""

import argparse
import errno
import os
import socket
from collections.abc import Sequence
from pathlib import Path

import platformdirs

from survcore.analysis.opening import AUTOSAVE_TO, FIRST_FILE, open_path
from survcore.basics.loopback import LOCAL_NAMES
from survcore.errors import DataError
from survcore.home import HOME

_USUAL_PORTS = range(8501, 8601)
_DATA_DIR = "SURVCORE_DATA_DIR"


def describe(parser: argparse.ArgumentParser) -> None:
    """Add this command's flags to its parser."""
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a data file or saved analysis to open")
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument("--address", default="127.0.0.1", metavar="HOST", help="where to listen; default: 127.0.0.1")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--base-path", default="", metavar="PATH", help="serve under this path, such as /survcore")
    parser.add_argument(
        "--allow-host", action="append", default=[], metavar="NAME", help="a name that visitors use for this server"
    )
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="FOLDER",
        help="save analyses here, even when shared; default: your data folder",
    )
    parser.add_argument("--no-autosave", action="store_true", help="hold analyses in memory only")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Serve until Ctrl+C."""
    from streamlit.web.cli import main as streamlit

    if options.file:
        open_path(options.file)  # so that a bad file is reported here, in the terminal
        os.environ[FIRST_FILE] = str(options.file.resolve())
    folder = data_folder(options)
    os.environ[AUTOSAVE_TO] = str(folder.expanduser().absolute()) if folder else ""
    flags: dict[str, Sequence[object]] = {
        "server.address": [options.address],
        "server.port": [_port(options.address, options.port)],
        "server.baseUrlPath": [options.base_path.strip("/")],
        "server.allowedHosts": _hosts(options.address, options.allow_host),
        "server.corsAllowedOrigins": [f"https://{name}" for name in options.allow_host],
    }
    if options.no_browser or "BROWSER" in os.environ:  # else Streamlit opens a browser only where there is a display
        flags["server.headless"] = [options.no_browser]
    words = [f"--{flag}={value}" for flag, values in flags.items() for value in values]
    try:
        streamlit(["run", str(HOME / "app.py"), *words], prog_name="streamlit", standalone_mode=False)
    except RuntimeError as error:
        if not isinstance(error.__cause__, KeyboardInterrupt):  # Streamlit's command line wraps Ctrl+C in this
            raise
    print("survcore has stopped.")
    return 0


def data_folder(options: argparse.Namespace) -> Path | None:
    """Where analyses are saved. When the app is shared, directly or through a proxy, only --data-dir turns that on."""
    if options.no_autosave:
        return None
    if options.data_dir:
        return Path(options.data_dir)
    if options.address not in LOCAL_NAMES or options.allow_host or options.base_path.strip("/"):
        return None
    return Path(os.environ.get(_DATA_DIR) or platformdirs.user_data_path("survcore", appauthor=False))


def _hosts(address: str, names: list[str]) -> list[str]:
    """The names that the app answers to. On another address, any, unless some are given."""
    return [*LOCAL_NAMES, address, *names] if address in LOCAL_NAMES or names else ["*"]


def _port(address: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 2**16:
        raise DataError(f"There is no port {wanted}. Give a number from 1024 to 65535.")
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET).close()
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise DataError(
                    f"{address} is not an address of this machine. Leave --address out, or correct it."
                ) from None
        else:
            if wanted is None and port != _USUAL_PORTS[0]:
                print(f"Port {_USUAL_PORTS[0]} is in use, so survcore takes port {port}.", flush=True)
            return port
    raise DataError(
        f"Port {port} is in use or reserved. Stop the program that holds it, or choose another with --port."
    )
