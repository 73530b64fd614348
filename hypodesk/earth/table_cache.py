"""Keeping the global models' tables in the user's cache folder."""

import hashlib
import io
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import Lock
from typing import Any
from uuid import uuid4

import numpy as np

from hypodesk.compiler import cache_folder
from hypodesk.earth import table_kernels, taup_tables
from hypodesk.earth.bounce_kernels import bounce_arrays
from hypodesk.earth.shell_kernels import shell_arrays
from hypodesk.earth.table_kernels import TableArrays

_DIGEST_BYTES = hashlib.sha256().digest_size
_building = Lock()


def global_arrays(name: str) -> TableArrays:
    with _building:  # Workers that start together wait for one table.
        return _arrays(name)


@cache
def _arrays(name: str) -> TableArrays:
    tables = cached_tables(name, cache_folder().parent)
    tops_km, vp, vs = tables["crust"].tolist()
    crust = shell_arrays(tops_km, vp, vs, len(vp) - 1, len(vp))
    bounces = bounce_arrays(tables["radius_km"], tables["shells"], tables["ray_parameters"])
    moho_km = float(tables["moho_km"])
    return TableArrays(crust, tables["depth_km"], tables["nodes"], moho_km, bounces)


def cached_tables(name: str, folder: Path) -> dict[str, Any]:
    """Read from the folder, or built and left there if the file is missing or damaged."""
    recipe = hashlib.sha256(version("obspy").encode())
    for module in (table_kernels, taup_tables):
        recipe.update(Path(str(module.__file__)).read_bytes())
    path = folder / f"{name}-{recipe.hexdigest()[:16]}.table"
    with suppress(OSError), path.open("rb") as file:
        digest, content = file.read(_DIGEST_BYTES), file.read()
        if hashlib.sha256(content).digest() == digest:
            return dict(np.load(io.BytesIO(content)))
    tables = taup_tables.build_tables(name)
    _store(tables, path)
    return tables


def _store(tables: dict[str, Any], path: Path) -> None:
    """Where the disk refuses it, the table still serves this run."""
    content = io.BytesIO()
    np.savez(content, **tables)
    partial = path.with_name(f".{uuid4().hex}.part")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(hashlib.sha256(content.getbuffer()).digest() + content.getbuffer())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
