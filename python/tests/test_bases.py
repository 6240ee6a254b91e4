import io
import os
from pathlib import Path

import pytest

import bitmill


@pytest.fixture
def old(weights):
    Path("base").mkdir()
    Path("base/model").write_bytes(weights[:400_000])
    return weights[:400_000]


def test_a_base_is_known_by_its_content(huff, old):
    new, forms = (
        b"header" + old,
        ["base", Path("base/model"), old, bitmill.compress(old)],
    )
    packed = huff("--base base", new)
    assert len(packed) < 200
    for base in forms:
        assert bitmill.compress(new, base=base) == packed
        assert bitmill.decompress(packed, base=base) == new
    damaged = bytearray(bitmill.compress(old))
    damaged[999] ^= 1
    for base in None, old[::-1], damaged:
        with pytest.raises(bitmill.Error, match="base"):
            bitmill.decompress(packed, base=base)


def test_data_that_is_a_stream_takes_the_base_as_it_is(old):
    stream = bitmill.compress(old)
    packed = bitmill.compress(stream, base=stream)
    assert len(packed) < 200 and bitmill.decompress(packed, base=stream) == stream


def test_a_folder_is_read_through_links_with_few_descriptors(weights):
    for folder in "blobs", "snapshot":
        Path(folder).mkdir()
    for index in range(100):
        Path(f"blobs/{index}").write_bytes(weights[index * 20_000 :][:20_000])
    for name, target in ("shards", "../blobs"), ("loop", "."), ("dangling", "nothing"):
        Path("snapshot", name).symlink_to(target)
    os.mkfifo("snapshot/pipe")
    before = len(os.listdir("/dev/fd"))
    with pytest.warns(RuntimeWarning) as warned:
        file = bitmill.open("a", "wb", base="snapshot")
    with file:
        file.write(weights[:2_000_000])
        assert len(os.listdir("/dev/fd")) <= before + 33
    assert [Path(str(it.message).split()[0]).name for it in warned] == [
        "dangling",
        "loop",
    ]
    packed = Path("a").read_bytes()
    assert len(packed) < 100_000
    assert bitmill.decompress(packed, base="blobs") == weights[:2_000_000]


def test_unusable_files_are_a_warning_unless_they_are_most_of_the_base(old):
    for stream, reason in [
        (bitmill.compress(old, base=old), "needs a base of its own"),
        (bitmill.compress(old[:9000])[:-1], "cut or damaged"),
    ]:
        Path("base/other").write_bytes(stream)
        with pytest.warns(RuntimeWarning, match=f"other is left out.*{reason}"):
            assert len(bitmill.compress(old, base="base")) < 200
        for base in "base/other", stream:
            with pytest.raises(bitmill.Error, match=reason):
                bitmill.compress(old, base=base)


def test_a_result_is_not_kept_if_a_file_that_it_needs_has_changed(old):
    def write_and_change(path, target="a"):
        with bitmill.open(target, "wb", base="base") as file:
            file.write(old)
            with open(path, "ab") as changed:
                changed.write(b"more")

    Path("base/log").write_text("a line\n" * 100)
    with pytest.raises(bitmill.Error, match="model changed"):
        write_and_change("base/model")
    assert os.listdir() == ["base"]
    with pytest.raises(bitmill.Error, match="model changed"):
        write_and_change("base/model", stream := io.BytesIO())
    assert not stream.getvalue()
    write_and_change("base/log")
    assert bitmill.decompress(Path("a").read_bytes(), base="base") == old


def test_a_result_never_needs_the_file_that_it_replaces(old):
    with pytest.raises(ValueError, match="its own base"):
        bitmill.open("base/model", "wb", base="base/model")
    with pytest.warns(RuntimeWarning, match="has no files"):
        file = bitmill.open("base/model", "wb", base="base")
    with file:
        file.write(old)
    assert bitmill.decompress(Path("base/model").read_bytes()) == old


def test_a_base_cannot_be_the_output(old):
    base = bytearray(old)
    with pytest.raises(ValueError, match="shares memory"):
        bitmill.decompress(bitmill.compress(old, base=base), base=base, out=base)
