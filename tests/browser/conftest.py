"""A page in real Chromium, which fails its test on a console error or a request beyond loopback.

The browser is the one that ABM_BROWSER names, or else is found on PATH. Without one these tests
are skipped, unless ABM_REQUIRE_BROWSER is set, as it is in CI.
"""

import os
import shutil
from urllib.parse import urlsplit

import pytest

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
_LAPTOP = {"width": 1366, "height": 768}
_PATIENCE_MS = 60_000  # Only a failure waits this long, and CI machines can be very busy.


def _unavailable(reason):
    if os.environ.get("ABM_REQUIRE_BROWSER"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


# Playwright keeps an event loop running while it is open, which other test files must not inherit.
@pytest.fixture(scope="module")
def browser():
    named = os.environ.get("ABM_BROWSER")
    path = next(filter(None, map(shutil.which, [named] if named else _BROWSERS)), None)
    if path is None:
        where = f"at ABM_BROWSER ({named})" if named else "on PATH"
        _unavailable(f"There is no Chromium {where}. Install it, or set ABM_BROWSER to its path.")
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        _unavailable('Playwright is not installed. Run: python -m pip install ".[test]"')
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        # The browser's own background traffic gets no address either.
        no_lookups = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
        chromium = playwright.chromium.launch(executable_path=path, args=[no_lookups])
        yield chromium
        chromium.close()


def _is_local(url):
    parts = urlsplit(url)
    return parts.scheme in ("file", "data", "blob") or parts.hostname in ("127.0.0.1", "localhost")


@pytest.fixture
def page(browser):
    """A Playwright page at a laptop's size. `page.requested` lists every URL that it asked for."""
    context = browser.new_context(viewport=_LAPTOP)
    context.set_default_timeout(_PATIENCE_MS)
    page = context.new_page()
    page.requested, errors = [], []
    page.on("request", lambda request: page.requested.append(request.url))
    page.on("websocket", lambda socket: page.requested.append(socket.url))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda line: errors.append(line.text) if line.type == "error" else None)
    yield page
    seen = errors.copy()  # Closing cuts connections, which a page may complain of.
    context.close()
    assert [url for url in page.requested if not _is_local(url)] == []
    assert seen == []
