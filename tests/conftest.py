"""Fixtures that every test can use."""

import os
from pathlib import Path

import pytest
from typer.testing import CliRunner

from operability.cli import app

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files beside the checkout. Without it a test is skipped, except in CI."""
    if not (SHARED / "reference").is_dir():
        if os.environ.get("CI"):
            pytest.fail("CI needs the reference files in ../shared")
        pytest.skip("needs the reference files in ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Keep the suite out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OPERABILITY_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def cli():
    """Runs a command in this process. The result has `exit_code`, `stdout` and `stderr`."""
    return lambda *arguments: CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)
