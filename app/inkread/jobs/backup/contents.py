"""What a backup holds: the data folder's files under their own names, and a list of them."""

from fnmatch import fnmatch
from pathlib import Path, PurePosixPath

from inkread.errors import InvalidRequest
from inkread.store.database import sqlite_file

MANIFEST = "inkread-backup.json"
VERSION = 1
SET_ASIDE = "before-restore"
"""The start of the name of a folder that keeps what a restore replaced."""

# Locks, drafts and indexes are made again. The token is a secret of one computer, and a backup gets passed around.
_PASSED_OVER = ("lock", "*.lock", "*.part", "*-index.sqlite3*", "*-shm", "*.before-upgrade", "access-token")
_PASSED_OVER_FOLDERS = (".*", f"{SET_ASIDE}-*", "__MACOSX")


def is_data(name: str) -> bool:
    """By its path within the data folder."""
    path = PurePosixPath(name)
    in_passed_folder = any(fnmatch(path.parts[0], pattern) for pattern in _PASSED_OVER_FOLDERS)
    return not in_passed_folder and not any(fnmatch(path.name, pattern) for pattern in _PASSED_OVER)


def database_file(folder: Path) -> Path:
    file = sqlite_file(folder)
    if file is None:
        raise InvalidRequest(
            "The records are in PostgreSQL, which has its own tools. Back up with: "
            'pg_dump --format=custom --file=inkread.dump "$INKREAD_DATABASE_URL". Restore into an empty database with: '
            'pg_restore --no-owner --dbname="$INKREAD_DATABASE_URL" inkread.dump. '
            f"Learned models are not in the database; for those, copy {folder}."
        )
    return file
