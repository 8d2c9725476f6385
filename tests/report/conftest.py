"""Results to report on, and a real browser to read the pages with."""

import os
import shutil
from contextlib import contextmanager

import pytest

from tests.report import browsing, studies


@pytest.fixture(scope="session")
def several(tmp_path_factory):
    return studies.several(tmp_path_factory.mktemp("several"))


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    return studies.hostile(tmp_path_factory.mktemp("hostile"))


@pytest.fixture(scope="package")
def visit():
    """Opens a local page, and fails if it makes a request or logs an error. Skipped without Chromium, except in CI."""
    if not any(map(shutil.which, browsing.BROWSERS)):
        if os.environ.get("CI"):
            pytest.fail("CI needs Chromium on the PATH")
        pytest.skip("needs Chromium on the PATH")

    with browsing.chromium() as browser:

        @contextmanager
        def opened(path, **options):
            requests, errors = [], []
            page = browser.new_page(**options)
            page.on("request", lambda request: requests.append(request.url))
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.on("console", lambda message: message.type == "error" and errors.append(message.text))
            page.goto(path.as_uri())
            if options.get("java_script_enabled", True):
                page.wait_for_selector("body[data-ready], #failure:not([hidden])")
            yield page
            page.close()
            assert errors == []
            assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]

        yield opened
