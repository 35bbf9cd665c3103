"""The 63-class LeNet on Chars74K (Zhang, 2017)."""

from collections.abc import Iterator

import numpy as np

from inkread.classic.views import views_of
from inkread.networks.registry import Network, Registry, load_network, softmax
from inkread.paths import shipped
from inkread_training.export import export_run
from inkread_training.recipe import Recipe, load_recipe
from inkread_training.reproduce.lab import Lab, Samples, epochs
from inkread_training.reproduce.table import Series, Table, percent

_BATCH, _EPOCHS = 64, 28


def tables(lab: Lab) -> Iterator[Table]:
    classes = [*load_recipe("lenet").settings["characters"], ""]
    train, test = (_tries(lab, split, classes) for split in ("train", "test"))
    blanks = max(1, len(train) // len(classes))
    train = Samples(
        np.concatenate([train.x[:, 0], np.zeros((blanks, *train.x.shape[2:]), np.float32)]),
        np.append(train.y, [classes.index("")] * blanks),
    )
    settings = {"network": "lenet", "hidden": 128, "warp": 0.09}
    recipe = Recipe(
        "lenet", "arrays", epochs(_EPOCHS, train, _BATCH), _BATCH, 0.003, "adamw", "decay", 0.1, settings=settings
    )
    network = lab.fit(recipe, train)
    reloaded = load_network(export_run(lab.scratch / recipe.name, lab.scratch))
    rows = {
        "Chars74K alone": (int(Samples(test.x[:, 0], test.y).right(network).sum()), 70.0),
        "The same, saved and loaded again": (_right(reloaded, test, tries=1), 68.0),
        "The same, with the three-threshold vote": (_right(reloaded, test, tries=3), None),
        "With more data (the shipped model)": (_right(Registry(shipped("models")).get("lenet"), test, tries=3), 88.0),
    }
    ours = [percent(right, len(test)) for right, _ in rows.values()]
    yield Table(
        "lenet",
        "The 63-class LeNet on Chars74K",
        "percent right",
        "Trained on",
        list(rows),
        [Series("", ours, [published for _, published in rows.values()])],
        f"Ours are all on the same {len(test)} test characters, and case counts. The published 88% and 68% are on "
        "the author's own split.",
    )


def _tries(lab: Lab, split: str, classes: list[str]) -> Samples:
    images, labels = lab.glyphs("chars74k", split)
    return Samples(np.stack([views_of(ink, "bitmap") for ink in images]), np.array([*map(classes.index, labels)]))


def _right(network: Network, test: Samples, tries: int) -> int:
    chances = sum(softmax(network.run(np.ascontiguousarray(test.x[:, index]))) for index in range(tries))
    return int(np.sum(np.argmax(chances, axis=1) == test.y))
