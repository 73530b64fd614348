"""The licences of what a bundle holds, read from the packages installed beside PyInstaller."""

import platform
import shutil
import subprocess
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path

_LICENCE_FILES = ("licen", "copying", "notice")


def write_notices(bundle: Path, sources: Iterable[Path]) -> None:
    """NOTICES.md and the folder `licences`, for a bundle made of the files `sources`."""
    bundled = {path.resolve() for path in sources}
    texts = bundle / "licences"
    _copy(Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", texts / "Python" / "LICENSE.txt")
    rows = [f"| Python | {platform.python_version()} | PSF-2.0 |"]
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        files = {Path(file.locate()).resolve(): file for file in package.files or []}
        if package.name == "hypodesk" or bundled.isdisjoint(files):
            continue
        rows.append(f"| {package.name} | {package.version} | {licence_of(package)} |")
        for path, file in files.items():
            inside = [part for part in file.parts if part not in ("..", "licenses")]
            if file.name.lower().startswith(_LICENCE_FILES) and not file.suffix.startswith(".py"):
                _copy(path, texts.joinpath(package.name, *(inside[1:] or inside)))
    for name in _debian_packages(bundled):
        _copy(Path("/usr/share/doc") / name / "copyright", texts / "system" / f"{name}.txt")
    (bundle / "NOTICES.md").write_text(
        Path(__file__).with_name("NOTICES.md").read_text(encoding="utf-8")
        + "\n## Packages in this bundle\n\n"
        + "The texts that they ship are in `licences`, with those of the system's libraries.\n\n"
        + "\n".join(["| Package | Version | Licence |", "|---|---|---|", *rows, ""]),
        encoding="utf-8",
    )


def licence_of(package: Distribution) -> str:
    """Its licence in a line. The field `License` often holds the whole text, so it comes last."""
    metadata = package.metadata
    classified = [
        line.split(" :: ")[-1]
        for line in metadata.get_all("Classifier", [])
        if line.startswith("License ::")
    ]
    stated = metadata.get("License-Expression") or "; ".join(classified) or metadata.get("License")
    return stated.splitlines()[0] if stated else "Not stated in its metadata"


def _debian_packages(files: set[Path]) -> set[str]:
    """Those that own the shared libraries which PyInstaller took from the system."""
    libraries = [f"*/{path.name}" for path in files if path.is_relative_to("/usr/lib")]
    libraries = [pattern for pattern in libraries if ".so." in pattern]
    if not libraries or not shutil.which("dpkg-query"):
        return set()
    found = subprocess.run(["dpkg-query", "-S", *libraries], capture_output=True, text=True)
    return {line.split(":")[0] for line in found.stdout.splitlines()}


def _copy(source: Path, destination: Path) -> None:
    if not source.is_file():
        print(f"No licence text at {source}: add it to the bundle yourself.")
        return
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, destination)
