"""Frames against libfec, reedsolo and the Linux kernel's BCH, and the docs' numpy recipe."""

import ctypes
import random
import re

import bchlib
import numpy as np
import pytest
import reedsolo

from support import ROOT

CCSDS = {"family": "reed_solomon", "field": 256, "modulus": "0x187"}
CCSDS |= {"first_root": 112, "generator": 173}


@pytest.fixture
def raw(http):
    def post(code, route, body, **query):
        if isinstance(code, dict):
            code = http.post("/v1/codes", json=code).raise_for_status().json()["id"]
        reply = http.post(f"/v1/codes/{code}/{route}/raw", content=bytes(body), params=query)
        assert reply.status_code == 200, reply.text
        return reply.content

    return post


def woven(words):
    return bytes(byte for column in zip(*words, strict=True) for byte in column)


@pytest.mark.parametrize(("depth", "fill"), [(1, 0), (5, 0), (8, 100)])
def test_ccsds_frames_are_those_of_libfec(raw, depth, fill):
    fec, chance = ctypes.CDLL("libfec.so.0"), random.Random(depth)
    n, k = 255 - fill, 223 - fill
    code = CCSDS | {"n": n, "k": k} if fill else "ccsds"
    query = {"basis": "ccsds", "interleave": depth}

    def encode(message):
        parity = ctypes.create_string_buffer(32)
        fec.encode_rs_ccsds(message, parity, fill)
        return message + parity.raw

    frames = [chance.randbytes(depth * k) for _ in range(40)]
    sent = [woven(encode(frame[i::depth]) for i in range(depth)) for frame in frames]
    assert raw(code, "encode", b"".join(frames), **query) == b"".join(sent)

    received, expected = b"", b""
    for frame in map(bytearray, sent):
        # The longest bursts are one error too many for a word or two.
        length = chance.randint(15 * depth, 16 * depth + 2)
        start = chance.randrange(len(frame) - length)
        for at in range(start, start + length):
            frame[at] ^= chance.randrange(1, 256)
        words = [ctypes.create_string_buffer(bytes(frame[i::depth]), n) for i in range(depth)]
        marks = [max(fec.decode_rs_ccsds(word, None, 0, fill), -1) for word in words]
        received += frame
        expected += np.array(marks, "<i4").tobytes() + woven(word.raw[:k] for word in words)
    assert raw(code, "decode", received, on_failure="keep", **query) == expected


@pytest.mark.parametrize("length", [1, 244, 245, 246, 1000])
def test_short_blocks_are_those_of_reedsolo(raw, length):
    peer, chance, code = reedsolo.RSCodec(10), random.Random(length), "rs-f256-n255-k245-c0"
    data = chance.randbytes(length)
    blocks = bytearray(raw(code, "encode", data, tail="shorten"))
    assert blocks == peer.encode(data)
    assert raw(code, "unencode", blocks, tail="shorten") == data
    for start in range(0, len(blocks), 255):
        for at in chance.sample(range(start, min(start + 255, len(blocks))), 5):
            blocks[at] ^= chance.randrange(1, 256)
    assert raw(code, "decode", blocks, tail="shorten") == peer.decode(blocks)[0] == data


@pytest.mark.parametrize(
    ("code", "m", "t", "sector"),
    [
        ("bch-f8192-n4200-t8", 13, 8, 512),
        ("bch-f8192-n4148-t4", 13, 4, 512),
        ({"family": "bch", "field": 16384, "modulus": "0x402b", "n": 8752, "t": 40}, 14, 40, 1024),
    ],
)
def test_sectors_are_those_of_the_kernel(raw, code, m, t, sector):
    peer, chance = bchlib.BCH(t, m=m), random.Random(t)
    sectors = [chance.randbytes(sector) for _ in range(70)]
    words = [bytearray(data + peer.encode(data)) for data in sectors]
    assert raw(code, "encode", b"".join(sectors), packing="bits") == b"".join(words)
    for word in words:
        for bit in chance.sample(range(8 * sector + m * t), t):
            word[bit // 8] ^= 0x80 >> bit % 8
    assert raw(code, "decode", b"".join(words), packing="bits") == b"".join(sectors)


def test_the_numpy_recipe_decodes_just_the_words_within_the_bound(server, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    page = (ROOT / "docs/frames.md").read_text(encoding="utf-8")
    [recipe] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    names = {}
    exec(recipe.replace("http://localhost:8080", server), names)  # noqa: S102
    decoded, erased = names["decoded"], names["erased"]
    errors = (names["wrong"] & ~erased).sum(axis=1)
    within = 2 * errors + erased.sum(axis=1) <= 30
    assert 900 < within.sum() < 1000
    assert np.array_equal(decoded["errors"], np.where(within, errors, -1))
    kept = np.where(within[:, None], names["messages"], names["received"][:, :514])
    assert np.array_equal(decoded["message"], kept)
