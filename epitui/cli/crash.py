"""An error that nobody foresaw: a log for the developers, and a few lines for the user."""

import os
import platform
import sys
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version

from epitui.errors import InputError, Message
from epitui.storage.files import read_text, write_file
from epitui.storage.workspace import workspace

_KEPT = 64 * 1024  # characters, so that a fault met again and again cannot fill the disk
_PACKAGES = ("epitui", "textual", "plotext", "numpy", "scipy")


def log_crash(error: Exception) -> Message:
    """Add the error to the learner's log, and return what to tell them."""
    path, earlier = workspace().folder / "crash.log", ""
    with suppress(InputError):
        earlier = read_text(path, 4 * _KEPT)
    try:
        write_file(path, (earlier + _entry(error))[-_KEPT:], overwrite=True)
        log = Message("lab.log_at", path=str(path))
    except InputError:
        log = Message("lab.no_log")
    return Message("lab.crashed", kind=type(error).__name__, log=log)


def _entry(error: Exception) -> str:
    versions = [f"Python {platform.python_version()} on {sys.platform}"]
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            versions.append(f"{package} {version(package)}")
    return (
        f"--- {datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC\n"
        f"{', '.join(versions)}\n"
        f"arguments {sys.argv[1:]!r}, TERM {os.environ.get('TERM')!r}\n"
        f"{''.join(traceback.format_exception(error))}\n"
    )
