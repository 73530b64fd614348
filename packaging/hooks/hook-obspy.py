"""ObsPy finds its readers by entry point, and its C libraries and data beside its sources."""

from PyInstaller.utils.hooks import (
    collect_data_files,
    collect_dynamic_libs,
    collect_submodules,
    copy_metadata,
)


def _is_needed(module: str) -> bool:
    return not {"tests", "scripts", "conftest", "clients"} & set(module.split("."))


hiddenimports = collect_submodules("obspy", filter=_is_needed)
binaries = collect_dynamic_libs("obspy", search_patterns=["*.so", "*.pyd", "*.dylib"])
datas = collect_data_files("obspy", excludes=["**/tests"]) + copy_metadata("obspy")
module_collection_mode = "py"
