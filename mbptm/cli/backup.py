"""The command for the file of saved plans."""

from pathlib import Path

import click

from mbptm.cli.options import command
from mbptm.store.backup import back_up
from mbptm.store.database import Database, default_path
from mbptm.words.catalogue import N_, ngettext

_PATIENCE_SECONDS = 20
"""How long to wait for a running dashboard to finish writing."""


@command("backup", N_("Copy all saved plans and drafts to PATH, a file or a folder."))
@click.argument("path", type=click.Path(path_type=Path))
def backup_command(path: Path) -> None:
    """Copies the file of saved plans, and prints how many plans went where."""
    database = Database(default_path(), patience=_PATIENCE_SECONDS)
    target, count = back_up(database, path)
    click.echo(
        ngettext(
            "Copied {count} saved plan and all drafts from {source} to {target}.",
            "Copied {count:,} saved plans and all drafts from {source} to {target}.",
            count,
            source=database.path,
            target=target,
        )
    )
