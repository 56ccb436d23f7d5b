"""Times SageMath for the benchmark, and prints each figure as `name seconds`.

SAGE_PEER_JOB names the job. Importing SageMath is not timed.
"""

import os
import random
import time
from typing import Any

from sage.all import GF, AffineSpace, Curve, codes, vector  # type: ignore[import-not-found]

WORDS = 20


def seconds_to_decode(code: Any, decoder: Any, errors: int) -> float:
    """The least over some words, after one that fills SageMath's caches."""
    field = code.base_field()
    nonzero = [element for element in field if element]
    times = []
    for _ in range(1 + WORDS):
        sent = code.random_element()
        received = list(sent)
        for position in random.sample(range(len(sent)), errors):
            received[position] += random.choice(nonzero)
        word = vector(field, received)
        start = time.perf_counter()
        found = decoder.decode_to_code(word)
        times.append(time.perf_counter() - start)
        if sent not in (found if isinstance(found, list) else [found]):
            raise RuntimeError("SageMath did not find the word sent")
    return min(times[1:])


def hermitian() -> None:
    start = time.perf_counter()
    plane = AffineSpace(GF(16), 2, "x,y")
    x, y = plane.gens()
    curve = Curve(y**4 + y - x**5, plane)
    (infinity,) = curve.places_at_infinity()
    places = [place for place in curve.function_field().places(1) if place != infinity]
    code = codes.EvaluationAGCode(places, infinity.divisor(37))
    decoder = code.decoder("K")
    print("setup", time.perf_counter() - start)
    if (code.length(), code.dimension()) != (64, 32):
        raise RuntimeError(f"SageMath built {code}")
    print("decode", seconds_to_decode(code, decoder, 13))


def guruswami_sudan() -> None:
    field = GF(251)
    code = codes.GeneralizedReedSolomonCode([field(i) for i in range(250)], 70)
    decoder = codes.decoders.GRSGuruswamiSudanDecoder(code, tau=105)
    print("decode", seconds_to_decode(code, decoder, 105))


random.seed(1)
{"hermitian": hermitian, "guruswami_sudan": guruswami_sudan}[os.environ["SAGE_PEER_JOB"]]()
