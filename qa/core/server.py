"""The production web server."""

import signal
from contextlib import suppress

from cheroot import wsgi
from flask import current_app

from qa.core.commands import tell
from qa.core.errors import Invalid
from qa.core.language import _

DEFAULT_PORT = 8000
THREADS = 16


def serve(host: str, port: int) -> None:
    """Serve until interrupted."""
    server = wsgi.Server(
        (host, port), current_app.wsgi_app, numthreads=THREADS, request_queue_size=128, timeout=60
    )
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
    tell(_("AnchorQA is at http://%(host)s:%(port)s/ (Ctrl+C stops it)", host=host, port=server.bind_addr[1]))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            server.serve()
    finally:
        for number in (signal.SIGINT, signal.SIGTERM):  # a second signal must not leave threads behind
            signal.signal(number, signal.SIG_DFL)
        server.stop()
