"""Times the Linux kernel's BCH library, through `bchlib`, on the codewords in its input.

Arguments: the modulus, t, and the bytes of a sector. It prints the seconds to encode one sector,
and to locate t errors in one, each less the time of a call from Python that has nothing to do.
"""

import random
import statistics
import sys
import time
from collections.abc import Callable

import bchlib  # type: ignore[import-not-found, unused-ignore]

ROUNDS = 31


def seconds(job: Callable[[], list[object]]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        count = len(job())
        times.append((time.perf_counter() - start) / count)
    return statistics.median(times)


def main() -> None:
    modulus, t, sector = map(int, sys.argv[1:])
    codec, chance = bchlib.BCH(t, prim_poly=modulus), random.Random(0)
    words, length = sys.stdin.buffer.read(), sector + codec.ecc_bytes
    sectors, received = [], []
    for start in range(0, len(words), length):
        data, ecc = words[start : start + sector], words[start + sector : start + length]
        damaged = bytearray(data)
        for bit in chance.sample(range(8 * sector), t):
            damaged[bit // 8] ^= 1 << bit % 8
        if codec.encode(data) != ecc or codec.decode(damaged, ecc) != t:
            sys.exit("the kernel's library has other codewords")
        sectors.append(data)
        received.append((damaged, ecc))
    call = seconds(lambda: [codec.encode(b"") for _ in sectors])
    print(seconds(lambda: [codec.encode(data) for data in sectors]) - call)
    print(seconds(lambda: [codec.decode(data, ecc) for data, ecc in received]) - call)


main()
