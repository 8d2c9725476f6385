"""A cache of computed arrays on disk. Entries are written atomically, so several runs can share it."""

import hashlib
import os
import tempfile
import zipfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from operability.core.record import warn
from operability.core.version import __version__


def cache_folder() -> Path:
    """The folder named by OPERABILITY_CACHE, or else the user's cache folder."""
    return Path(os.environ.get("OPERABILITY_CACHE") or user_cache_path("operability", appauthor=False))


@cache
def code_version(*packages: str) -> str:
    """A digest of these packages' source, so that no entry outlives the code that made it."""
    root = Path(__file__).parents[1]
    files = sorted(path.as_posix() for package in packages for path in (root / package).rglob("*.py"))
    return digest(__version__, *(Path(file).read_bytes().replace(b"\r\n", b"\n") for file in files))


@cache
def program_version() -> str:
    """`code_version` of everything that computes."""
    stages = (path.parent.name for path in Path(__file__).parents[1].glob("*/__init__.py"))
    return code_version(*sorted(set(stages) - {"cli", "report"}))


def digest(*parts: str | bytes | np.ndarray) -> str:
    """A key for these inputs."""
    total = hashlib.sha256()
    for part in parts:
        data = part.encode() if isinstance(part, str) else part if isinstance(part, bytes) else part.tobytes()
        total.update(len(data).to_bytes(8) + data)
    return total.hexdigest()


def fetch(kind: str, key: str) -> dict[str, np.ndarray] | None:
    """The entry, or None if it is missing or damaged. The archive's checksums reveal damage."""
    try:
        with (cache_folder() / kind / f"{key}.npz").open("rb") as stream, np.load(stream) as archive:
            arrays = dict(archive)
        return arrays if str(arrays.pop("_key")) == digest(key, *sorted(arrays)) else None
    except (OSError, ValueError, KeyError, TypeError, EOFError, RuntimeError, zipfile.BadZipFile):
        return None


def store(kind: str, key: str, arrays: Mapping[str, np.ndarray]) -> None:
    """Keep an entry. A cache that cannot be written costs only time, so that is a warning."""
    folder = cache_folder() / kind
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as scratch:
            path = Path(scratch) / "entry.npz"
            np.savez(path, _key=digest(key, *sorted(arrays)), **arrays)  # type: ignore[arg-type]
            path.replace(folder / f"{key}.npz")
    except OSError as error:
        warn(f"the cache cannot be written ({error.strerror}); OPERABILITY_CACHE can name another folder")
