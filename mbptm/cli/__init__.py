"""The `mbptm` command. Results go to standard output, notices and problems to standard error."""

import gc
import os
import sys
from typing import Any

import click
import pyarrow as pa

from mbptm.base.language import DEFAULT_VARIABLE
from mbptm.base.problems import InputError
from mbptm.cli.backup import backup_command
from mbptm.cli.batch import advise_command, solve_command
from mbptm.cli.dashboard import start_dashboard
from mbptm.cli.hints import with_hints
from mbptm.cli.options import TranslatedCommand, language_option, option
from mbptm.cli.output import write_any_letter
from mbptm.cli.propose import propose_command
from mbptm.cli.schedule import schedule_command
from mbptm.schedule.search.running import SearchError
from mbptm.store.database import StoreError
from mbptm.words.catalogue import N_

_CANNOT_SEARCH = 1
"""The exit code for a computer on which the search cannot run."""
_BAD_INPUT = 2
"""The exit code for input, or a file of saved plans, that cannot be used."""


class _Commands(TranslatedCommand, click.Group):
    """The group of all commands. It reports bad input in words, never as a traceback."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        write_any_letter()
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(with_hints(error), err=True)
        except StoreError as error:
            click.echo(error, err=True)
        except SearchError as error:
            click.echo(error, err=True)
            sys.exit(_CANNOT_SEARCH)
        sys.exit(_BAD_INPUT)


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    help=N_("Plan extruder batches. Without a command, start the dashboard."),
)
@option("--port", type=click.IntRange(1, 65535), help=N_("The dashboard's port."))
@option(
    "--host",
    metavar="ADDRESS",
    default="127.0.0.1",
    help=N_("Where the dashboard listens. Beyond this machine, MBPTM_PASSWORD must be set."),
)
@language_option
@click.version_option(package_name="mbptm")
@click.pass_context
def main(context: click.Context, port: int | None, host: str) -> None:
    """Starts the dashboard, or readies the process for the command that follows."""
    if context.invoked_subcommand is None:
        if language := context.meta.get("language"):
            os.environ[DEFAULT_VARIABLE] = language
        start_dashboard(host, port)
    # Spares the collector a walk through all that was imported, now and at exit.
    gc.freeze()
    # Arrow's own allocator takes memory in huge pages, which a short run never earns back.
    pa.set_memory_pool(pa.system_memory_pool())


main.add_command(solve_command)
main.add_command(advise_command)
main.add_command(propose_command)
main.add_command(schedule_command)
main.add_command(backup_command)
