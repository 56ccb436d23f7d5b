"""Binary `bch` codes against the Linux kernel's library, in both directions."""

import random

import bchlib
import pytest

# The kernel's modulus for each m, as docs/classical.md lists them.
MODULI = {
    5: 0x25,
    6: 0x43,
    7: 0x83,
    8: 0x11D,
    9: 0x211,
    10: 0x409,
    11: 0x805,
    12: 0x1053,
    13: 0x201B,
    14: 0x402B,
    15: 0x8003,
}
# m, t and the bytes of data. At m = 6 and t = 5 there are fewer than m·t parities.
CODES = [
    (5, 2, 2),
    (6, 5, 4),
    (7, 3, 13),
    (8, 4, 8),
    (9, 1, 60),
    (10, 6, 100),
    (11, 9, 200),
    (12, 16, 256),
    (13, 8, 512),
    (14, 40, 1024),
    (15, 12, 2048),
]


def bits_of(data):
    return [byte >> (7 - i) & 1 for byte in data for i in range(8)]


def bytes_of(bits, length):
    return bytearray(int("".join(map(str, bits)).ljust(8 * length, "0"), 2).to_bytes(length))


@pytest.mark.parametrize(("m", "t", "length"), CODES)
def test_each_side_corrects_the_words_of_the_other(http, m, t, length):
    peer = bchlib.BCH(t, m=m)
    k, n = 8 * length, 8 * length + peer.ecc_bits
    spec = {"family": "bch", "field": 1 << m, "modulus": hex(MODULI[m]), "n": n, "t": t}
    about = http.post("/v1/codes", json=spec).raise_for_status().json()
    assert about["k"] == k

    def post(route, **body):
        return http.post(f"/v1/codes/{about['id']}/{route}", json=body).raise_for_status().json()

    chance = random.Random(m)

    def damaged(word, errors):
        positions = set(chance.sample(range(n), errors))
        return [bit ^ (position in positions) for position, bit in enumerate(word)]

    for errors in [0, 1, t, t]:
        data = chance.randbytes(length)
        ours = post("encode", message=bits_of(data))["codeword"]
        theirs = bits_of(data + peer.encode(data))[:n]
        assert ours == theirs

        (found,) = post("decode", received=damaged(theirs, errors))["candidates"]
        assert (found["message"], found["distance"]) == (bits_of(data), errors)

        received = damaged(ours, errors)
        repaired, parities = bytes_of(received[:k], length), bytes_of(received[k:], peer.ecc_bytes)
        assert peer.decode(repaired, parities) == errors
        peer.correct(repaired, parities)
        assert repaired == data
