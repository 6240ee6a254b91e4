import json
import pickle
import subprocess
import sys
from pathlib import Path

import dask.array
import distributed
import numcodecs
import numpy
import pytest
import xarray
import zarr

import bitmill

FIELD = numpy.add.outer(numpy.arange(200), numpy.arange(300)).astype("f4") / 8
CODECS = {3: bitmill.zarr.Bitmill, 2: bitmill.numcodecs.Bitmill}


def test_a_reader_needs_no_import(huff):
    for version, codec in CODECS.items():
        zarr.create_array(
            f"v{version}",
            data=FIELD,
            chunks=(64, 300),
            compressors=codec(3),
            zarr_format=version,
        )
    script = "import zarr; print(*(zarr.open(it)[-1, -1] for it in ('v2', 'v3')))"
    assert subprocess.check_output([sys.executable, "-c", script]) == b"62.25 62.25\n"
    described = json.loads(Path("v3/zarr.json").read_text())["codecs"][-1]
    assert described == {"name": "bitmill", "configuration": {"level": 3}}
    assert huff("-d v3/c/0/0") == huff("-d v2/0.0") == FIELD[:64].tobytes()


@pytest.mark.parametrize(
    "data, settings",
    [
        (FIELD, {"chunks": (32, 50), "shards": (64, 100)}),
        (FIELD, {"filters": zarr.codecs.TransposeCodec(order=(1, 0))}),
        (FIELD, {"zarr_format": 2, "order": "F"}),
        (FIELD.astype("M8[s]"), {}),
        (FIELD.astype("M8[s]"), {"zarr_format": 2}),
        (FIELD > 9, {}),
        (numpy.array(2.5), {}),
        (numpy.array(["one", "", "three"], "T"), {}),
    ],
)
def test_any_array_comes_back(data, settings):
    codec = CODECS[settings.get("zarr_format", 3)]()
    zarr.create_array("a", data=data, compressors=codec, **settings)
    assert (zarr.open("a")[...] == data).all()


def test_a_damaged_chunk_is_an_error():
    stored = zarr.create_array("a", data=FIELD, compressors=bitmill.zarr.Bitmill())
    chunk = Path("a/c/0/0")
    chunk.write_bytes(chunk.read_bytes()[:-1])
    with pytest.raises(bitmill.Error):
        stored[:]


def test_numcodecs_keeps_the_order_of_memory():
    codec, data = numcodecs.get_codec({"id": "bitmill"}), numpy.asfortranarray(FIELD)
    assert codec.decode(codec.encode(data)) == data.tobytes("F")
    assert (codec.decode(codec.encode(data), out=numpy.empty_like(data)) == data).all()


@pytest.mark.parametrize("codec", CODECS.values())
def test_a_codec_is_checked_and_survives_pickling(codec):
    assert pickle.loads(pickle.dumps(codec(7))) == codec(7) != codec()
    with pytest.raises(ValueError, match="level"):
        codec(level=10)


def test_a_cluster_writes_and_reads(tmp_path):
    path, encoding = tmp_path / "a", {"heat": {"compressors": [bitmill.zarr.Bitmill()]}}
    dataset = xarray.Dataset(
        {"heat": (("y", "x"), dask.array.from_array(FIELD, (50, 100)))}
    )
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )
    with cluster, distributed.Client(cluster):
        dataset.to_zarr(path, encoding=encoding, consolidated=False)
        heat = xarray.open_zarr(path, consolidated=False).heat
        assert heat.chunks and (heat.values == FIELD).all()
    assert heat.encoding["compressors"] == (bitmill.zarr.Bitmill(),)
