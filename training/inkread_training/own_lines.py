"""Adapts the shipped line network to a user's own labelled pictures. It needs no other data."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import torch

from inkread import InkreadError, InvalidRequest, Reader
from inkread.handwriting.detect.resolution import decoded
from inkread.handwriting.glyph.personal import PERSONAL
from inkread.handwriting.recognise.alphabet import JUNK, OTHER
from inkread.handwriting.view import view_of
from inkread.jobs.learning.styles import load_styles
from inkread.jobs.learning.versions import Versions
from inkread.jobs.scoring import load_labelled
from inkread.networks.registry import load_network
from inkread.paths import shipped
from inkread_training.data import GlyphSet
from inkread_training.export import export_network
from inkread_training.line_batches import line_loss, packed
from inkread_training.parent import inherit, lineage
from inkread_training.real_strips import place
from inkread_training.recipe import load_recipe
from inkread_training.synthesis.fields import pick
from inkread_training.synthesis.paper import Backgrounds
from inkread_training.synthesis.pens import FONTS, GlyphBank
from inkread_training.synthesis.strips import Example, Labelling, composed_strip
from inkread_training.synthesis.writers import Writer
from inkread_training.task import build_task
from inkread_training.train import in_precision_of, optimisers_for
from inkread_training.validation import Case, drawn_cases, reader_serving

FEWEST_PICTURES, MOST_PICTURES, LONGEST_LABEL = 20, 5000, 30
_HELD_OUT_EVERY = 5
# The rest of each batch is composed from invented digits and fonts, so that ordinary writing is not forgotten.
_OWN_SHARE = 0.55
_INVENTED_DIGITS = 3000
# Of the ordinary pictures, this share more may be misread afterwards: about what chance alone moves.
_MOST_FORGOTTEN = 0.03


@dataclass(frozen=True)
class Check:
    total: int
    before: int
    after: int


@dataclass(frozen=True)
class Adaptation:
    own: Check
    """On the user's pictures that were held out."""
    ordinary: Check
    unused: list[str] = field(default_factory=list)
    """Each picture that was left out, with the reason."""

    @property
    def has_forgotten(self) -> bool:
        return self.ordinary.before - self.ordinary.after > _MOST_FORGOTTEN * self.ordinary.total

    @property
    def adopted(self) -> bool:
        return self.own.after > self.own.before and not self.has_forgotten

    @property
    def verdict(self) -> str:
        if self.adopted:
            return "The new line model is better, and is now in use."
        reason = "reads ordinary writing worse" if self.has_forgotten else "reads no more of the held-out pictures"
        return f"The new line model {reason}, so it was not kept."


