"""One process at a time. The system drops the lock when its holder dies, so none goes stale."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from epitui.errors import InputError
from epitui.storage.files import reason
from epitui.storage.workspace import workspace

PATIENCE = 2.0  # seconds; a holder that was suspended must not freeze everyone else


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the lock that belongs to the file at `path`."""
    lock = path.with_suffix(".lock")
    workspace().admit(lock, writing=True)
    try:
        lock.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError("files.unwritable", path=str(path), reason=reason(error)) from None
    try:
        deadline = time.monotonic() + PATIENCE
        while _is_taken(descriptor):
            if time.monotonic() > deadline:
                raise InputError("progress.busy", path=str(path))
            time.sleep(0.002)
        yield
    finally:
        os.close(descriptor)


def _is_taken(descriptor: int) -> bool:
    """Take the lock unless another process has it. Some network disks have no locks at all."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno in (errno.EAGAIN, errno.EACCES)
    return False
