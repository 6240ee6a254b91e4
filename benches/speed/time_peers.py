"""Prints a peer's size of a file of numbers, and its seconds to encode and to decode, on one thread.

Each peer is told what it needs: Blosc2 the size of a record, and pcodec the type of a number and the
length of the header, which it does not code.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import blosc2  # type: ignore[import-not-found]
import numpy
from pcodec import ChunkConfig, standalone  # type: ignore[import-not-found]

Trial = tuple[int, float, float]


def trial(
    encode: Callable[[], bytes], decode: Callable[[bytes], bytes], data: bytes
) -> Trial:
    start = perf_counter()
    encoded = encode()
    middle = perf_counter()
    decoded = decode(encoded)
    end = perf_counter()
    if decoded != data:
        sys.exit("the peer did not give back its input")
    return len(encoded), middle - start, end - middle


def with_blosc2(data: bytes, record_size: int) -> Trial:
    """The smaller of a plain shuffle and one with byte differences, under zstd at level 3."""
    whole = data[: len(data) - len(data) % record_size]

    def with_filters(*filters: object) -> Trial:
        settings = {
            "codec": blosc2.Codec.ZSTD,
            "clevel": 3,
            "typesize": record_size,
            "nthreads": 1,
        }
        settings |= {
            "filters": list(filters),
            "filters_meta": [0, record_size][: len(filters)],
        }
        return trial(
            lambda: blosc2.compress2(whole, **settings),
            lambda encoded: blosc2.decompress2(encoded, nthreads=1),
            whole,
        )

    shuffle = blosc2.Filter.SHUFFLE
    return min(with_filters(shuffle), with_filters(shuffle, blosc2.Filter.BYTEDELTA))


def with_pcodec(data: bytes, number_type: str, header_len: int) -> Trial:
    stored = numpy.dtype(number_type)
    count = (len(data) - header_len) // stored.itemsize
    numbers = numpy.frombuffer(data, stored, count, header_len).astype(
        stored.newbyteorder("=")
    )
    size, encode_seconds, decode_seconds = trial(
        lambda: standalone.simple_compress(numbers, ChunkConfig(enable_8_bit=True)),
        lambda encoded: standalone.simple_decompress(encoded).tobytes(),
        numbers.tobytes(),
    )
    return header_len + size, encode_seconds, decode_seconds


if __name__ == "__main__":
    path, peer, *words = sys.argv[1:]
    contents = Path(path).read_bytes()
    if peer == "blosc2":
        print(*with_blosc2(contents, int(words[0])))
    else:
        print(*with_pcodec(contents, words[0], int(words[1])))
