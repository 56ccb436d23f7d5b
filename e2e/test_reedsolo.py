"""`reed_solomon` codes against the reedsolo library, in both directions."""

import random

import pytest
import reedsolo

# Name: n, k, modulus, first root, generator.
CODES = {
    "default": (255, 223, 0x11D, 1, 2),
    "qr": (26, 16, 0x11D, 0, 2),
    "dvb": (204, 188, 0x11D, 0, 2),
    "ccsds": (255, 223, 0x187, 112, 173),
    "modulus that is not primitive": (100, 71, 0x11B, 1, 3),
    "nibbles": (15, 9, 0x13, 1, 2),
}


@pytest.mark.parametrize("name", CODES)
def test_each_side_corrects_the_words_of_the_other(http, name):
    n, k, modulus, first_root, generator = CODES[name]
    bits = modulus.bit_length() - 1
    field = 1 << bits
    peer = reedsolo.RSCodec(
        n - k, nsize=n, fcr=first_root, prim=modulus, generator=generator, c_exp=bits
    )
    spec = {"family": "reed_solomon", "field": field, "n": n, "k": k, "modulus": hex(modulus)}
    spec |= {"first_root": first_root, "generator": generator}
    code = http.post("/v1/codes", json=spec).raise_for_status().json()["id"]

    def raw(route, body, **query):
        headers = {"content-type": "application/octet-stream"}
        path = f"/v1/codes/{code}/{route}/raw"
        reply = http.post(path, content=bytes(body), params=query, headers=headers)
        assert reply.status_code == 200, reply.text
        return reply.content

    chance = random.Random(name)
    for erasures in [0, 0, 1, 4, n - k]:
        message = bytes(chance.randrange(field) for _ in range(k))
        ours, theirs = raw("encode", message), bytes(peer.encode(message))
        assert ours == theirs

        damaged = chance.sample(range(n), erasures + (n - k - erasures) // 2)
        erased = damaged[:erasures]
        received = bytearray(ours)
        for position in damaged:
            received[position] ^= chance.randrange(1, field)
        assert peer.decode(received, erase_pos=erased)[0] == message
        query = {"erasures": ",".join(map(str, erased))} if erased else {}
        assert raw("decode", received, **query) == message
