"""Fast, lossless compression of numbers: arrays, Zarr chunks and model files.

The streams are those of the command `huff -a auto`. The modules `zarr`, `numcodecs` and
`safetensors` are imported when they are first used, since they need other packages.
"""

import importlib
from typing import TYPE_CHECKING

from ._files import open
from ._memory import compress, decompress
from ._native import Error
from ._native import __version__ as __version__

__all__ = ["Error", "compress", "decompress", "open"]

if TYPE_CHECKING:
    from . import numcodecs as numcodecs
    from . import safetensors as safetensors
    from . import zarr as zarr
else:

    def __getattr__(name: str) -> object:
        if name in ("numcodecs", "safetensors", "zarr"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
