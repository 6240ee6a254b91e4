import array
import ctypes
import pickle
import signal
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor

import ml_dtypes
import numpy
import pandas
import pytest

import bitmill

GRID = numpy.arange(6000, dtype="f4").reshape(60, 100)
ARRAYS = {
    "plain": GRID,
    "strided": GRID[::2, ::-3],
    "fortran": numpy.asfortranarray(GRID),
    "broadcast": numpy.broadcast_to(GRID[0, 1], (50, 50)),
    "big-endian": GRID.astype(">f8"),
    "bfloat16": GRID.astype(ml_dtypes.bfloat16),
    "datetime64": numpy.arange("2020", "2022", dtype="datetime64[D]"),
    "no dimensions": numpy.array(1.5),
    "scalar": numpy.datetime64("2020-01-01"),
    "empty": numpy.empty((3, 0)),
    "records": numpy.ones(500, [("Open", "M8[s]"), ("price", "f4")]),
    "wide items": numpy.array(["x" * 2000] * 3),
    "masked": numpy.ma.masked_greater(GRID, 100),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_an_array_gives_its_bytes_in_c_order(name):
    data = ARRAYS[name]
    packed, out = bitmill.compress(data), numpy.empty(data.shape, data.dtype)
    assert bitmill.decompress(packed, out=out) is out
    assert bitmill.decompress(packed) == out.tobytes() == data.tobytes()


def test_any_buffer_is_data():
    for data in (
        b"",
        b"x",
        bytearray(99),
        array.array("d", range(99)),
        memoryview(b"abcd")[::2],
    ):
        assert bitmill.decompress(bitmill.compress(data)) == bytes(data)
    assert bitmill.compress(pandas.Series(GRID[0])) == bitmill.compress(GRID[0])


def test_objects_are_neither_read_nor_overwritten():
    objects, packed = numpy.array([1, "a"], object), bitmill.compress(bytes(16))
    holders = (
        objects,
        memoryview(objects),
        numpy.zeros(1, "i8,O"),
        (ctypes.py_object * 2)(),
    )
    for data in *holders, numpy.array(["a"], "T"), "text", [1, 2], 7:
        with pytest.raises(TypeError):
            bitmill.compress(data)
        with pytest.raises(TypeError):
            bitmill.decompress(packed, out=data)


def test_the_streams_are_those_of_the_command(huff, weights):
    assert bitmill.compress(weights, threads=2) == huff("-a auto", weights)
    for level in 1, 9:
        expected = huff(f"-a auto -{level} --record-size 4", GRID.tobytes())
        assert bitmill.compress(GRID.ravel(), level=level) == expected
    names = "fgk", "vitter", "fast", "planes", "auto"
    joined = b"".join(huff(f"-a {name}", GRID.tobytes()) for name in names)
    assert bitmill.decompress(joined, threads=0) == GRID.tobytes() * 5
    assert huff("--version").split()[1].decode() == bitmill.__version__


def test_columns_cost_no_more_than_they_do_as_bytes():
    steps = numpy.random.default_rng(3).normal(size=(50_000, 3))
    points = (steps.cumsum(axis=0) + [1e3, 5e4, -7]).astype("f4")
    for compress in bitmill.compress, bitmill.numcodecs.Bitmill().encode:
        assert len(compress(points)) <= len(compress(points.tobytes()))


def test_out_must_fit_and_is_untouched_if_it_does_not():
    packed = bitmill.compress(b"x" * 8)
    for out in bytearray(7), bytearray(9):
        with pytest.raises(bitmill.Error, match="the data has 8 bytes, but out has"):
            bitmill.decompress(packed, out=out)
        assert not any(out)
    shared = bytearray(packed)
    for out, message in [
        (bytes(8), "read-only"),
        (numpy.frombuffer(bytes(8)), "read-only"),
        (numpy.zeros(16, "u1")[::2], "contiguous"),
        (numpy.zeros((2, 4), "u1", order="F"), "contiguous"),
        (memoryview(shared)[-8:], "shares memory"),
    ]:
        with pytest.raises(ValueError, match=message):
            bitmill.decompress(shared, out=out)


def test_arguments_are_checked():
    for arguments in {"level": 0}, {"level": 10}, {"threads": -1}:
        with pytest.raises(ValueError, match="must"):
            bitmill.compress(b"", **arguments)
    packed = bitmill.compress(bytes(100))
    assert bitmill.decompress(packed, max_size=100) == bytes(100)
    with pytest.raises(bitmill.Error, match="max_size of 99"):
        bitmill.decompress(packed, max_size=99)


def test_every_cut_and_flip_is_an_error():
    packed = bitmill.compress(GRID)
    for at, byte in enumerate(packed):
        for damaged in packed[:at], packed[:at] + bytes([byte ^ 4]) + packed[at + 1 :]:
            with pytest.raises(bitmill.Error) as caught:
                bitmill.decompress(damaged)
    assert type(pickle.loads(pickle.dumps(caught.value))) is bitmill.Error


def crafted(payload, length, count):
    """A stream of `count` blocks whose checksums hold, as docs/frame.md lays it out."""

    def varint(value):
        return (
            bytes([value])
            if value < 128
            else bytes([value % 128 + 128]) + varint(value >> 7)
        )

    def word(value):
        return value.to_bytes(4, "little")

    header = bitmill.compress(b"")[:16]
    parts, tag, chain = [header], int.from_bytes(header[-4:], "little"), 0
    fields = varint(length) + varint(len(payload)) + word(zlib.crc32(payload))
    for index in range(count):
        record = b"\xb7\xd9\x00" + varint(index * length) + fields
        check = word(zlib.crc32(record, tag))
        parts += [record, check, payload]
        chain = zlib.crc32(check, chain)
    end = b"\xb7\xd9\x80" + varint(count * length) + word(chain)
    return b"".join([*parts, end, word(zlib.crc32(end, tag))])


def test_crafted_data_is_an_error():
    with pytest.raises(
        bitmill.Error, match="too many for memory|ends inside a segment"
    ):
        bitmill.decompress(crafted(b"", 4 << 20, 1 << 16))
    rng = numpy.random.default_rng(2)
    for kind in range(1000):
        with pytest.raises(bitmill.Error, match="at byte (0|16):"):
            bitmill.decompress(crafted(bytes([kind % 8]) + rng.bytes(20), 50_000, 1))
    assert bitmill.decompress(bitmill.compress(GRID)) == GRID.tobytes()


def test_threads_and_earlier_calls_do_not_change_the_bytes(huff, weights):
    pieces = [
        weights[:100],
        weights[:70_000],
        GRID.tobytes(),
        b"a line\n" * 9000,
        bytes(5000),
    ]
    expected = [huff("-a auto", piece) for piece in pieces]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(bitmill.compress, pieces * 20)) == expected * 20
        assert list(pool.map(bitmill.decompress, expected * 20)) == pieces * 20


def test_a_signal_ends_a_long_call_while_another_thread_runs(huff, weights):
    # The slowest coder takes many seconds for this. The signal is sent by another thread, once
    # that sees the first byte, so the call must have released the GIL.
    piece = b"\1" + weights[:100_000]
    packed = huff("-a vitter --symbol-bits 16", piece) * 2000
    out = numpy.zeros(len(piece) * 2000, "u1")

    def interrupt():
        while not out[0] and not has_ended:
            pass
        signal.raise_signal(signal.SIGINT)

    has_ended = False
    # A shell makes its background jobs ignore the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        pool.submit(interrupt)
        try:
            bitmill.decompress(packed, out=out)
        finally:
            has_ended = True
    assert out[0] and not out[-len(piece)]


def test_importing_needs_no_other_package():
    script = (
        "import sys; before = set(sys.modules); import bitmill;"
        "bitmill.decompress(bitmill.compress(b'x'));"
        "print({it.split('.')[0] for it in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]) == b"{'bitmill'}\n"
