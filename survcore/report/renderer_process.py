"""The process that runs vl-convert and Typst for `renderer.py`.

It is started by its path and imports nothing of survcore, so that it starts quickly. It answers pickled requests on
its standard input, and ends when that closes.
"""

import os
import pickle
import signal
import sys
from functools import cache
from typing import Any

import typst
import vl_convert


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()


def _typeset(source: bytes, inputs: dict[str, str], standards: list[Any]) -> object:
    compiler = typst.Compiler(source, font_paths=_fonts())
    return compiler.compile(format="pdf", sys_inputs=inputs, pdf_standards=standards)


_TASKS: dict[str, Any] = {
    "svg": lambda spec: vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]),
    "png": lambda svg, scale: vl_convert.svg_to_png(svg, scale=scale),
    "pdf": _typeset,
    "javascript": vl_convert.javascript_bundle,
    "families": lambda: _fonts().families(),
}


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # or what a library prints would be taken for a reply
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        task, arguments = pickle.load(sys.stdin.buffer)
        try:
            reply = True, _TASKS[task](*arguments)
        except Exception as error:
            reply = False, str(error)
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    _serve()
