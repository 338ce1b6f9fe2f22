"""Draws charts and typesets PDFs in a process of their own.

The renderers are native code, which aborts its process where Python would raise. The one for charts does so under a
limit on virtual memory, since it reserves over 60 GB of addresses. Kept apart, it cannot take the server with it.
"""

import atexit
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from survcore.errors import Refusal

_COMMAND = (sys.executable, "-P", str(Path(__file__).with_name("renderer_process.py")))
_PATIENCE = 300  # seconds for one task


class RenderError(Refusal):
    """The renderer refused a task (code "refused"), or its process ended (code "stopped")."""


class Renderer:
    """One process, started when first needed and again after it ends. It does one task at a time."""

    def __init__(self, command: tuple[str, ...] = _COMMAND) -> None:
        self._command = command
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, task: str, *arguments: object) -> Any:
        """The result of one of the tasks in `renderer_process.py`."""
        with self._lock:
            try:
                succeeded, result = self._exchange(pickle.dumps((task, arguments)))
            except (OSError, EOFError, pickle.UnpicklingError):
                self.stop()
                raise RenderError(
                    "The renderer stopped, most likely for want of memory.",
                    "If survcore runs under a limit on virtual memory (ulimit -v), lift it.",
                    code="stopped",
                ) from None
            except BaseException:
                self.stop()  # an interrupted exchange would leave its reply for the next task to read
                raise
        if not succeeded:
            raise RenderError(f"The renderer refused it: {result[:200]}", code="refused")
        return result

    def _exchange(self, request: bytes) -> tuple[bool, Any]:
        if self._process is None or self._process.poll() is not None:
            self.stop()
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(self._command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        process = self._process
        assert process.stdin and process.stdout
        deadline = threading.Timer(_PATIENCE, process.kill)
        deadline.daemon = True
        deadline.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            return pickle.load(process.stdout)
        finally:
            deadline.cancel()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


RENDERER = Renderer()
atexit.register(RENDERER.stop)
