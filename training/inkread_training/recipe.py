"""A recipe is data: a TOML file that names a task and says how long and how fast to train it."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from inkread.errors import InvalidRequest

RECIPES = Path(__file__).parent / "recipes"


@dataclass(frozen=True)
class Recipe:
    name: str
    task: str
    """A module in tasks/."""
    steps: int
    batch: int
    rate: float
    optimiser: str = "muon"
    """`muon`, `adamw` or `sgd`."""
    schedule: str = "decay"
    """`decay` warms up and then falls to zero; `constant` does neither."""
    weight_decay: float = 0.01
    bfloat16: bool = False
    """Compute in bfloat16 where the hardware has it, which is half as quick again."""
    seed: int = 0
    validate_every: int = 0
    """Steps between validations during the run, which are logged in its folder. 0 validates only at the end."""
    settings: dict[str, Any] = field(default_factory=dict)
    """Whatever the task itself needs."""

    def __post_init__(self) -> None:
        if not all(isinstance(count, int) and count > 0 for count in (self.steps, self.batch)):
            raise InvalidRequest("A recipe's steps and batch must be whole numbers above 0.")
        if self.optimiser not in ("muon", "adamw", "sgd") or self.schedule not in ("decay", "constant"):
            raise InvalidRequest("A recipe's optimiser is muon, adamw or sgd, and its schedule decay or constant.")


def load_recipe(name_or_path: str) -> Recipe:
    """A file with `extends = "NAME"` gives only what differs from that shipped recipe."""
    path = _path_of(name_or_path)
    try:
        fields = _fields(path)
        if "extends" in fields:
            fields = _merged(_fields(_path_of(str(fields.pop("extends")))), fields)
        return Recipe(**fields)
    except (ValueError, TypeError) as error:
        raise InvalidRequest(f"The recipe {path} is not valid: {error}") from error


def _fields(path: Path) -> dict[str, Any]:
    return {"name": path.stem, **tomllib.loads(path.read_text(encoding="utf-8-sig"))}


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    tables = [key for key in changes if isinstance(changes[key], dict) and isinstance(base.get(key), dict)]
    return {**base, **changes, **{key: _merged(base[key], changes[key]) for key in tables}}


def _path_of(name_or_path: str) -> Path:
    path = Path(name_or_path) if name_or_path.endswith(".toml") else RECIPES / f"{name_or_path}.toml"
    if not path.is_file():
        names = ", ".join(sorted(file.stem for file in RECIPES.glob("*.toml")))
        raise InvalidRequest(f"There is no recipe {name_or_path}. Name a .toml file or one of {names}.")
    return path
