"""The `survcore` command."""

import argparse
import sys
from collections.abc import Sequence

from survcore.cli import report, serve
from survcore.cli.terminal import spell_out_missing_letters
from survcore.errors import DataError, NotEstimable
from survcore.version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Returns 0 when done, 1 for a fault in the input, 2 for an open question or a wrong flag."""
    parser = argparse.ArgumentParser(prog="survcore", description="Life data analysis for reliability engineers.")
    parser.add_argument("--version", action="version", version=f"survcore {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND")
    serve.describe(commands.add_parser("serve", help="start the app (the default)", allow_abbrev=False))
    report.describe(commands.add_parser("report", help="write the report of a file", allow_abbrev=False))

    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or words[0] not in (*commands.choices, "-h", "--help", "--version"):
        words.insert(0, "serve")
    options = parser.parse_args(words)
    spell_out_missing_letters(sys.stdout)
    spell_out_missing_letters(sys.stderr)
    try:
        return int(options.run(options))
    except (DataError, NotEstimable) as error:
        print(f"survcore: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        sys.stderr.close()  # as after `| head`: there is nobody left to tell
        return 0
    except KeyboardInterrupt:
        return 130
