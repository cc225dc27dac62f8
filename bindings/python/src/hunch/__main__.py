"""The `hunch` command that pip installs, and `python -m hunch`. Both hand over to the native command."""

import os
import signal
import subprocess
import sys
from typing import NoReturn

from ._native import command_path


def run_native(arguments: list[str]) -> NoReturn:
    """Ends this process as the native command does."""
    # The command runs a program's `#script (python)` in this interpreter.
    os.environ["HUNCH_PYTHON"] = sys.executable
    command = [str(command_path()), *arguments]
    if sys.platform == "win32":
        # Windows cannot replace a process. Its console sends Ctrl-C to both, and the command answers it.
        for number in (signal.SIGINT, signal.SIGBREAK):
            signal.signal(number, lambda *_: None)
        sys.exit(subprocess.call(command))
    # Python ignores this signal as it starts, and the command would take that for its caller's wish.
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execv(command[0], command)


def main() -> NoReturn:
    run_native(sys.argv[1:])


if __name__ == "__main__":
    main()
