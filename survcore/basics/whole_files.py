"""Writing a file whole or not at all."""

import os
import secrets
from pathlib import Path

DRAFT_PREFIX = ".survcore-draft-"


def write_whole(path: Path, content: bytes, *, private: bool = False) -> None:
    """Write to a draft, flush it to the disk and rename it, so that a crash leaves the old file or the new one.

    A `private` file can be read by this user alone.
    """
    draft = path.with_name(f"{DRAFT_PREFIX}{secrets.token_hex(6)}")
    mode = 0o600 if private else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
