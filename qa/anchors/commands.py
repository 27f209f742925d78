import click


@click.command("import")
def import_() -> None:
    pass


@click.command("export")
def export() -> None:
    pass
