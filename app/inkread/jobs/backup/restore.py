"""Restoring a backup, or a zip that someone made of an earlier release's data folder."""

import json
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path, PurePosixPath, PureWindowsPath
from tempfile import TemporaryDirectory

from inkread.errors import Conflict, InkreadError, InvalidRequest, StorageUnavailable
from inkread.jobs.backup.contents import MANIFEST, SET_ASIDE, VERSION, database_file, is_data
from inkread.jobs.feedback.files import COUNTS_FILE, MISTAKES_FILE, FeedbackFiles
from inkread.store.database import SQLITE_FILE
from inkread.store.files import sync, sync_folder
from inkread.store.snapshot import check_and_upgrade, is_in_use

# What inkread itself keeps at the top of a data folder. Anything else there stays, unless the backup has its name.
_OURS = (SQLITE_FILE, MISTAKES_FILE, COUNTS_FILE, "models", "learning")


def restore(file: Path, folder: Path, *, replace: bool) -> Path | None:
    """All is unpacked and checked before anything changes. Returns the folder that keeps what was replaced."""
    database = database_file(folder)
    with _opened(file) as archive:
        members = _members(archive)
        folder.mkdir(parents=True, exist_ok=True)
        if (needed := sum(member.file_size for member in members.values())) > shutil.disk_usage(folder).free:
            raise StorageUnavailable(
                f"The backup needs {needed / 1e6:,.0f} MB, and the disk of {folder} has less free."
            )
        with TemporaryDirectory(prefix=".restoring-", dir=folder) as temporary:
            unpacked = Path(temporary)
            for name, member in members.items():
                _unpack(archive, member, unpacked / name)
            if SQLITE_FILE in members:
                check_and_upgrade(unpacked / SQLITE_FILE)
            places = {name: folder / name for name in {*_OURS, *(name.partition("/")[0] for name in members)}}
            places |= {f"{SQLITE_FILE}{end}": Path(f"{database}{end}") for end in ("", "-wal", "-shm", "-journal")}
            if not replace and any(map(_holds_something, places.values())):
                raise Conflict(
                    f"{folder} already holds data, and nothing was changed. "
                    "Add --replace to put the backup in its place, or choose another --data-dir."
                )
            with FeedbackFiles(folder).held_still():
                if is_in_use(database):
                    raise Conflict("The database is in use, and nothing was changed. Stop the server, then try again.")
                return _swap(unpacked, places, folder)


@contextmanager
def _opened(file: Path) -> Iterator[zipfile.ZipFile]:
    with _damage_as_error():
        archive = zipfile.ZipFile(file)
    with archive:
        yield archive


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By their names in the data folder. A zip made by hand may have that folder itself at its top."""
    members = {member.filename.replace("\\", "/"): member for member in archive.infolist() if not member.is_dir()}
    for name in members:
        if (
            not PurePosixPath(name).parts
            or name.startswith("/")
            or ".." in name.split("/")
            or PureWindowsPath(name).drive
        ):
            raise _damaged(f"it names a file outside the data folder, {name!r}")
    telling = (MANIFEST, SQLITE_FILE, MISTAKES_FILE, COUNTS_FILE)
    tops = {name.removesuffix(end) for name in members for end in telling if PurePosixPath(name).name == end}
    if not tops:
        raise InvalidRequest("This zip is no backup of inkread: it holds neither a database nor feedback.")
    top = min(tops, key=len)
    if any(not other.startswith(top) for other in tops):
        raise InvalidRequest("This zip holds several data folders. Make a zip of the one that you want.")
    members = {name.removeprefix(top): member for name, member in members.items() if name.startswith(top)}
    if manifest := members.pop(MANIFEST, None):
        _check_complete(archive, manifest, members)
    return {name: member for name, member in members.items() if is_data(name)}


def _check_complete(archive: zipfile.ZipFile, manifest: zipfile.ZipInfo, members: dict[str, zipfile.ZipInfo]) -> None:
    with _damage_as_error(), archive.open(manifest) as file:
        listed = json.load(file)
        if listed["version"] > VERSION:
            raise InvalidRequest("The backup was made by a newer inkread. Upgrade inkread. Nothing was changed.")
        for name, size in listed["files"].items():
            if name not in members or members[name].file_size != size:
                raise _damaged(f"{name} is missing or was changed")


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> None:
    """The zip's checksum is compared as the last of a file is read."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with _damage_as_error():
        source = archive.open(member)
    with source, path.open("wb") as target:
        while True:
            with _damage_as_error():
                chunk = source.read(2**20)
            if not chunk:
                break
            target.write(chunk)
        sync(target)


def _holds_something(path: Path) -> bool:
    return any(path.iterdir()) if path.is_dir() else path.exists()


def _swap(unpacked: Path, places: dict[str, Path], folder: Path) -> Path | None:
    """If a move fails, those before it are undone."""
    stem = f"{SET_ASIDE}-{datetime.now():%Y-%m-%d}"
    aside = next(path for number in count(1) if not (path := folder / f"{stem}-{number}").exists())
    moves = [(place, aside / name) for name, place in places.items() if place.exists()]
    moves += [(unpacked / name, place) for name, place in places.items() if (unpacked / name).exists()]
    with ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
            undo.callback(shutil.move, target, source)
        undo.pop_all()
    sync_folder(folder)
    return aside if aside.exists() else None


def _damaged(reason: object) -> InvalidRequest:
    return InvalidRequest(f"The backup is damaged, or is no backup: {str(reason).rstrip('.')}. Nothing was changed.")


@contextmanager
def _damage_as_error() -> Iterator[None]:
    try:
        yield
    except InkreadError:
        raise
    except Exception as error:  # A broken zip raises nearly anything.
        raise _damaged(error) from error
