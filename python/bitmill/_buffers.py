"""Turns buffers, arrays and tensors into flat views of their bytes.

The buffer protocol refuses bfloat16, datetime64 and torch's tensors, so numpy and torch are asked
in their own ways. Neither is imported to find out whether an object is theirs.
"""

import re
import sys
from typing import Any, TypeAlias

Data: TypeAlias = Any
"""A buffer, an array or a tensor. Python 3.11 has no type for a buffer."""

# An array with this many rows for each column may be a table of records.
_TALL = 8
_HOLDS_OBJECTS = "an array of objects holds only their addresses; convert it to numbers"


def readable(data: Data) -> tuple[memoryview, int]:
    """Returns the bytes of `data` in C order, copied only if need be, and its record size."""
    if _is_instance(data, "torch", "Tensor"):
        tensor = data.detach().cpu().resolve_conj().resolve_neg().contiguous()
        return _of_tensor(tensor), _record_size(tensor.shape, tensor.element_size())
    if hasattr(data, "__array__"):
        import numpy

        array = numpy.asarray(numpy.ma.filled(data) if _is_masked(data) else data)
        return _of_array(array), _record_size(array.shape, array.itemsize)
    view = memoryview(data)
    return _of_view(view), _record_size(view.shape or (), view.itemsize)


def writable(out: Data) -> memoryview:
    """Returns a view through which `out` can be filled."""
    if _is_instance(out, "torch", "Tensor"):
        if out.is_cpu and out.is_contiguous():
            return _of_tensor(out.detach())
    elif _is_instance(out, "numpy", "ndarray"):
        if out.flags.c_contiguous:
            return _of_array(sys.modules["numpy"].asarray(out))
    elif (view := memoryview(out)).c_contiguous:
        return _of_view(view)
    raise ValueError("the output must be contiguous, in C order and in main memory")


def _record_size(shape: tuple[int, ...], item_size: int) -> int:
    """Returns the item size where it is surely that of a record, and else 0, to search for it."""
    # Plain bytes may hold anything, and a short last axis often holds coordinates or channels.
    rows, columns = [1, 1, *(length for length in shape if length > 1)][-2:]
    return 0 if item_size == 1 or rows >= _TALL * columns else item_size


def _is_instance(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_masked(value: object) -> bool:
    return _is_instance(value, "numpy.ma", "MaskedArray")


def _of_tensor(tensor: Any) -> memoryview:
    # A contiguous tensor may have any stride along an axis of one item, which `view` refuses.
    flat = tensor.as_strided((tensor.numel(),), (1,))
    return memoryview(flat.view(sys.modules["torch"].uint8).numpy())


def _of_array(array: Any) -> memoryview:
    if array.dtype.hasobject:
        raise TypeError(_HOLDS_OBJECTS)
    if array.nbytes and array.flags.c_contiguous:
        return memoryview(array.reshape(-1).view("u1"))
    return memoryview(array.tobytes() or bytearray())


def _of_view(view: memoryview) -> memoryview:
    # The names of fields stand between colons.
    if "O" in view.format and "O" in re.sub(":[^:]*:", "", view.format):
        raise TypeError(_HOLDS_OBJECTS)
    if view.nbytes and view.c_contiguous:
        return view.cast("B")
    return memoryview(view.tobytes() or bytearray())
