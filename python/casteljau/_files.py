"""Writes a file whole or not at all."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterator

Path = str | os.PathLike[str]


def format_of(path: Path, format: str | None) -> str:
    """Returns the format that is given, or else the extension of `path`."""
    return os.path.splitext(os.fsdecode(path))[1][1:] if format is None else format


@contextlib.contextmanager
def staged(path: Path) -> Iterator[str]:
    """Gives the name of an empty file, which replaces `path` unless there is an exception.

    A link stays, and what it leads to is replaced. A device or a pipe is refused.
    """
    name = os.fsdecode(path)
    destination = os.path.realpath(name)
    exists = os.path.exists(destination)
    if os.path.isdir(destination):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), name)
    if exists and not os.path.isfile(destination):
        raise ValueError(f"{name} is not a regular file")
    if exists and not os.stat(destination).st_mode & 0o222:
        raise PermissionError(errno.EACCES, "the file is read-only", name)

    part = os.path.join(os.path.dirname(destination), f".casteljau-{secrets.token_hex(8)}.part")
    try:
        with open(part, "xb") as file:
            if exists:
                # Some file systems have no permissions to keep.
                with contextlib.suppress(OSError):
                    shutil.copymode(destination, part)
            yield part
            # A file system may report a full disk only now, when an earlier file is at stake.
            if exists:
                os.fsync(file.fileno())
        os.replace(part, destination)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.remove(part)
        if isinstance(error, OSError) and error.filename == part:
            raise OSError(error.errno, error.strerror, name) from None
        raise
