import click


@click.command("dossier")
def dossier() -> None:
    pass
