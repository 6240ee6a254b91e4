#!/usr/bin/env python3
"""Reads one tensor of a compressed safetensors file, and decodes little else.

    read_tensor.py model.safetensors.huff lm_head.weight > tensor.bin

The file holds the length of a JSON header, the header, and then the tensors.
"""

import json
import subprocess
import sys


def read_range(path: str, start: int, length: int) -> bytes:
    command = ["huff", "-d", "--range", f"{start}:{length}", "--", path]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


def read_tensor(path: str, name: str) -> tuple[str, list[int], bytes]:
    """Returns the tensor's type, shape and bytes, as for `numpy.frombuffer`."""
    header_length = int.from_bytes(read_range(path, 0, 8), "little")
    entry = json.loads(read_range(path, 8, header_length))[name]
    begin, end = entry["data_offsets"]
    data = read_range(path, 8 + header_length + begin, end - begin)
    return entry["dtype"], entry["shape"], data


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: read_tensor.py FILE TENSOR")
    try:
        dtype, shape, data = read_tensor(sys.argv[1], sys.argv[2])
    except KeyError:
        sys.exit(f"{sys.argv[1]} has no tensor called {sys.argv[2]}")
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
    print(dtype, shape, file=sys.stderr)
    sys.stdout.buffer.write(data)
