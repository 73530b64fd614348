"""Print the machine, then every speed and memory figure as a Markdown table."""

import argparse
import importlib
import inspect
import os
import platform
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).resolve().parent
NAMES = sorted({path.stem for path in HERE.glob("*.py")} - {"run"})
ON_REQUEST = {"region_coverage"}  # a long statistical trial, with no speed in it


def parse_options():
    def existing(text):
        if not Path(text).exists():
            raise argparse.ArgumentTypeError(f"{text} does not exist")
        return Path(text).resolve()

    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=NAMES, metavar="NAME", help=", ".join(NAMES))
    add("--hypoinverse", type=existing, metavar="EXE", help="HYPOINVERSE 1.40, for 21+ layers")
    add("--nonlinloc", type=existing, metavar="DIR", help="holds NLLoc, Vel2Grid and Grid2Time")
    add("--million", action="store_true", help="also locate a million events (3 GB of files)")
    add("--quick", action="store_true", help="small catalogues, only to see that it works")
    add("--child", choices=NAMES, help=argparse.SUPPRESS)
    return parser.parse_args()


def machine():
    processor, memory, described = platform.processor(), "", Path("/proc/cpuinfo")
    for line in described.read_text().splitlines() if described.exists() else ():
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    if hasattr(os, "sysconf"):
        memory = f", {os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 2**30:.0f} GiB"
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "numba", "PySide6_Essentials")
    )
    return (
        f"{processor}, {os.cpu_count()} cores{memory}; {platform.system()} {platform.machine()}; "
        f"Python {platform.python_version()}, {packages}."
    )


def print_rows(name, options):
    """A script's `run` gives (what, value, unit), with a value of None for what it skips."""
    sys.path.insert(1, str(HERE.parent))
    run = importlib.import_module(name).run
    label = f"`{name}`"
    for what, value, unit in run(options) if inspect.signature(run).parameters else run():
        number = "" if value is None else f"{value:,.0f} " if value >= 100 else f"{value:.3g} "
        print(f"| {label} | {what} | {number}{unit} |", flush=True)
        label = ""


def main():
    options = parse_options()
    if options.child:
        print_rows(options.child, options)
        return 0
    print(f"{machine()}\n\n| Script | What | Figure |\n|---|---|---|", flush=True)
    failed = False
    for name in options.only or [name for name in NAMES if name not in ON_REQUEST]:
        with tempfile.TemporaryDirectory() as folder:
            private = {"XDG_CONFIG_HOME": folder, "XDG_DATA_HOME": folder}
            environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, **private}
            command = [sys.executable, __file__, *sys.argv[1:], "--child", name]
            if status := subprocess.run(command, env=environment, check=False).returncode:
                print(f"| `{name}` | Failed | exit status {status} |", flush=True)
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
