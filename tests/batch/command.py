from click.testing import CliRunner

from inkread.cli import main


def read(*arguments, input=None):
    return CliRunner().invoke(main, ["read", *arguments], input, catch_exceptions=False)
