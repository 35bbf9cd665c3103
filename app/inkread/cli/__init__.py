"""The `inkread` command. Each public module here is one subcommand, and names it `command`."""

import pkgutil
import sys
from importlib import import_module

import click

from inkread.errors import InkreadError


class _Commands(click.Group):
    """Imports only the subcommand that runs, so that `read` does not pay for the server."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        _summarise(command)
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except InkreadError as error:
            raise click.ClickException(str(error)) from error


def _summarise(command: click.Command) -> None:
    """In a list of commands, Click cuts the first sentence to fit one line, but wraps a `short_help`."""
    command.short_help = command.get_short_help_str(limit=sys.maxsize)
    for inner in command.commands.values() if isinstance(command, click.Group) else ():
        _summarise(inner)


@click.group(cls=_Commands, name="inkread")
@click.version_option(package_name="inkread")
def main() -> None:
    """Read handwritten digits, numbers, sums and block letters from a drawing or a photo."""
