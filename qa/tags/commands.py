import click


@click.command("tags")
def tags() -> None:
    pass
