"""What the tests share. They run against the installed wheel, with `huff` in PATH."""

import subprocess

import numpy
import pytest


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def huff():
    def run(words, data=b""):
        command = ["huff", *words.split()]
        return subprocess.run(
            command, input=data, stdout=subprocess.PIPE, check=True
        ).stdout

    return run


@pytest.fixture(scope="session")
def weights():
    """Ten megabytes, which make three blocks."""
    return numpy.random.default_rng(1).normal(0, 0.02, 2_500_000).astype("f4").tobytes()
