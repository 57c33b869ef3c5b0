"""Bytes in and out, with errors that name the file. A write is all or nothing."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tas.model import limits
from tas.model.errors import InputError

FilePath = str | os.PathLike[str]

OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@contextmanager
def blaming(path: FilePath, action: str = "read") -> Iterator[None]:
    """Name this file in any input or system error that the block raises."""
    try:
        yield
    except InputError as error:
        raise InputError(error.faults, error.source or os.fspath(path)) from None
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot be {action}: {cause}", os.fspath(path)) from None


def read_bytes(path: FilePath) -> bytes:
    too_large = InputError(f"is larger than the limit of {limits.MAX_FILE_BYTES // 2**20} MB")
    with blaming(path), open(path, "rb") as file:
        if os.fstat(file.fileno()).st_size > limits.MAX_FILE_BYTES:
            raise too_large
        data = bytearray()
        while chunk := file.read(2**20):  # a pipe has no size to ask for
            data += chunk
            if len(data) > limits.MAX_FILE_BYTES:
                raise too_large
        return bytes(data)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", OLD_OFFICE))


def write_bytes(path: FilePath, data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    with blaming(path, "written"), _draft(path) as (draft, target):
        with open(draft, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)


def require_writable(path: FilePath) -> None:
    """Raise now if `write_bytes` would fail later."""
    with blaming(path, "written"), _draft(path):
        pass


@contextmanager
def _draft(path: FilePath) -> Iterator[tuple[Path, Path]]:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError("cannot be written: it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("cannot be written: it is read-only")
    draft = target.with_name(f".tas-{os.urandom(6).hex()}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft, target
    finally:
        draft.unlink(missing_ok=True)
