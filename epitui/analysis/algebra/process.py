"""The short-lived process in which SymPy runs, so that it can be cut off and its memory freed."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

from epitui.storage.workspace import PACKAGE
from epitui.work import checkpoint

CPU_SECONDS = 4
WALL_SECONDS = 12.0  # longer, since a class may be sharing the processor
_MEMORY = 768 * 1024**2


def derive(request: object) -> tuple[Any, bool]:
    """The worker's best answer or None, and whether it had all its processor time."""
    command = [sys.executable, "-m", "epitui.analysis.algebra.process"]
    try:
        child = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=PACKAGE.parent,  # never the user's folder, whose files could shadow a module
            env=os.environ | {"PYTHONHASHSEED": "0"},  # the same formula every time
        )
    except OSError:
        return None, False
    lines: list[bytes] = []
    talk = threading.Thread(target=_exchange, args=(child, request, lines), daemon=True)
    talk.start()
    deadline = time.monotonic() + WALL_SECONDS
    try:
        while talk.is_alive() and time.monotonic() < deadline:
            checkpoint()
            talk.join(0.03)
        ended = not talk.is_alive()
    finally:
        child.kill()
        talk.join()
        with suppress(OSError), child:  # closes the pipes and reaps it
            pass
    whole = [line for line in lines if line.endswith(b"\n")]
    return json.loads(whole[-1]) if whole else None, ended


def _exchange(child: "subprocess.Popen[bytes]", request: object, lines: list[bytes]) -> None:
    assert child.stdin and child.stdout
    with suppress(OSError):
        child.stdin.write(json.dumps(request).encode() + b"\n")
        child.stdin.flush()
        lines.extend(child.stdout)


def _serve() -> None:
    """Each line printed is a better answer than the last, so a cut-off leaves something."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        os.nice(10)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    request = json.loads(sys.stdin.buffer.readline())
    threading.Thread(target=_follow_parent, daemon=True).start()

    from epitui.analysis.algebra.worker import answers

    for answer in answers(request):
        print(json.dumps(answer), flush=True)
    os._exit(0)


def _follow_parent() -> None:
    """The parent holds our input open for as long as it lives."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    _serve()
