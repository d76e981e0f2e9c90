"""The folder in which compiled models are kept between runs. It is safe to delete."""

import atexit
import functools
import os
import shutil
import sys
import tempfile
from pathlib import Path


def cache_folder() -> Path:
    """The user's cache; where that cannot be written, a folder that lasts as long as this run."""
    try:
        folder = _user_cache() / "fluxbench"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return _folder_for_this_run()
    return folder if os.access(folder, os.W_OK) else _folder_for_this_run()


def _user_cache() -> Path:
    chosen = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if chosen.is_absolute():
        return chosen
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


@functools.cache
def _folder_for_this_run() -> Path:
    folder = tempfile.mkdtemp(prefix="fluxbench-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
