"""Build a folder that runs hypodesk without Python, for the system that this runs on."""

import argparse
import ast
import compileall
import shutil
import subprocess
import sys
from pathlib import Path
from py_compile import PycInvalidationMode

from notices import write_notices

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent


def freeze(output: Path, work: Path) -> None:
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", HERE / "hypodesk.spec"]
    subprocess.run([*command, "--distpath", output, "--workpath", work], check=True)


def finish(bundle: Path, work: Path) -> None:
    # A frozen program never saves bytecode, so it would parse these sources at each start.
    # Checked by hash, since copying a bundle changes its files' times.
    for package in ("hypodesk", "obspy"):
        compileall.compile_dir(
            bundle / "_internal" / package,
            quiet=1,
            invalidation_mode=PycInvalidationMode.CHECKED_HASH,
        )
    write_notices(bundle, _sources(work / "hypodesk"))
    shutil.copy(ROOT / "LICENSE", bundle)
    shutil.copy(ROOT / "resources" / "icons" / "hypodesk.svg", bundle)
    if sys.platform == "linux":
        shutil.copy(HERE / "hypodesk.desktop", bundle)
        shutil.copy(HERE / "add-to-menu.sh", bundle)


def _sources(work: Path) -> list[Path]:
    """Every file that went in, from PyInstaller's tables of contents."""
    return [
        Path(source)
        for table in ("PYZ-00.toc", "COLLECT-00.toc")
        for _, source, _ in ast.literal_eval((work / table).read_text(encoding="utf-8"))[-1]
        if source
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="where the folder goes")
    parser.add_argument("--work", type=Path, default=ROOT / "build", help="for temporary files")
    arguments = parser.parse_args()
    freeze(arguments.output, arguments.work)
    finish(arguments.output / "hypodesk", arguments.work)
    print(f"The bundle is {arguments.output / 'hypodesk'}")
