"""A real server on loopback, and the system's Chromium as a tablet."""

import shutil
import threading

import pytest
from cheroot import wsgi
from playwright.sync_api import sync_playwright

from tests.browser.tablet import Tablet

QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic")
# Not localhost, which a browser trusts more than it would a site's own server.
SITE_NAME = "--host-resolver-rules=MAP site.test 127.0.0.1, MAP * ~NOTFOUND"


@pytest.fixture(scope="session")
def chromium():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path, args=[*QUIET, SITE_NAME])
        yield browser
        browser.close()


@pytest.fixture
def serve():
    servers = []

    def start(app):
        server = wsgi.Server(("127.0.0.1", 0), app, shutdown_timeout=1)
        server.prepare()
        threading.Thread(target=server.serve, daemon=True).start()
        servers.append(server)
        return f"http://site.test:{server.bind_addr[1]}"

    yield start
    for server in servers:
        server.stop()


@pytest.fixture
def tablets(chromium, serve):
    """`tablets(site, login)` opens a tablet of its own on that site. No page may raise an error."""
    addresses, opened = {}, []

    def open_tablet(site, login=None, locale="en"):
        address = addresses[site] = addresses.get(site) or serve(site.app)
        context = chromium.new_context(
            viewport={"width": 800, "height": 1280}, has_touch=True, locale=locale, base_url=address
        )
        opened.append(tablet := Tablet(context, address))
        if login:
            tablet.page.goto(f"/login?next=/p/{site.code}/")
            tablet.log_in(login)
        return tablet

    yield open_tablet
    for tablet in opened:
        tablet.context.close()
    assert [error for tablet in opened for error in tablet.errors] == []
