"""Where a writer's stream goes, and how to take it back."""

import contextlib
import errno
import functools
import io
import os
import re
import stat
from typing import IO

from ._base import TEMPORARY_PREFIX

# These name a file that is already open, whose holder would not see a replacement.
_DESCRIPTOR = re.compile("/dev/(stdout$|stderr$|fd/)|/proc/")


class Output:
    """The caller's file object, which stays open. What it was given cannot be taken back."""

    # Whether anyone can read the stream before it is whole.
    is_visible = True

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def write(self, data: bytes) -> None:
        """Writes all of `data`, of which a file without a buffer may take only part."""
        if not isinstance(self.file, io.RawIOBase):
            self.file.write(data)
            return
        rest = memoryview(data)
        while rest:
            if (count := self.file.write(rest)) is None:
                raise BlockingIOError(errno.EAGAIN, "the file is not ready for writing")
            rest = rest[count:]

    def flush(self) -> None:
        if hasattr(self.file, "flush"):
            self.file.flush()

    def commit(self) -> None:
        self.flush()

    def discard(self) -> None:
        pass


class _InPlace(Output):
    """A file that is new or appended to, a device or a pipe."""

    def __init__(self, path: str, mode: str, old: os.stat_result | None) -> None:
        super().__init__(io.FileIO(path, mode))
        self._path, self._mode, self._old = os.path.realpath(path), mode, old

    def commit(self) -> None:
        self.file.close()

    def discard(self) -> None:
        # The error that led here matters more than one in undoing its effects.
        with contextlib.suppress(OSError), self.file:
            if self._old is None:
                os.unlink(self._path)
            elif self._mode == "a" and stat.S_ISREG(self._old.st_mode):
                os.truncate(self._path, self._old.st_size)


class _Replacement(Output):
    """A temporary file beside the target, which takes its name once the stream is whole."""

    is_visible = False

    def __init__(self, target: str, old: os.stat_result | None) -> None:
        name = TEMPORARY_PREFIX + os.urandom(8).hex()
        self._path = os.path.join(os.path.dirname(target), name)
        self._target, self._old = target, old
        # It stays private until it has the old file's group.
        opener = functools.partial(os.open, mode=0o600 if old else 0o666)
        try:
            super().__init__(io.FileIO(self._path, "x", opener=opener))
        except OSError as error:
            raise OSError(error.errno, error.strerror, target) from None

    def commit(self) -> None:
        if self._old:
            _copy_rights(self._old, self.file.fileno())
        self.file.close()
        os.replace(self._path, self._target)

    def discard(self) -> None:
        with contextlib.suppress(OSError), self.file:
            os.unlink(self._path)


def _copy_rights(old: os.stat_result, descriptor: int) -> None:
    mode = old.st_mode & 0o777
    try:
        os.fchown(descriptor, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
    except OSError:
        # Another group must not gain the old group's rights.
        mode &= ~0o070
    # Some file systems have no modes.
    with contextlib.suppress(OSError):
        os.fchmod(descriptor, mode)


def open_path(path: str, mode: str, old: os.stat_result | None) -> Output:
    """Opens `path`, whose state is `old`, in the mode "w", "a" or "x"."""
    is_file = stat.S_ISREG(old.st_mode) if old else os.path.basename(path) != ""
    if mode != "w" or not is_file or _DESCRIPTOR.match(path):
        return _InPlace(path, mode, old)
    if old:
        # Renaming would replace a file that the caller may not write.
        os.close(os.open(path, os.O_WRONLY))
    return _Replacement(os.path.realpath(path), old)
