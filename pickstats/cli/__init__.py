"""The command line. Each module here is thin, and imports its work only when it runs."""

import atexit
import gc
from importlib import import_module
from typing import Annotated

import typer

import pickstats
from pickstats.cli._terminal import Command, in_terminal

COMMANDS = (
    "compare",
    "plan",
    "simulate",
    "slot",
    "replay",
    "replicate",
    "init",
    "crosscheck",
    "doctor",
)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"pickstats {pickstats.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """How much walking a picking policy saves, and how sure that is."""


for _name in COMMANDS:
    _module = import_module(f"pickstats.cli.{_name}")
    _example = getattr(_module, "EXAMPLE", f"pickstats {_name}")
    app.command(_name, cls=Command, epilog=_example)(in_terminal(_module.command))


def main() -> None:
    """Run the command line."""
    # The libraries hold many objects for good, and each full collection walks them all.
    gc.set_threshold(*gc.get_threshold()[:2], 200)
    atexit.register(gc.freeze)
    app(prog_name="pickstats")
