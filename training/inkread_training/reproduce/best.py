"""Our best method on optdigits: chosen by cross-validation inside the first half, then tried once on the second."""

from collections.abc import Iterator

import numpy as np
import torch
from sklearn.svm import SVC

from inkread.networks.registry import softmax
from inkread_training.recipe import Recipe
from inkread_training.reproduce.lab import Lab, Samples, epochs
from inkread_training.reproduce.table import Series, Table, percent
from inkread_training.task import predict
from inkread_training.tasks.arrays import warped

_FOLDS = 3
_BATCH, _EPOCHS = 64, 40
_WARP, _WARPED_COPIES = 0.08, 4


def tables(lab: Lab) -> Iterator[Table]:
    train = lab.optdigits(1)
    # Unshuffled, so that neighbouring rows, which may share a writer, stay on one side.
    fold_of = np.arange(len(train)) * _FOLDS // len(train)
    right: dict[str, int] = {}
    for fold in range(_FOLDS):
        asked = train[fold_of == fold]
        for method, answers in _answers(lab, f"fold{fold}", train[fold_of != fold], asked.x).items():
            right[method] = right.get(method, 0) + int(np.sum(answers == asked.y))
    chosen = max(right, key=lambda method: right[method])
    test = lab.optdigits(2)
    score = int(np.sum(_answers(lab, "chosen", train, test.x)[chosen] == test.y))
    yield Table(
        "best",
        "Choosing our best method on optdigits",
        "percent right in cross-validation",
        "Method",
        list(right),
        [Series("", [percent(count, len(train)) for count in right.values()])],
        f"Chosen: {chosen}. On the test half it reads {score} of {len(test):,}, "
        f"**{percent(score, len(test)):.2f}%** (published best 98.15%).",
    )


def _answers(lab: Lab, name: str, train: Samples, asked: np.ndarray) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(0)
    copies = [train.x, *(warped(torch.from_numpy(train.x), _WARP, rng).numpy() for _ in range(_WARPED_COPIES))]
    settings = {"network": "counts-cnn", "hidden": 24, "warp": _WARP}
    recipe = Recipe(
        name, "arrays", epochs(_EPOCHS, train, _BATCH), _BATCH, 0.006, "muon", "decay", 0.05, settings=settings
    )
    network = softmax(predict(lab.fit(recipe, train), asked))
    machine = _support_vectors(Samples(np.concatenate(copies), np.tile(train.y, len(copies))), asked)
    scores = {
        "RBF support-vector machine": _support_vectors(train, asked),
        "RBF machine with warped copies": machine,
        "Small CNN with warped copies": network,
        "Mean of the last two": network + machine,
    }
    return {method: score.argmax(axis=1) for method, score in scores.items()}


def _support_vectors(train: Samples, asked: np.ndarray) -> np.ndarray:
    machine = SVC(C=10, gamma=0.25).fit(train.x.reshape(len(train), -1), train.y)
    return softmax(machine.decision_function(asked.reshape(len(asked), -1)))
