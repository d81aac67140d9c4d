"""Refuses work that cannot fit in memory, before the system ends the process for it."""

import functools
import os
import sys
from pathlib import Path

import numpy as np

_UNLIMITED = 2**63 - 1

# So few bytes are not worth a check.
_SMALL = 2**26


def capacity() -> int:
    """Returns the most bytes that this process can have."""
    return min(_installed(), _address_space_left())


def require(size: int, what: str) -> None:
    """Raises `MemoryError` unless there are `size` bytes for `what`."""
    if size <= _SMALL:
        return
    if size > (most := capacity()):
        raise MemoryError(
            f"{what} would take {size / 1e9:.3g} GB of memory, and there are {most / 1e9:.3g} GB"
        )
    # This touches no page, and fails where the system does not promise more than it has.
    np.empty(size, np.uint8)


@functools.cache
def _installed() -> int:
    """Returns the machine's memory, or the limit of this process's control groups."""
    if sys.platform == "win32":
        return _UNLIMITED
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for line in _text("/proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        root, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        if controllers in ("", "memory"):
            for group in (Path(path), *Path(path).parents):
                limit = _text(f"/sys/fs/cgroup/{root}{group}/{name}")
                limits += [int(limit)] if limit.isdigit() else []
    return min(limits)


def _address_space_left() -> int:
    """Returns what `ulimit -v` leaves."""
    if sys.platform == "win32":
        return _UNLIMITED
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return _UNLIMITED
    pages = int(_text("/proc/self/statm").partition(" ")[0] or 0)
    return max(limit - pages * resource.getpagesize(), 0)


def _text(path: str) -> str:
    try:
        return Path(path).read_text(errors="replace").strip()
    except OSError:
        return ""
