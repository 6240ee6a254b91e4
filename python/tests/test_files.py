import io
import os
import tarfile
from pathlib import Path

import numpy
import pytest

import bitmill


def read(file, **arguments):
    with bitmill.open(file, **arguments) as reader:
        return reader.read()


def write(file, data, mode="wb", **arguments):
    with bitmill.open(file, mode, **arguments) as writer:
        writer.write(data)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_file_is_the_commands_stream(huff, weights, threads):
    with bitmill.open(Path("a"), "wb", threads=threads) as file:
        for start in range(0, len(weights), 3_000_000):
            file.write(weights[start : start + 3_000_000])
            file.flush()
        assert file.tell() == len(weights)
    assert Path("a").read_bytes() == huff("-a auto", weights)
    assert read(b"a", threads=threads) == weights


def test_text_modes_append_and_exclusive_creation():
    write("a", "één\n", "xt", encoding="utf-16", newline="\r\n")
    assert read("a") == "één\r\n".encode("utf-16")
    assert read("a", mode="rt", encoding="utf-16") == "één\n"
    with pytest.raises(FileExistsError):
        bitmill.open("a", "x")
    for mode, data in ("w", b""), ("a", b"one"), ("at", "two"):
        write("a", data, mode)
    assert read("a") == b"onetwo"


def test_seeking_needs_only_the_blocks_that_are_read(weights):
    packed = bytearray(bitmill.compress(weights))
    packed[len(packed) // 2] ^= 1
    source = io.BytesIO(packed)
    with bitmill.open(source) as file:
        assert file.seek(-9, os.SEEK_END) == len(weights) - 9
        assert file.read() == weights[-9:]
        file.seek(5 << 20)
        with pytest.raises(bitmill.Error, match="checksum"):
            file.read(1)
        file.seek(7)
        assert file.read((4 << 20) - 7) == weights[7 : 4 << 20]
    assert not source.closed


@pytest.mark.parametrize("mode", ["wb", "wt", "ab", "at"])
def test_a_writer_that_is_not_closed_leaves_a_path_as_it_was(mode):
    data = "x" * (5 << 20) if "t" in mode else bytes(5 << 20)
    Path("old").write_bytes(b"old")
    for path in "old", "new":
        with pytest.raises(KeyError), bitmill.open(path, mode) as file:
            file.write(data)
            raise KeyError
        with pytest.warns(RuntimeWarning, match="never closed"):
            bitmill.open(path, mode).write(data)
    assert os.listdir() == ["old"] and Path("old").read_bytes() == b"old"


def test_a_writer_that_is_left_by_an_exception_seals_no_stream():
    target = io.BytesIO()
    with pytest.raises(KeyError), bitmill.open(target, "wt") as file:
        print("a line", file=file, flush=True)
        raise KeyError
    with bitmill.open(io.BytesIO(target.getvalue()), "rt") as file:
        assert file.readline() == "a line\n"
        with pytest.raises(bitmill.Error, match="cut short"):
            file.readline()


def test_replacing_goes_through_links_and_keeps_the_mode():
    Path("real").touch(0o640)
    Path("link").symlink_to("real")
    write("link", b"new")
    assert read("real") == b"new" and os.stat("real").st_mode & 0o777 == 0o640


def test_a_descriptor_is_written_through():
    with open("a", "w+b") as held:
        write(f"/dev/fd/{held.fileno()}", b"data")
        assert read(held) == b"data"


def test_a_pipe_delivers_what_was_flushed():
    source, sink = os.pipe()
    with open(source, "rb") as pipe, bitmill.open(pipe) as reader:
        with bitmill.open(f"/dev/fd/{sink}", "wb") as writer:
            os.close(sink)
            writer.write(b"first\n")
            writer.flush()
            assert reader.readline() == b"first\n" and not reader.seekable()
        assert reader.read() == b""


def test_short_reads_and_writes_lose_nothing_and_errors_come_back_as_they_were():
    class Trickle(io.RawIOBase):
        def write(self, data):
            return store.write(data[:3])

        def readinto(self, out):
            if store.tell() == limit:
                raise InterruptedError("mine")
            return store.readinto(memoryview(out)[:1])

    store, limit, data = io.BytesIO(), None, bytes(range(256)) * 9
    write(Trickle(), data)
    store.seek(0)
    assert read(Trickle()) == data
    store.seek(0)
    limit = 40
    with pytest.raises(InterruptedError, match="mine"):
        read(Trickle())


def test_failures_of_input_and_output_are_os_errors():
    for path, mode in (
        ("no/a", "rb"),
        ("no/a", "wb"),
        (".", "wb"),
        ("new/", "wb"),
        ("", "wb"),
    ):
        with pytest.raises(OSError):
            bitmill.open(path, mode)
    file = bitmill.open("/dev/full", "wb")
    with pytest.raises(OSError, match="No space"):
        file.write(bytes(5 << 20))
    assert file.closed


def test_bad_arguments_leave_no_file():
    for mode, arguments, error in [
        ("w+", {}, ValueError),
        ("wb", {"encoding": "utf-8"}, ValueError),
        ("wb", {"level": 0}, ValueError),
        ("wt", {"encoding": "none"}, LookupError),
        ("wb", {"base": "missing"}, FileNotFoundError),
    ]:
        with pytest.raises(error):
            bitmill.open("a", mode, **arguments)
    with pytest.raises(TypeError):
        bitmill.open(io.StringIO())
    assert os.listdir() == []


def test_other_libraries_take_the_files():
    values = numpy.arange(1000.0)
    for save in numpy.save, numpy.savez:
        with bitmill.open("a", "wb") as file:
            save(file, values)
        with bitmill.open("a") as file:
            loaded = numpy.load(file)
            assert ((loaded if save is numpy.save else loaded["arr_0"]) == values).all()
    with (
        bitmill.open("b", "wb") as file,
        tarfile.open(fileobj=file, mode="w") as archive,
    ):
        archive.add("a")
    with bitmill.open("b") as file, tarfile.open(fileobj=file) as archive:
        assert archive.extractfile("a").read() == Path("a").read_bytes()
