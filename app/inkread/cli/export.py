"""inkread export"""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from inkread.cli._options import FOLDER, data_dir_option, writing_to
from inkread.errors import needs_extra
from inkread.networks.registry import Network, load_network
from inkread.paths import data_folder
from inkread.reader import Reader
from inkread.store.models import install


@click.command()
@click.option("--format", "form", type=click.Choice(["onnx", "c"]), default="onnx", show_default=True)
@click.option("--model", default=None, help="The model's name.  [default: digit, or the run's own]")
@click.option("--int8", is_flag=True, help="Store the weights in 8 bits: for C, or for a run of the line network.")
@click.option(
    "--run", type=FOLDER, help="A training run.  [default: for ONNX runs/MODEL if it exists, else the served model]"
)
@click.option(
    "--average-with",
    type=click.Path(path_type=Path),
    multiple=True,
    help="Average the run's weights with this .onnx model's, such as the one it started from. Can be repeated.",
)
@click.option("--output", type=FOLDER, help="Folder to write into.")
@click.option("--install", "to_serve", is_flag=True, help="Instead of --output: into the data folder, to be served.")
@data_dir_option
def command(
    form: str,
    model: str | None,
    int8: bool,
    run: Path | None,
    average_with: tuple[Path, ...],
    output: Path | None,
    to_serve: bool,
    data_dir: Path | None,
) -> None:
    """Write a model as ONNX with its JSON card, or as C99 for a microcontroller."""
    if bool(output) == to_serve or (to_serve and form == "c"):
        raise click.UsageError("Give --output FOLDER or, for ONNX, --install.")
    output = output or data_folder(data_dir) / "models"
    usual_run = Path("runs") / (model or "digit")
    if run is None and form == "onnx" and usual_run.is_dir():
        run = usual_run
    if int8 and form != "c" and run is None:
        raise click.UsageError("--int8 needs --format c, or the --run of a line network.")
    if average_with and run is None:
        raise click.UsageError("--average-with needs a --run.")
    if run:
        network = _from_run(run, model, int8 and form == "onnx", average_with)
    else:
        network = Reader(data_dir).registry.get(model or "digit")
    with writing_to(output):
        if form == "c":
            from inkread.classic.c_export import export_c

            size = export_c(network, output, int8)
            click.echo(f"Wrote {network.label} as C99 to {output}.")
            click.echo(f"Its weights take {size.flash:,} bytes of flash, and its buffers {size.ram:,} bytes of RAM.")
            click.echo("Build it there: gcc -std=c99 -O3 *.c -lm -o example")
        else:
            install(output / network.path.name, network.weights, network.card)
            click.echo(f"Wrote {output / network.path.name} and its card.")


def _from_run(run: Path, name: str | None, int8: bool, average_with: tuple[Path, ...]) -> Network:
    with needs_extra("train"), TemporaryDirectory() as scratch:
        from inkread_training.export import export_run

        return load_network(export_run(run, Path(scratch), name, int8=int8, average_with=average_with))
