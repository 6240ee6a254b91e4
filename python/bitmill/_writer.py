"""The file objects that compress. Only `close` seals a stream, and never after a failure."""

import contextlib
import io
import threading
import warnings
from collections.abc import Iterator

from . import _native
from ._base import Base
from ._buffers import Data, readable
from ._options import new_encoder
from ._outputs import Output


class Writer(io.BufferedIOBase):
    """A binary file that writes one stream."""

    mode = "wb"

    def __init__(
        self, output: Output, level: int | None, base: Base | None, threads: int
    ) -> None:
        self._output, self._base = output, base
        self._level, self._threads = level, threads
        self._encoder: _native.Encoder | None = None
        self._lock = threading.RLock()
        self._position = 0
        self._is_closed = False
        self.is_under_text = False

    @property
    def closed(self) -> bool:
        return self._is_closed

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        # `TextIOWrapper` writes UTF-16's byte-order mark only to a file that claims this.
        return self.is_under_text

    def tell(self) -> int:
        return self._position

    def write(self, data: Data, /) -> int:
        view = readable(data)[0]
        with self._step():
            if view:
                self._started(view).write(view, self._output.write)
            self._position += len(view)
        return len(view)

    def flush(self) -> None:
        with self._step():
            # Ending a block early costs space, and serves only someone who reads along.
            if self._encoder and self._output.is_visible:
                self._encoder.flush(self._output.write)
                self._output.flush()

    def close(self) -> None:
        with self._lock:
            if self.closed:
                return
            with self._step():
                # The end is held back until the base is known to be unchanged.
                end: list[bytes] = []
                self._started(memoryview(b"")).finish(end.append)
                if self._base:
                    self._base.check()
                self._output.write(b"".join(end))
                self._output.commit()
                self._release()

    def discard(self) -> None:
        """Closes the file, and leaves its stream unsealed."""
        with self._lock:
            if not self.closed:
                self._release()
                self._output.discard()

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is not None:
            self.discard()
        self.close()

    def __del__(self) -> None:
        # Nothing here tells whether the caller forgot to close it or was ended by an exception.
        if not self.closed:
            self.discard()
            message = (
                "a bitmill file was never closed, so what it was given is discarded"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    def _started(self, start: memoryview) -> _native.Encoder:
        if self._encoder is None:
            self._encoder = new_encoder(
                start, 0, self._level, self._base, self._threads
            )
        return self._encoder

    def _release(self) -> None:
        self._is_closed, self._encoder, self._base = True, None, None

    @contextlib.contextmanager
    def _step(self) -> Iterator[None]:
        """Takes the lock. After a failure, part of the data may be missing, so it discards all."""
        with self._lock:
            if self.closed:
                raise ValueError("I/O operation on closed file")
            try:
                yield
            except BaseException:
                self.discard()
                raise


class TextWriter(io.TextIOWrapper):
    """A text file that seals its stream only when a `Writer` would."""

    def __init__(
        self, writer: Writer, encoding: str, errors: str | None, newline: str | None
    ) -> None:
        writer.is_under_text = True
        super().__init__(writer, encoding, errors, newline)  # type: ignore[arg-type]
        self._writer = writer

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is not None:
            self._writer.discard()
        self.close()

    def __del__(self) -> None:
        """Leaves the decision to the writer, where `TextIOWrapper` would close it."""
