import click

from qa.accounts.operations import add_token
from qa.accounts.queries import find_user
from qa.core.commands import with_site


@click.group()
def token() -> None:
    """Bearer tokens for the HTTP routes."""


@token.command("add")
@click.argument("name")
@click.option("--purpose", default="", help="A note of what the token is for.")
@with_site
def add(name: str, purpose: str) -> None:
    """Print a new token for the user NAME."""
    click.echo(add_token(find_user(name), purpose))
