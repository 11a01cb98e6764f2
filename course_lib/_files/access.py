"""Open a user's file with errors that name it, and write one without ever leaving half of it."""

import io
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

FilePath = str | os.PathLike[str]

#: A path, or a file opened in binary mode, such as an upload in an `io.BytesIO`.
Source = FilePath | BinaryIO


def name_of(source: Source) -> str:
    """What a message calls `source`."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    return str(getattr(source, "name", None) or "the file")


def length_of(file: BinaryIO) -> int:
    """The length in bytes, found without reading. The position stays where it was."""
    position = file.tell()
    length = file.seek(0, os.SEEK_END)
    file.seek(position)
    return length


@contextmanager
def reading(source: Source) -> Iterator[BinaryIO]:
    """A seekable file at its first byte. A ValueError raised meanwhile gains the file's name."""
    name = name_of(source)
    with ExitStack() as stack:
        if isinstance(source, str | os.PathLike):
            file = stack.enter_context(_open(Path(source).expanduser(), name))
        elif hasattr(source, "read") and not isinstance(source, io.TextIOBase):
            file = source
        else:
            raise TypeError(
                f"expected a path or a file opened in binary mode, got {type(source).__name__}"
            )
        if not file.seekable():
            file = io.BytesIO(file.read())
        file.seek(0)
        if length_of(file) == 0:
            raise ValueError(f"{name}: the file is empty")
        try:
            yield file
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None


def _open(path: Path, name: str) -> BinaryIO:
    if path.is_dir():
        raise ValueError(f"{name}: this is a folder, not a file")
    try:
        return path.open("rb")
    except FileNotFoundError:
        where = "" if path.is_absolute() else f" (the working folder is {Path.cwd()})"
        raise FileNotFoundError(f"{name}: no such file{where}") from None
    except OSError as error:
        raise type(error)(f"{name}: cannot be read: {error.strerror}") from None


def writable(path: FilePath) -> Path:
    """The file that writing to `path` would replace, or an error that says why it cannot."""
    name = name_of(path)
    target = Path(path).expanduser().resolve()
    if target.is_dir():
        raise ValueError(f"{name}: this is a folder, not a file")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"{name}: the folder {target.parent} does not exist")
    if target.exists() and not target.is_file():
        raise ValueError(f"{name}: this is a device or a pipe, not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(f"{name}: the file is read-only")
    return target


@contextmanager
def writing(path: FilePath) -> Iterator[BinaryIO]:
    """A draft that takes the place of `path` when it is complete, and vanishes on any error."""
    target = writable(path)
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("x+b") as file:
            yield file
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if isinstance(error, FileNotFoundError) or error.filename not in (None, str(draft)):
            raise  # about another file, which was being read meanwhile
        cause = error.strerror or error
        raise type(error)(f"{name_of(path)}: cannot be written: {cause}") from None
    finally:
        draft.unlink(missing_ok=True)
