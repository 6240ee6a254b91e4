"""The codec for Zarr's format 3."""

import asyncio
import math
from dataclasses import dataclass
from typing import Any, Self

from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer

from ._memory import compress, decompress
from ._options import check_level

__all__ = ["Bitmill"]


@dataclass(frozen=True)
class Bitmill(BytesBytesCodec):
    """Compresses each chunk to one stream. `level` is from 1, the quickest, to 9, the smallest."""

    is_fixed_size = False

    level: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", check_level(self.level))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Returns the codec that an array's metadata describes."""
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        """Describes the codec for an array's metadata."""
        configuration = {} if self.level is None else {"level": self.level}
        return {"name": "bitmill", "configuration": configuration}

    def compute_encoded_size(
        self, input_byte_length: int, chunk_spec: ArraySpec
    ) -> int:
        """Fails, since the size depends on the data."""
        raise NotImplementedError

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        data, dtype = chunk.as_numpy_array(), spec.dtype.to_native_dtype()
        # Strings have no fixed size, and an earlier codec may have changed the bytes.
        if (
            not dtype.hasobject
            and data.size == math.prod(spec.shape) * dtype.itemsize > 0
        ):
            data = data.view(f"V{dtype.itemsize}").reshape(spec.shape)
        packed = await asyncio.to_thread(compress, data, level=self.level)
        return spec.prototype.buffer.from_bytes(packed)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        data = await asyncio.to_thread(decompress, chunk.as_numpy_array())
        return spec.prototype.buffer.from_bytes(data)
