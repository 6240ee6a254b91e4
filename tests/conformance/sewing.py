"""Prints each design's needle points (y up) and colour changes, as pyembroidery reads them."""

import sys
from collections.abc import Iterator

import pyembroidery  # type: ignore[import-untyped]


def sewing(path: str) -> Iterator[str]:
    for x, y, command in pyembroidery.read(path).stitches:
        kind: int = command & pyembroidery.COMMAND_MASK
        if kind == pyembroidery.STITCH:
            yield f"{round(x)},{round(-y)}"
        elif kind == pyembroidery.COLOR_CHANGE:
            yield "change"


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(name, *sewing(name))
