"""`python -m survcore` is the `survcore` command."""

import sys

from survcore.cli import main

sys.exit(main())
