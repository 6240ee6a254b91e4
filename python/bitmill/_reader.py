"""The file object that decompresses."""

import io
from typing import IO

from . import _native
from ._buffers import Data, writable


class RawReader(io.RawIOBase):
    """The data of the streams in `file`. It closes the file only if it `owns` it."""

    mode = "rb"

    def __init__(
        self, file: IO[bytes], owns: bool, base: _native.Base | None, threads: int
    ) -> None:
        self._file, self._owns = file, owns
        # A buffered `read` would wait for more than a pipe has.
        read = file.read1 if isinstance(file, io.BufferedReader) else file.read
        self._decoder: _native.Decoder | None = _native.Decoder(
            file, read, base, threads
        )

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        if hasattr(self._file, "seekable"):
            return self._file.seekable()
        return hasattr(self._file, "seek")

    def readinto(self, out: Data, /) -> int:
        return self._open_decoder().readinto(writable(out))

    def readall(self) -> bytes:
        data, piece = io.BytesIO(), memoryview(bytearray(1 << 20))
        while count := self.readinto(piece):
            data.write(piece[:count])
        return data.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return self._open_decoder().seek(offset, whence)

    def tell(self) -> int:
        return self._open_decoder().tell()

    def close(self) -> None:
        self._decoder = None
        super().close()
        if self._owns:
            self._file.close()

    def _open_decoder(self) -> _native.Decoder:
        if self._decoder is None:
            raise ValueError("I/O operation on closed file")
        return self._decoder
