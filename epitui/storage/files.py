"""Every read and write of a user's file goes through here."""

import codecs
import errno
import os
import re
import stat
from pathlib import Path

from epitui.errors import InputError, Message
from epitui.storage.workspace import workspace

SIZE_LIMIT = 256 * 1024

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")
_REASONS = {
    errno.ENOENT: "files.missing",
    errno.EACCES: "files.denied",
    errno.EPERM: "files.denied",
    errno.EROFS: "files.denied",
    errno.EISDIR: "files.is_folder",
    errno.ENOTDIR: "files.not_folder",
    errno.EEXIST: "files.not_folder",
    errno.ENOSPC: "files.disk_full",
    errno.ENAMETOOLONG: "files.long_name",
}


def reason(error: OSError) -> Message:
    return Message(_REASONS.get(error.errno or 0, "files.other"), detail=error.strerror or "")


def decode(data: bytes) -> str:
    """Text as editors save it, with plain newlines. Raises UnicodeDecodeError."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise
        text = _western(data)
    return re.sub(r"(?<!\r)\r++\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _western(data: bytes) -> str:
    """Windows-1252, or UTF-8 into which a few such bytes have strayed: the majority decides."""
    mixed = data.decode("utf-8", "surrogateescape")
    if 2 * len(_STRAY.findall(mixed)) >= len(re.findall(r"[^\0-\x7f]", mixed)):
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252")
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252"), mixed)


def read_text(path: Path, limit: int = SIZE_LIMIT) -> str:
    workspace().admit(path)
    try:
        mode = path.stat().st_mode
        # Opening a pipe or a device could block for ever.
        if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):
            raise InputError("files.not_text", path=str(path))
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
        if len(data) > limit:
            raise InputError("files.too_large", path=str(path), limit=limit // 1024)
        text = decode(data)
    except OSError as error:
        raise InputError("files.unreadable", path=str(path), reason=reason(error)) from None
    except UnicodeError:
        raise InputError("files.not_text", path=str(path)) from None
    if "\0" in text:
        raise InputError("files.not_text", path=str(path))
    return text


def exists(path: Path) -> bool:
    """Whether something is at `path`, which must be one that the workspace may read."""
    workspace().admit(path)
    return os.path.lexists(path)


def list_files(folder: Path, suffix: str | None = None) -> list[Path]:
    """In order of name, without hidden ones. A folder that cannot be read has none."""
    try:
        workspace().admit(folder)
        found = sorted(folder.iterdir())
    except (OSError, InputError):
        return []
    return [path for path in found if suffix in (None, path.suffix.lower()) and path.name[0] != "."]


def write_file(path: Path, content: str | bytes, *, overwrite: bool) -> None:
    """Write all of `content` or nothing: a killed process never leaves half a file."""
    workspace().admit(path, writing=True)
    if not overwrite and os.path.lexists(path):
        raise InputError("files.exists", path=str(path))
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{os.urandom(6).hex()}.tmp"
    try:
        if target.exists() and not (target.is_file() or target.is_dir()):
            raise InputError("files.not_text", path=str(path))
        # Replacing needs only the folder's permission, and would ignore a read-only file's.
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError("files.unwritable", path=str(path), reason=reason(error)) from None


def remove_file(path: Path) -> None:
    workspace().admit(path, writing=True)
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError("files.unwritable", path=str(path), reason=reason(error)) from None


def set_aside(path: Path) -> Path:
    """Rename a damaged file so that nothing overwrites it, and return its new name."""
    workspace().admit(path, writing=True)
    kept = path.with_name(f"{path.name}.damaged-{os.urandom(3).hex()}")
    try:
        path.rename(kept)
    except OSError as error:
        raise InputError("files.unwritable", path=str(path), reason=reason(error)) from None
    return kept
