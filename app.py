"""The WSGI entry point, for servers other than `anchorqa serve`. ANCHORQA_DATA names the data folder."""

from qa.application import create_app

app = create_app()
