"""Putting a model and its card into a folder, and taking them out."""

import hashlib
import json
from pathlib import Path
from typing import Any

from inkread.networks.registry import CARD_VERSION, PENDING_CARD, card_path_of
from inkread.store.files import rename, write_whole


def install(path: Path, weights: bytes, card: dict[str, Any]) -> None:
    """Write a model so that a reader, at any moment or after a crash, finds either the old one or the new."""
    card = {"version": CARD_VERSION, **card, "sha256": hashlib.sha256(weights).hexdigest()}
    path.parent.mkdir(parents=True, exist_ok=True)
    _settle(path)
    write_whole(path.with_suffix(PENDING_CARD), (json.dumps(card, indent=1, ensure_ascii=False) + "\n").encode())
    write_whole(path, weights)
    rename(path.with_suffix(PENDING_CARD), path.with_suffix(".json"))


def uninstall(path: Path) -> None:
    _settle(path)
    rename(path.with_suffix(".json"), path.with_suffix(PENDING_CARD))
    path.unlink()
    path.with_suffix(PENDING_CARD).unlink()


def _settle(path: Path) -> None:
    """Finish what a crash interrupted."""
    if card_path_of(path).suffix == PENDING_CARD:
        rename(path.with_suffix(PENDING_CARD), path.with_suffix(".json"))
