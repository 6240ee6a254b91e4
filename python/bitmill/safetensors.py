"""Loads tensors from a compressed safetensors file.

The data is the length of a JSON header in eight bytes, that header, and then the tensors.
"""

import importlib
import io
import json
import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from . import _files
from ._buffers import Data, writable
from ._native import Error

__all__ = ["load_file"]

# The limit of the format's own library.
_MAX_HEADER = 100_000_000
_MAX_DIMENSIONS = 64

# Each type's size, and its name in torch and in numpy or ml_dtypes.
_TYPES = {
    "BOOL": (1, "bool"),
    **{f"U{8 * size}": (size, f"uint{8 * size}") for size in (1, 2, 4, 8)},
    **{f"I{8 * size}": (size, f"int{8 * size}") for size in (1, 2, 4, 8)},
    **{f"F{8 * size}": (size, f"float{8 * size}") for size in (2, 4, 8)},
    "C64": (8, "complex64"),
    "BF16": (2, "bfloat16"),
    "F8_E4M3": (1, "float8_e4m3fn"),
    "F8_E4M3FNUZ": (1, "float8_e4m3fnuz"),
    "F8_E5M2": (1, "float8_e5m2"),
    "F8_E5M2FNUZ": (1, "float8_e5m2fnuz"),
    "F8_E8M0": (1, "float8_e8m0fnu"),
}


class _Entry(NamedTuple):
    begin: int
    end: int
    dtype: str
    shape: list[int]


def load_file(
    path: _files.File,
    *,
    base: Data | None = None,
    keys: Iterable[str] | None = None,
    framework: Literal["np", "pt"] = "np",
) -> dict[str, Any]:
    """Returns the tensors of a compressed safetensors file, by name.

    Args:
        base: The file, folder or buffer that it was compressed with.
        keys: The names of the tensors to load, or None for all. Only their blocks are decoded.
        framework: "np" for numpy's arrays, or "pt" for torch's tensors. In numpy, bfloat16 and
            the floats of 8 bits need the package ml_dtypes.

    Raises:
        Error: The file is damaged or holds no safetensors, or the base is wrong.
        KeyError: The file has no tensor of that name.
    """
    if framework not in ("np", "pt"):
        raise ValueError(f'framework must be "np" or "pt", not {framework!r}')
    if isinstance(keys, str):
        raise TypeError("keys must be a list of names, not one name")
    with _files.open(path, base=base) as file:
        entries = _read_header(file)
        start = file.tell()
        wanted = entries if keys is None else {key: entries[key] for key in keys}
        tensors = dict.fromkeys(wanted)
        # In the order of the file, each block is decoded once.
        for name, entry in sorted(wanted.items(), key=lambda item: item[1]):
            tensors[name] = _allocate(name, entry, framework)
            if file.tell() != start + entry.begin:
                file.seek(start + entry.begin)
            if file.readinto(writable(tensors[name])) < entry.end - entry.begin:
                raise Error(f"the data ends inside the tensor {name!r}")
        # Reading on also verifies the end of the stream.
        if keys is None and file.read(1):
            raise Error("the data goes on after the last tensor")
    return tensors


def _read_header(file: io.BufferedReader) -> dict[str, _Entry]:
    length = int.from_bytes(file.read(8), "little")
    text = file.read(length) if length <= _MAX_HEADER else b""
    try:
        items = json.loads(text).items()
        entries = {name: _parse(it) for name, it in items if name != "__metadata__"}
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise Error("the data does not start with a safetensors header") from error
    end = 0
    for entry in sorted(entries.values()):
        if not end == entry.begin <= entry.end:
            raise Error("the tensors of the safetensors header overlap or leave gaps")
        end = entry.end
    return entries


def _parse(fields: Any) -> _Entry:
    (begin, end), dtype, shape = (
        fields["data_offsets"],
        fields["dtype"],
        fields["shape"],
    )
    numbers = [begin, end] + shape
    if not all(type(number) is int and 0 <= number < 1 << 62 for number in numbers):
        raise ValueError("an offset or a length is out of range")
    if not isinstance(dtype, str) or len(shape) > _MAX_DIMENSIONS:
        raise ValueError("a type or a shape is malformed")
    return _Entry(begin, end, dtype, shape)


def _allocate(name: str, entry: _Entry, framework: str) -> Any:
    if entry.dtype not in _TYPES:
        raise Error(f"the tensor {name!r} has the unsupported type {entry.dtype!r}")
    item_size, type_name = _TYPES[entry.dtype]
    if math.prod(entry.shape) * item_size != entry.end - entry.begin:
        raise Error(f"the shape of the tensor {name!r} does not fit its bytes")
    library = importlib.import_module("torch" if framework == "pt" else "numpy")
    if framework == "pt":
        settings = {"dtype": getattr(library, type_name), "device": "cpu"}
    elif type_name.startswith(("bfloat", "float8")):
        settings = {"dtype": getattr(_ml_dtypes(type_name), type_name)}
    else:
        settings = {"dtype": type_name}
    try:
        return library.empty(entry.shape, **settings)
    except (MemoryError, RuntimeError, ValueError) as error:
        raise Error(f"the tensor {name!r} is too large for memory") from error


def _ml_dtypes(type_name: str) -> Any:
    try:
        return importlib.import_module("ml_dtypes")
    except ImportError as error:
        advice = 'install ml_dtypes, or pass framework="pt"'
        raise ImportError(f"numpy has no {type_name}; {advice}") from error
