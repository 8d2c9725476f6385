"""The command line: one thin module a command. Each imports the numerical stack only when it runs."""

from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from operability.cli.console import command
from operability.core.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

# command: the module and the function that carry it out
_COMMANDS = {
    "run": "run.run",
    "respond": "respond.respond",
    "init": "init.init",
    "list": "library.list_library",
    "check": "check.check",
    "hull": "hull.hull",
    "raos": "raos.raos",
    "climate": "climate.climate",
    "plan": "plan.plan",
    "windows": "windows.windows",
    "map": "map.map_grid",
    "route": "route.route",
    "assign": "assign.assign",
    "sweep": "sweep.sweep",
    "cache": "cache.cache",
    "power": "power.power",
    "transient": "transient.transient",
    "tank": "tank.tank",
    "monitor": "monitor.monitor",
}
for _name, _target in _COMMANDS.items():
    _module, _function = _target.split(".")
    if find_spec(f"{__name__}.{_module}"):
        _command = getattr(import_module(f"{__name__}.{_module}"), _function)
        if isinstance(_command, typer.Typer):
            app.add_typer(_command, name=_name)
        else:
            app.command(_name)(command(_command))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"operability {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """The share of time in which a ship can do her job, by area, speed and course."""


def main() -> None:
    app(prog_name="operability")
