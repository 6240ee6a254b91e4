"""Prints the size of a file of numbers under fpzip, FLAC or lossless JPEG XL, and two zeros for times.

The codec is told the type, the header's length and the shape. It does not code the header, nor what
follows the last whole row.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import fpzip  # type: ignore[import-not-found]
import numpy
from numpy.typing import NDArray


def with_flac(frames: NDArray[Any]) -> int:
    """FLAC takes up to eight channels at once."""
    size = 0
    for first in range(0, frames.shape[1], 8):
        part = frames[:, first : first + 8]
        command = "flac -8 -s -c --force-raw-format --endian=little --sign=signed --sample-rate=44100"
        shape = [
            f"--channels={part.shape[1]}",
            f"--bps={8 * part.itemsize}",
            "--no-padding",
            "-",
        ]
        run = subprocess.run(
            command.split() + shape,
            input=part.tobytes(),
            capture_output=True,
            check=True,
        )
        size += len(run.stdout)
    return size


def with_jpeg_xl(pixels: NDArray[Any]) -> int:
    kind = 6 if pixels.ndim == 3 else 5
    head = f"P{kind} {pixels.shape[1]} {pixels.shape[0]} {256**pixels.itemsize - 1}\n"
    with tempfile.TemporaryDirectory() as folder:
        picture, result = (
            Path(folder, "in.ppm" if kind == 6 else "in.pgm"),
            Path(folder, "out.jxl"),
        )
        picture.write_bytes(
            head.encode() + pixels.astype(f">u{pixels.itemsize}").tobytes()
        )
        subprocess.run(
            ["cjxl", "-d", "0", picture, result], capture_output=True, check=True
        )
        return result.stat().st_size


def main() -> None:
    path, codec, name, header, row = sys.argv[1:]
    dtype, shape = numpy.dtype(name), [int(size) for size in row.split("x")]
    data = Path(path).read_bytes()[int(header) :]
    whole = len(data) - len(data) % (dtype.itemsize * int(numpy.prod(shape)))
    numbers = (
        numpy.frombuffer(data[:whole], dtype)
        .reshape(-1, *shape)
        .astype(dtype.newbyteorder("="))
    )
    if codec == "fpzip":
        size = len(fpzip.compress(numbers))
    else:
        size = with_flac(numbers) if codec == "flac" else with_jpeg_xl(numbers)
    print(size, 0, 0)


if __name__ == "__main__":
    main()
