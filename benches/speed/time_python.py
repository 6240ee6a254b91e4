"""Prints the figures of one job of python.rs: each of ours, and then the yardstick's."""

import statistics
import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numcodecs
import numpy
import zarr
import zstandard  # type: ignore[import-not-found]
from pcodec import ChunkConfig, standalone  # type: ignore[import-not-found]

import bitmill

RUNS = 5
# The files of f32 fields and their byte orders. Their short headers are taken as numbers too.
FIELDS = {
    "air-temp.h5": "<f4",
    "echam3d.nc": ">f4",
    "egm96.gtx": ">f4",
    "etopo5.nc": ">f4",
    "levitus.nc": ">f4",
    "trinidad-dem.nc": ">f4",
}


def medians(*jobs: Callable[[], object]) -> list[float]:
    """Runs the jobs in turn, so that drift touches all alike."""
    runs = [[timeit.timeit(job, number=1) for job in jobs] for _ in range(RUNS)]
    return [statistics.median(times) for times in zip(*runs)]


def chunks(folder: Path, size: int) -> Any:
    """Returns a row for each whole chunk of `size` bytes in each field."""
    fields = [numpy.fromfile(folder / name, order) for name, order in FIELDS.items()]
    items = size // 4
    rows = [it[: len(it) // items * items].reshape(-1, items) for it in fields]
    return numpy.concatenate(rows, dtype="f4")


def into_out(model: Path) -> list[float]:
    data = numpy.frombuffer(model.read_bytes()[-(64 << 20) :], "u2")
    ours, theirs = bitmill.compress(data), zstandard.compress(data, 3)
    out = numpy.empty_like(data)
    assert (bitmill.decompress(ours, out=out) == data).all()
    return medians(
        lambda: bitmill.decompress(ours, out=out),
        lambda: zstandard.decompress(theirs),
        lambda: numcodecs.Zstd().decode(theirs, out),
    )


def through_zarr(grids: Path) -> list[float]:
    rows, store = chunks(grids, 1 << 20), dict[str, Any]()
    settings = {"shape": rows.shape, "chunks": (1, rows.shape[1]), "dtype": "f4"}
    ours = zarr.create_array(store, compressors=bitmill.zarr.Bitmill(), **settings)
    theirs = zarr.create_array({}, **settings)
    times = medians(
        lambda: ours.set_basic_selection(..., rows),
        lambda: theirs.set_basic_selection(..., rows),
        lambda: ours[...],
        lambda: theirs[...],
    )
    assert numpy.asarray(ours[...]).tobytes() == rows.tobytes()
    size = sum(len(value) for key, value in store.items() if key != "zarr.json")
    pcodec = sum(len(standalone.simple_compress(row, ChunkConfig())) for row in rows)
    return [*times, size, pcodec]


def small(grids: Path) -> list[float]:
    rows, zstd = list(chunks(grids, 64_000)), zstandard.ZstdCompressor(3)
    times = medians(
        lambda: [len(bitmill.compress(row)) for row in rows],
        lambda: [len(zstd.compress(row)) for row in rows],
    )
    return [time / len(rows) for time in times]


def memory(packed: Path) -> list[float]:
    def resident(field: str) -> int:
        status = Path("/proc/self/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) << 10

    name, before = "model.embed_tokens.weight", resident("VmRSS")
    tensor = bitmill.safetensors.load_file(packed, keys=[name])[name]
    return [(resident("VmHWM") - before - tensor.nbytes) / (1 << 20)]


if __name__ == "__main__":
    jobs = {"out": into_out, "zarr": through_zarr, "small": small, "memory": memory}
    print(*jobs[sys.argv[1]](Path(sys.argv[2])))
