"""The codec for Zarr's format 2, and for the other users of numcodecs."""

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from ._buffers import Data
from ._memory import compress, decompress
from ._options import check_level

__all__ = ["Bitmill"]


class Bitmill(Codec):  # type: ignore[misc]
    """Compresses a buffer to one stream. `level` is from 1, the quickest, to 9, the smallest.

    As in every codec of numcodecs, a Fortran array is taken in the order of its memory.
    """

    codec_id = "bitmill"

    def __init__(self, level: int | None = None) -> None:
        self.level = check_level(level)

    def encode(self, buf: Data) -> bytes:
        """Returns the stream for `buf`."""
        array = ensure_contiguous_ndarray(buf, flatten=False)
        return compress(
            array if array.flags.c_contiguous else array.T, level=self.level
        )

    def decode(self, buf: Data, out: Data | None = None) -> Any:
        """Returns the data as `bytes`, or fills and returns `out`."""
        if out is None:
            return decompress(buf)
        decompress(buf, out=ensure_contiguous_ndarray(out))
        return out
