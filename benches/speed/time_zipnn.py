"""Prints ZipNN's size of a file, and its seconds to encode and to decode, on one thread.

This calls ZipNN's C core as `ZipNN.compress` and `ZipNN.decompress` do by default. The wrapper
would need torch only to be imported, and would add a needless copy of the input to ZipNN's time.
"""

import sys
from pathlib import Path
from time import perf_counter

import zipnn_core  # type: ignore[import-not-found]

HEADER_LEN = 32
# For each type: the count of planes, whether the sign bit moves, and the code of the byte order.
LAYOUTS = {"bf16": (2, 1, 10), "f32": (4, 1, 220)}
IS_REVIEW = 0
CHUNK_LEN = 256 * 1024
THRESHOLD = 0.95
CHECK_AFTER_PERCENT = 10
THREADS = 1


def trial(data: bytes, layout: tuple[int, int, int]) -> tuple[int, float, float]:
    # The encoder overwrites its input.
    scratch = bytearray(data)
    settings = (IS_REVIEW, CHUNK_LEN, THRESHOLD, CHECK_AFTER_PERCENT, THREADS)
    start = perf_counter()
    encoded = zipnn_core.zipnn_core(bytearray(HEADER_LEN), scratch, *layout, *settings)
    middle = perf_counter()
    payload = memoryview(encoded)[HEADER_LEN:]
    decoded = zipnn_core.combine_dtype(payload, *layout, CHUNK_LEN, len(data), THREADS)
    end = perf_counter()
    if bytes(decoded) != data:
        sys.exit("ZipNN did not give back its input")
    return len(encoded), middle - start, end - middle


if __name__ == "__main__":
    print(*trial(Path(sys.argv[2]).read_bytes(), LAYOUTS[sys.argv[1]]))
