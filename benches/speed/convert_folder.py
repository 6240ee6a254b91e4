"""Converts each design in one folder to PES in another, with pyembroidery."""

import sys
from pathlib import Path

import pyembroidery  # type: ignore[import-untyped]

if __name__ == "__main__":
    designs, results = map(Path, sys.argv[1:])
    for design in sorted(designs.iterdir()):
        pyembroidery.write_pes(
            pyembroidery.read(str(design)), str(results / f"{design.name}.pes")
        )
