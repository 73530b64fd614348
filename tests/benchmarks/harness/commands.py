"""The time and memory of a whole command, from the system's own accounts (Linux and macOS)."""

import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

HYPODESK = (sys.executable, "-m", "hypodesk")


class Cost(NamedTuple):
    elapsed_s: float
    cpu_s: float
    peak_gib: float


def measure(*command, folder=None, typed=""):
    """On Linux the peak is never less than the caller's, so measure before growing large."""
    with tempfile.TemporaryFile() as keys, tempfile.TemporaryFile() as said:
        keys.write(typed.encode())
        keys.seek(0)
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdin=keys, stdout=said, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed_s = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            said.seek(0)
            last = said.read()[-2000:].decode(errors="replace")
            raise RuntimeError(f"{command} ended with status {process.returncode}:\n{last}")
    peak_gib = usage.ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20)
    return Cost(elapsed_s, usage.ru_utime + usage.ru_stime, peak_gib)
