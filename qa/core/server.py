"""The production web server."""

import signal
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from cheroot import wsgi
from cheroot.ssl.builtin import BuiltinSSLAdapter
from flask import current_app

from qa.core import processes
from qa.core.commands import tell
from qa.core.errors import Invalid
from qa.core.language import _

DEFAULT_PORT = 8000
THREADS = 16
_WORKER_PATIENCE_S = 10


def serve(
    host: str,
    port: int,
    work: Callable[[], None] | None,
    certificate: Path | None = None,
    key: Path | None = None,
) -> None:
    """Serve until interrupted. `work` runs beside it in a process of its own, so as not to hold the GIL."""
    server = wsgi.Server(
        (host, port), current_app.wsgi_app, numthreads=THREADS, request_queue_size=128, timeout=60
    )
    if certificate:
        try:
            server.ssl_adapter = BuiltinSSLAdapter(str(certificate), str(key or certificate))
        except OSError as error:
            raise Invalid(_("The certificate or its key cannot be used: %(why)s", why=error)) from error
        current_app.config["SESSION_COOKIE_SECURE"] = True
    try:
        server.prepare()
    except OSError as error:
        message = _(
            "Cannot listen on %(host)s:%(port)s. Is the port in use? (%(why)s)",
            host=host,
            port=port,
            why=error,
        )
        raise Invalid(message) from error
    address = f"{'https' if certificate else 'http'}://{host}:{server.bind_addr[1]}/"
    tell(_("AnchorQA is at %(address)s (Ctrl+C stops it)", address=address))
    worker = processes.start(work) if work else None
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            server.serve()
    finally:
        for number in (signal.SIGINT, signal.SIGTERM):  # a second signal must not leave threads behind
            signal.signal(number, signal.SIG_DFL)
        if worker:
            worker.terminate()
        server.stop()
        if worker:
            worker.join(_WORKER_PATIENCE_S)
            worker.kill()