def adapt(
    folder: Path, data_dir: Path, steps: int | None = None, progress: Callable[[float], None] | None = None
) -> Adaptation:
    """`progress` is told the share that is done."""
    recipe, rng = load_recipe("own-lines"), np.random.default_rng(0)
    cases, unused = _usable(folder)
    cases = [cases[at] for at in rng.permutation(len(cases))]
    held_out, learnt = cases[::_HELD_OUT_EVERY], [case for at, case in enumerate(cases) if at % _HELD_OUT_EVERY]
    parent, finder = (load_network(shipped("models") / f"{name}.onnx") for name in ("line", "finder"))
    own = [place(case.picture, case.labelling.spelt(case.text), finder, False, case.labelling) for case in learnt]
    writer, paper = Writer(_invented_bank(rng)), Backgrounds()

    def example() -> Example:
        if rng.random() < _OWN_SHARE:
            return own[rng.integers(len(own))].varied(paper, rng)
        return composed_strip(pick(recipe.settings["fields"], rng), writer, writer, paper, rng)

    versions, task, steps = Versions(data_dir, "line"), build_task(recipe, folder), steps or recipe.steps
    with versions.changing():
        sample = packed(example, recipe.batch)[0]
        inherit(task.network, parent, sample)
        network = task.network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
        # Batch norm stays fixed: a few pictures' statistics would not hold for anyone else's.
        for layer in network.modules():
            layer.training = not isinstance(layer, torch.nn.BatchNorm2d)
        optimisers, stepping = optimisers_for(network, recipe), in_precision_of(recipe, network)
        for step in range(steps):
            network.zero_grad()
            line_loss(stepping, packed(example, recipe.batch)).backward()
            for optimiser in optimisers:
                optimiser.param_groups[0]["lr"] = recipe.rate * min((step + 1) / 10, 1 - step / steps)
                optimiser.step()
            if progress:
                progress((step + 1) / steps)
        card = {**task.card, "data": ["own lines"], "parent": lineage(parent.card, parent.label)}
        card["recipe"] = {"name": recipe.name, "steps_done": steps}
        with TemporaryDirectory() as scratch:
            # Whatever 8 bits cost shows in the checks below, which read with this very file.
            path = export_network(network, sample, card, Path(scratch) / "line.onnx", int8=True, int8_tolerance=1)
            adapted = load_network(path)
        readers = Reader(data_dir), reader_serving(adapted)
        ordinary = drawn_cases(_invented_bank(rng), recipe.settings["validation_lines"])
        outcome = Adaptation(_check(held_out, readers), _check(ordinary, readers), unused)
        if outcome.adopted:
            versions.adopt(adapted.weights, {**adapted.card, PERSONAL: vars(outcome.own)})
    return outcome


def _usable(folder: Path) -> tuple[list[Case], list[str]]:
    if not (folder / "labels.tsv").is_file():
        raise InvalidRequest(f"{folder} needs a labels.tsv with the columns file and text.")
    listed = load_labelled(folder, "train")
    if len(listed) > MOST_PICTURES:
        raise InvalidRequest(f"{folder} lists {len(listed):,} pictures. The limit is {MOST_PICTURES:,}.")
    has_marks = any(re.search(r"\d[.,]\d", each.text) for each in listed)
    cases, unused = [], []
    for each in listed:
        text = "".join(sign for sign in unicodedata.normalize("NFKD", each.text) if not unicodedata.combining(sign))
        mode = "math" if re.search("[+*×÷=]", text) else "text" if re.search("[A-Za-z]", text) else "number"
        labelling = Labelling.POINT_OR_COMMA if has_marks else Labelling.NO_MARKS
        labelling = Labelling.NO_CASE if mode == "text" else labelling
        try:
            if fault := _fault_of(text, labelling):
                raise InvalidRequest(fault)
            grey = view_of(decoded(each.source, None)).grey
            cases.append(Case("own", grey, text.replace("×", "*"), mode, labelling))
        except InkreadError as error:
            unused.append(f"{each.name}: {error}")
    if len(cases) < FEWEST_PICTURES:
        needed = f"Learning needs {FEWEST_PICTURES} pictures of one line each, and {folder} has {len(cases)}."
        raise InvalidRequest("\n".join([needed, *unused[:10]]))
    return cases, unused


def _fault_of(text: str, labelling: Labelling) -> str:
    if "|" in text or "\n" in text:
        return "Its label has several lines."
    if {JUNK, OTHER} & set(Labelling.EXACT.spelt(text)):
        return "Its label has a character that inkread does not read."
    return (
        ""
        if 0 < len(labelling.spelt(text)) <= LONGEST_LABEL
        else f"Its label must have 1 to {LONGEST_LABEL} characters."
    )


def _invented_bank(rng: np.random.Generator) -> GlyphBank:
    images, labels = load_styles().invent(_INVENTED_DIGITS, rng)
    invented = GlyphSet("invented", list(images), labels, np.zeros(len(labels), bool), labels)
    return GlyphBank([invented], {"invented": 10, FONTS: 1})


def _check(cases: Sequence[Case], readers: Sequence[Reader]) -> Check:
    return Check(len(cases), *(sum(case.is_read_by(reader) for case in cases) for reader in readers))
