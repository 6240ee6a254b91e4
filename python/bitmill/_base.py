"""Finds the files of a base, and keeps a result from needing a base that it cannot have."""

import os
import re
import stat
import warnings
from collections.abc import Iterator

from . import _native
from ._buffers import Data, readable

# The largest files stay open. The others are opened for each read, as descriptors are few.
_KEPT_OPEN = 32
_MAGIC = b"\x89BML"
# How this package and the commands name an output until it is whole.
TEMPORARY_PREFIX = ".bitmill-"
_TEMPORARY = re.compile(re.escape(TEMPORARY_PREFIX) + "[0-9a-f]{16}")

_File = tuple[str, os.stat_result]


class Base:
    """A file, a folder or a buffer. `output` is the file that a result will replace."""

    def __init__(self, source: Data, output: os.stat_result | None = None) -> None:
        self._files: list[_File] = []
        self._is_whole = True
        if not isinstance(source, str | os.PathLike):
            self.native = _native.Base.of_buffer(readable(source)[0])
            return
        path = os.path.join(os.getcwd(), os.fsdecode(source))
        state = os.stat(source)
        if stat.S_ISDIR(state.st_mode):
            found = _walk(path, [state])
            self._files = [file for file in found if not _are_one(file[1], output)]
            if not self._files:
                warnings.warn(f"the base {path} has no files", RuntimeWarning)
        elif _are_one(state, output):
            raise ValueError(f"the result would overwrite its own base {path}")
        elif stat.S_ISREG(state.st_mode) or stat.S_ISBLK(state.st_mode):
            _probe(path)
            self._files = [(path, state)]
        else:
            raise OSError(f"the base {path} must be a file that can seek, or a folder")
        by_size = sorted(self._files, key=lambda file: -file[1].st_size)
        kept = {name for name, _ in by_size[:_KEPT_OPEN]}
        self.native = _native.Base.of_files([(it, it in kept) for it, _ in self._files])

    def for_data(self, start: memoryview) -> _native.Base:
        """Returns the base to compress with, given the start of the data.

        Files that cannot be used are an error if they are most of the base, and else a warning.
        """
        if start[: len(_MAGIC)] == _MAGIC:
            raw = self.native.raw()
            self._is_whole = not raw.index()
            return raw
        unusable = dict(self.native.index())
        self._is_whole = not unusable
        sizes = [state.st_size for _, state in self._files] or [0]
        is_fatal = 2 * sum(sizes[place] for place in unusable) >= sum(sizes)
        for place, reason in unusable.items():
            name = self._files[place][0] if self._files else "in memory"
            if is_fatal:
                raise _native.Error(f"the base {name} cannot be used: {reason}")
            _leave_out(name, reason)
        return self.native

    def check(self) -> None:
        """Fails if a file that the result needs has changed, or could not be read."""
        for place in self.native.take_used_files() if self._files else []:
            path, state = self._files[place]
            if _version(state) != _version(stat_if_any(path)):
                raise _native.Error(f"the base {path} changed while it was being read")
        if self._is_whole:
            self.native.check()


def open_native(source: Data | None) -> _native.Base | None:
    """Returns the base to decompress with. Checksums show whether it is the right one."""
    return None if source is None else Base(source).native


def stat_if_any(path: str) -> os.stat_result | None:
    """Returns the state of the file at `path`, through links, or None if there is none."""
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _walk(folder: str, ancestors: list[os.stat_result]) -> Iterator[_File]:
    """Yields the files under `folder`, through links, in the order of their names."""
    for name in sorted(os.listdir(folder)):
        path = os.path.join(folder, name)
        if _TEMPORARY.match(name):
            continue
        try:
            state = os.stat(path)
            if any(_are_one(state, ancestor) for ancestor in ancestors):
                _leave_out(path, "a loop of links")
            elif stat.S_ISDIR(state.st_mode):
                yield from _walk(path, [*ancestors, state])
            elif stat.S_ISREG(state.st_mode) and state.st_size:
                _probe(path)
                yield path, state
        except OSError as error:
            _leave_out(path, error.strerror)


def _probe(path: str) -> None:
    os.close(os.open(path, os.O_RDONLY))


def _leave_out(path: str, reason: str | None) -> None:
    warnings.warn(f"{path} is left out of the base: {reason}", RuntimeWarning)


def _are_one(state: os.stat_result, other: os.stat_result | None) -> bool:
    return other is not None and os.path.samestat(state, other)


def _version(it: os.stat_result | None) -> object:
    return it and (it.st_dev, it.st_ino, it.st_size, it.st_mtime_ns, it.st_ctime_ns)
