"""The model registry: ONNX files, each beside a JSON card that says what it is."""

import hashlib
import json
import logging
import os
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime

from inkread.errors import BadModel, InvalidRequest

CARD_VERSION = 1
_CARD_KEYS = ("version", "kind", "classes", "input", "sha256")
# While a model is being installed or removed, and after a crash in that, this file holds the card of the weights.
PENDING_CARD = ".pending"

_FileState = tuple[int, int, int] | None
_Stamp = tuple[str, _FileState, _FileState]


@dataclass(frozen=True)
class Network:
    name: str
    path: Path
    card: dict[str, Any]
    session: onnxruntime.InferenceSession
    weights: bytes = field(default=b"", repr=False)
    """The file as it was loaded: the one at `path` may since have been replaced."""

    @property
    def kind(self) -> str:
        """What it takes and gives, and so which code can run it."""
        return str(self.card["kind"])

    @property
    def classes(self) -> list[str]:
        return list(self.card["classes"])

    @property
    def label(self) -> str:
        """Name and checksum, which tell one training from another in replies and feedback."""
        return f"{self.name}-{self.card['sha256'][:8]}"

    @property
    def temperature(self) -> float:
        """The divisor of the logits that makes their softmax a fair chance."""
        return float(self.card.get("calibration", {}).get("temperature", 1.0))

    def run(self, batch: np.ndarray, output: str = "logits") -> np.ndarray:
        return np.asarray(self.session.run([output], {"input": batch})[0])


class Registry:
    """Loads a model when it is first asked for, and again whenever its file has changed.

    Of several folders, the first that has the name wins.
    """

    def __init__(self, *folders: Path, threads: int = 1) -> None:
        self.folders = folders
        self.threads = threads
        self._loaded: dict[str, tuple[_Stamp, Network]] = {}
        self._lock = threading.Lock()

    def names(self) -> list[str]:
        return sorted({path.stem for path in self._files_ending(".onnx")})

    def files(self) -> list[Path]:
        """The weights that each name stands for."""
        return [Path(stamp[0]) for name in self.names() if (stamp := self._stamp(name))]

    def get(self, name: str) -> Network:
        with self._lock:
            known, network = self._loaded.get(name, (None, None))
            # A name is checked before it becomes part of a path.
            stamp = self._stamp(name) if network or name in self.names() else None
            if stamp is None:
                raise InvalidRequest(f"model must be one of {', '.join(self.names())}.")
            if network is None or stamp != known:
                network = self._load(name, stamp, network)
                self._loaded[name] = stamp, network
            return network

    def _stamp(self, name: str) -> _Stamp | None:
        for folder in self.folders:
            stem = f"{folder}{os.sep}{name}"
            if weights := _state_of(f"{stem}.onnx"):
                return f"{stem}.onnx", weights, _state_of(f"{stem}.json")
        return None

    def _load(self, name: str, stamp: _Stamp, earlier: Network | None) -> Network:
        try:
            return load_network(Path(stamp[0]), self.threads)
        except BadModel as error:
            if (now := self._stamp(name)) not in (stamp, None):  # It was replaced as we read it.
                return self._load(name, now or stamp, earlier)
            if earlier is None:
                raise
            # Most likely a copy is half done. Its end changes the stamp again.
            logging.getLogger(__name__).warning("%s Still serving %s.", error, earlier.label)
            return earlier

    def load_all(self) -> list[Network]:
        """Fail now, with the name of the file, if any model is damaged."""
        for card in self._files_ending(".json"):
            if not card.with_suffix(".onnx").exists() and _is_card(card):
                raise BadModel(f"The model file {card.with_suffix('.onnx')} is missing beside its card.")
        return [self.get(name) for name in self.names()]

    def usable(self) -> list[Network]:
        """Without any that is damaged, half copied or just removed."""
        networks = []
        for name in self.names():
            with suppress(BadModel, InvalidRequest):
                networks.append(self.get(name))
        return networks

    def _files_ending(self, suffix: str) -> list[Path]:
        # On a stick or a share, macOS puts a ._NAME beside every file.
        return [path for folder in self.folders for path in folder.glob(f"*{suffix}") if not path.name.startswith("._")]


def load_network(path: Path, threads: int = 1) -> Network:
    card = read_card(path)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.log_severity_level = 3
    # The arena never gives memory back, and line strips come in every width.
    options.enable_cpu_mem_arena = False
    options.enable_mem_pattern = False
    try:
        weights = path.read_bytes()
        if hashlib.sha256(weights).hexdigest() != card["sha256"]:
            raise ValueError("its checksum is not the one on its card")
        session = onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])
        if session.get_outputs()[0].shape[-1] != len(card["classes"]):
            raise ValueError("its outputs are not the classes on its card")
    except Exception as error:  # ONNX Runtime's errors share no base class.
        raise BadModel(f"The model file {path} is damaged or mismatched: {error}.") from error
    return Network(path.stem, path, card, session, weights)


def card_path_of(path: Path) -> Path:
    pending = path.with_suffix(PENDING_CARD)
    with suppress(OSError, ValueError, LookupError, TypeError):
        if json.loads(pending.read_bytes())["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest():
            return pending
    return path.with_suffix(".json")


def read_card(path: Path) -> dict[str, Any]:
    card_path = card_path_of(path)
    try:
        card: dict[str, Any] = json.loads(card_path.read_bytes())
        missing = [key for key in _CARD_KEYS if key not in card]
    except (OSError, ValueError, TypeError) as error:
        raise BadModel(f"The model card {card_path} cannot be read: {error}") from error
    if missing:
        raise BadModel(f"The model card {card_path} lacks {', '.join(missing)}.")
    if card["version"] != CARD_VERSION:
        raise BadModel(f"The model card {card_path} has version {card['version']}; this inkread reads {CARD_VERSION}.")
    return card


def _is_card(path: Path) -> bool:
    with suppress(OSError, ValueError, RecursionError):
        content = json.loads(path.read_bytes())
        return isinstance(content, dict) and all(key in content for key in _CARD_KEYS)
    return False


def _state_of(file: str) -> _FileState:
    try:
        status = os.stat(file)  # noqa: PTH116 - every reading comes here, and a Path costs more than the call.
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def softmax(logits: np.ndarray) -> np.ndarray:
    shifted = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return np.asarray(shifted / shifted.sum(axis=-1, keepdims=True))
