"""Where the shipped files and the user's data are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def shipped(folder: str) -> Path:
    """`models`, `static` or `templates`: at the top of a checkout, and inside the package in a wheel."""
    checkout = _PACKAGE.parent.parent
    in_checkout = _PACKAGE.parent.name == "app" and (checkout / "pyproject.toml").is_file()
    return (checkout if in_checkout else _PACKAGE) / folder


def data_folder(chosen: str | os.PathLike[str] | None = None) -> Path:
    """The folder that was asked for, else INKREAD_DATA_DIR, else the platform's. It may not exist yet."""
    named = chosen or os.environ.get("INKREAD_DATA_DIR")
    if named:
        return Path(named).expanduser()
    import platformdirs

    return platformdirs.user_data_path("inkread", appauthor=False)


def sets_folder() -> Path:
    """Where training and measuring look for the public sets, unless told. It may not exist."""
    named = os.environ.get("INKREAD_TRAIN_DATA")
    beside_the_checkout = Path("../shared/data")
    return Path(named) if named else beside_the_checkout if beside_the_checkout.is_dir() else Path("data")
