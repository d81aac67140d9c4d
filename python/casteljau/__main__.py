"""The `casteljau` command, which is also `python -m casteljau`."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Runs the command on this process's arguments, and returns its exit status."""
    # Python's own handler would not run until the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["casteljau", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
