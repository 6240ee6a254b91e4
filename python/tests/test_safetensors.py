import io
import json
from pathlib import Path

import ml_dtypes
import numpy
import pytest
import safetensors.numpy

import bitmill
from bitmill.safetensors import load_file


def test_every_type_and_shape_is_loaded(huff):
    types = [*"?bBhHiIlLefdF", ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn]
    tensors = {str(it): numpy.arange(6).reshape(2, 3).astype(it) for it in types}
    tensors |= {"scalar": numpy.array(2.5), "empty": numpy.empty((0, 4))}
    huff("-a auto -o a", safetensors.numpy.save(tensors, {"format": "np"}))
    loaded = load_file("a")
    assert loaded.keys() == tensors.keys()
    for name, tensor in tensors.items():
        numpy.testing.assert_array_equal(loaded[name], tensor, strict=True)
        assert loaded[name].flags.writeable


def test_a_tensor_needs_no_other(huff, weights):
    tensors = {"a": numpy.frombuffer(weights, "f4", 100_000), "b": numpy.ones(9, "f4")}
    packed = bytearray(
        huff("-a planes --block-size 16K", safetensors.numpy.save(tensors))
    )
    packed[50_000] ^= 1
    Path("model").write_bytes(packed)
    assert {name: list(it) for name, it in load_file("model", keys=["b"]).items()} == {
        "b": [1] * 9
    }
    for keys, error in (["a"], bitmill.Error), (["c"], KeyError), ("b", TypeError):
        with pytest.raises(error):
            load_file("model", keys=keys)


def entry(dtype="U8", shape=(4,), offsets=(0, 4)):
    return {"dtype": dtype, "shape": shape, "data_offsets": offsets}


@pytest.mark.parametrize(
    "header",
    [
        b"",
        b"\xff{",
        pytest.param(b"[" * 100_000, id="deep"),
        [],
        {"a": 1},
        {"a": entry(dtype="F3")},
        {"a": entry(dtype=[])},
        {"a": entry(shape="4")},
        {"a": entry(shape=[-2, -2])},
        {"a": entry(shape=[5])},
        {"a": entry(shape=[3], offsets=[0, 3])},
        {"a": entry(shape=[5], offsets=[0, 5])},
        {"a": entry(shape=[1 << 60], offsets=[0, 1 << 60])},
        {"a": entry(), "b": entry()},
        {"a": entry(), "b": entry(shape=[0, 1 << 60, 1 << 60], offsets=[4, 4])},
    ],
)
def test_a_bad_header_is_an_error(header):
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    packed = bitmill.compress(len(text).to_bytes(8, "little") + text + bytes(4))
    with pytest.raises(bitmill.Error):
        load_file(io.BytesIO(packed))


def test_a_cut_file_is_called_so():
    packed = bitmill.compress(safetensors.numpy.save({"a": numpy.ones(9)}))
    for length in 20, len(packed) - 1:
        with pytest.raises(bitmill.Error, match="cut short"):
            load_file(io.BytesIO(packed[:length]))
