#!/usr/bin/env python3
"""Compares Hermitian and Reed–Solomon codes over Gaussian noise and repeats three papers' decoding
experiments, on a running agcodes server. It prints Markdown.

A server with keys gets the one in AGCODES_KEY.
"""

import argparse
import itertools
import json
import math
import os
import sys
import urllib.error
import urllib.request
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import plot

Json = dict[str, Any]


@dataclass(frozen=True)
class Counts:
    trials: int
    misses: int
    word_errors: int


@dataclass(frozen=True)
class Server:
    url: str
    seed: int
    scale: float

    def post(self, path: str, body: Json) -> Json:
        request = urllib.request.Request(f"{self.url}/v1/{path}", json.dumps(body).encode())
        if key := os.environ.get("AGCODES_KEY"):
            request.add_header("Authorization", f"Bearer {key}")
        try:
            with urllib.request.urlopen(request) as response:
                reply: Json = json.load(response)
                return reply
        except urllib.error.HTTPError as error:
            sys.exit(f"POST /v1/{path} got {error.code}: {error.read().decode(errors='replace')}")
        except (OSError, ValueError) as error:
            sys.exit(f"no answer from {self.url} ({error}); start agcodes, or pass --url")

    def simulate(self, code: Json, request: Json, trials: int, enough: int | None = None) -> Counts:
        """Runs `trials`, scaled, or until `enough` misses, in as many requests as that takes."""
        trials, done, misses, word_errors = math.ceil(trials * self.scale), 0, 0, 0
        most = math.ceil(enough * self.scale) if enough else trials
        while done < trials and misses < most:
            body = request | {"seed": self.seed, "first_trial": done}
            body |= {"trials": trials - done, "max_failures": most - misses}
            (result,) = self.post(f"codes/{code['id']}/simulate", body)["results"]
            if result["trials"] == 0:
                sys.exit("no trial ends within the server's deadline; raise its --deadline")
            done = result["next_trial"]
            misses += result["trials"] - result["successes"]
            word_errors += result["word_errors"]
        return Counts(done, misses, word_errors)

    def miss_rate(self, code: Json, errors: int, trials: int, decoder: Json) -> list[str]:
        counts = self.simulate(code, {"errors": [errors], "decoder": decoder}, trials)
        return cells(counts.misses, counts.trials)

    def predict(self, code: Json, decibels: Sequence[float]) -> list[float]:
        """The exact word error rates of unique decoding."""
        reply = self.post(f"codes/{code['id']}/simulate", {"ebn0_db": decibels, "trials": 0})
        return [result["predicted_miss_rate"] for result in reply["results"]]


def interval(events: int, trials: int) -> tuple[float, float]:
    return lower_end(events, trials), 1 - lower_end(trials - events, trials)


def cells(events: int, trials: int) -> list[str]:
    low, high = interval(events, trials)
    return [
        f"{events:,} of {trials:,}",
        f"{share(events / trials)} ({share(low)} to {share(high)})",
    ]


def lower_end(events: int, trials: int) -> float:
    """Of the 95% Clopper–Pearson interval, which the server cannot give for a sum of requests."""

    def chance(count: int, p: float) -> float:
        ways = math.lgamma(trials + 1) - math.lgamma(count + 1) - math.lgamma(trials - count + 1)
        return math.exp(ways + count * math.log(p) + (trials - count) * math.log1p(-p))

    low, high = 0.0, events / trials
    while high - low > 1e-10:
        p = (low + high) / 2
        terms = (chance(count, p) for count in range(events, trials + 1))
        tail = sum(itertools.takewhile(lambda term: term > 1e-15, terms))
        low, high = (p, high) if tail < 0.025 else (low, p)
    return low


def share(rate: float) -> str:
    """With two digits of its distance from 0 or 1, whichever is nearer."""
    gap = min(rate, 1 - rate)
    return f"{rate:.{1 - math.floor(math.log10(gap))}f}" if gap > 0 else f"{rate:.0f}"


def print_table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"## {title}\n")
    for row in itertools.chain([heads, ["---"] * len(heads)], rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def power(list_size: int, multiplicity: int, radius: int) -> Json:
    sizes = {"list_size": list_size, "multiplicity": multiplicity, "radius": radius}
    return {"algorithm": "power", **sizes}


OURS = ["our misses", "our rate (95% interval)"]

# A field and an equation for each of the thesis's curves.
CURVES = {
    "H₄": (16, "y^4 + y = x^5"),
    "H₅": (25, "y^5 + y = x^6"),
    "S₁": (16, "y^2 + y = x^3 + x^2"),
    "T₄": (16, "(y^4 + y)*(x^3 + 1) = x^4"),
}

# The curve, G, [n, k], ℓ, s, τ, the failure rates printed for τ and τ + 1 errors, and our trials.
TABLE_4_1 = [
    ("H₄", {"inf": 15}, (64, 10), 4, 2, 29, ("0.00", "1.00"), 1000),
    ("H₄", {"inf": 10, "[0,0]": 5}, (63, 10), 4, 2, 28, ("0.00", "1.00"), 1000),
    ("H₅", {"inf": 55}, (125, 46), 3, 2, 36, ("0.00", "1.00"), 500),
    ("H₅", {"inf": 30, "[0,0]": 25}, (124, 46), 3, 2, 35, ("0.00", "0.94"), 500),
    ("S₁", {"inf": 12}, (24, 12), 2, 2, 5, ("0.00", "> 0.99"), 10000),
    ("S₁", {"inf": 6, "[0,0]": 6}, (23, 12), 2, 2, 5, ("0.00", "1.00"), 10000),
    ("S₁", {"inf": 4}, (24, 4), 6, 2, 12, ("< 0.000698", "1.00"), 5000),
    ("S₁", {"inf": 2, "[0,0]": 2}, (23, 4), 6, 2, 11, ("0.00", "> 0.99"), 5000),
    ("T₄", {"[0,0]": 15}, (55, 7), 4, 2, 23, ("< 0.00174", "1.00"), 2000),
]


def ag_spec(curve: str, divisor: dict[str, int]) -> Json:
    field, equation = CURVES[curve]
    terms = [{"place": place, "multiplicity": m} for place, m in divisor.items()]
    return {"family": "ag", "field": field, "equation": equation, "divisor": terms}


def solomatov(server: Server) -> None:
    def rows() -> Iterator[list[object]]:
        for curve, divisor, size, list_size, s, threshold, printed, trials in TABLE_4_1:
            spec = ag_spec(curve, divisor)
            code = server.post("codes", spec)
            if (code["n"], code["k"]) != size:
                sys.exit(f"{spec} gave [{code['n']}, {code['k']}], and the thesis has {size}")
            degree = " + ".join(map(str, divisor.values()))
            for errors, theirs in enumerate(printed, threshold):
                ours = server.miss_rate(code, errors, trials, power(list_size, s, errors))
                yield [curve, degree, list(size), f"{list_size}, {s}", errors, theirs, *ours]

    heads = ["curve", "deg G", "[n, k]", "ℓ, s", "errors", "thesis", *OURS]
    print_table("Solomatov, Table 4.1", heads, rows())

    code = server.post("codes", ag_spec("S₁", {"inf": 12}))
    by_solver = (
        [solver, *server.miss_rate(code, 6, 2000, power(2, 2, 6) | {"solver": solver})]
        for solver in ["interpolation_basis", "mulders_storjohann", "linear_algebra"]
    )
    print_table("S₁ with deg G = 12 and 6 errors, by solver", ["solver", *OURS], by_solver)


def grs(field: int, n: int, k: int) -> tuple[str, Json]:
    spec = {"family": "grs", "field": field, "k": k, "evaluation_points": list(range(1, n + 1))}
    return f"GRS [{n}, {k}], GF({field})", spec


HERMITIAN_343 = ("Hermitian [343, 35]", {"family": "hermitian", "q": 7, "m": 55})

# The code, ℓ, our trials, and what the thesis reports for each number of errors.
NIELSEN = [
    (grs(251, 250, 40), 3, 10000, {128: "0.0001 in 10,000 trials", 129: "1 in 10,000 trials"}),
    (
        HERMITIAN_343,
        2,
        500,
        {172: "0 in 500 trials", 173: "0.02 in 500 trials", 174: "0.98 in 500 trials"},
    ),
    (HERMITIAN_343, 3, 200, {174: "predicted limit", 175: "", 176: ""}),
    (grs(11, 10, 2), 3, 20000, {5: "predicted limit", 6: "0.9998 in 20,000 trials"}),
    (grs(16, 10, 2), 3, 20000, {6: "0.9998 in 20,000 trials"}),
    (grs(32, 10, 2), 3, 20000, {6: "0.9998 in 20,000 trials"}),
]


def nielsen(server: Server) -> None:
    def rows() -> Iterator[list[object]]:
        for (name, spec), list_size, trials, printed in NIELSEN:
            code = server.post("codes", spec)
            for errors, theirs in printed.items():
                ours = server.miss_rate(code, errors, trials, power(list_size, 1, errors))
                yield [name, list_size, errors, theirs, *ours]

    print_table("Nielsen, Power decoding", ["code", "ℓ", "errors", "thesis", *OURS], rows())


def lee_osullivan(server: Server) -> None:
    code = server.post("codes", {"family": "hermitian", "q": 2, "m": 4})
    path = f"codes/{code['id']}"
    theirs = {"algorithm": "guruswami_sudan", "solver": "lee_osullivan"}
    theirs_at_two = {**theirs, "multiplicity": 2, "list_size": 2, "radius": 2}

    def messages(found: list[Json]) -> str:
        return ", ".join(str(each["message"]) for each in found)

    def proven_radius(s: int, list_size: int) -> object:
        return server.post(f"{path}/plan", {**theirs, "multiplicity": s, "list_size": list_size})[
            "radius"
        ]

    codeword = server.post(f"{path}/encode", {"message": [3, 3, 0, 3]})["codeword"]
    decoded = server.post(f"{path}/decode", {"received": [3, 0, 0, 3, 0, 0, 0, 0], **theirs_at_two})
    roots = server.post(f"{path}/roots", {"polynomial": "(x^2 + x)*T^2 + z^2*(x^4 + x)*T"})["roots"]
    least = server.post(f"{path}/plan", {**theirs, "radius": 2})

    # The decoder's success depends on the error alone, so the zero codeword stands for all.
    patterns = [
        {"received": [dict(zip(positions, values, strict=True)).get(i, 0) for i in range(8)]}
        for positions in itertools.combinations(range(8), 2)
        for values in itertools.product([1, 2, 3], repeat=2)
    ]
    results = server.post(f"{path}/decode/batch", {"words": patterns, **theirs_at_two})["results"]
    missed = sum(all(any(c["message"]) for c in result["candidates"]) for result in results)

    both = "[0, 0, 0, 0], [3, 3, 0, 3]"
    rows: list[list[object]] = [
        ["codeword of [3, 3, 0, 3]", [3, 3, 3, 3, 0, 0, 0, 0], codeword],
        ["list for [3, 0, 0, 3, 0, 0, 0, 0], s = ℓ = 2", both, messages(decoded["candidates"])],
        ["roots of their Q", both, messages(roots)],
        ["radius proven by s = 2, ℓ = 3", 1, proven_radius(2, 3)],
        ["radius proven by s = 6, ℓ = 8", 2, proven_radius(6, 8)],
        ["s, ℓ that prove radius 2", "6, 8", f"{least['multiplicity']}, {least['list_size']}"],
        [
            "misses at 2 errors, s = ℓ = 2: every pattern",
            "infrequent",
            f"{missed} of {len(results)}",
        ],
        [
            "the same, simulated",
            "infrequent",
            ": ".join(server.miss_rate(code, 2, 10000, theirs_at_two)),
        ],
    ]
    print_table("Lee and O'Sullivan, the [8, 4] Hermitian code", ["", "paper", "ours"], rows)


def rivals(server: Server, q: int) -> list[tuple[str, Json]]:
    """The Hermitian code of rate 1/2, and a Reed–Solomon code of that rate and as many bits, or
    nearly, over the smallest field that has one."""
    n, genus = q**3, q * (q - 1) // 2
    bits = n * round(math.log2(q * q))
    width = next(width for width in itertools.count(1) if width * (2**width - 1) >= bits)
    k = round(bits / width / 2)
    specs: dict[str, Json] = {
        "Hermitian": {"family": "hermitian", "q": q, "m": n // 2 + genus - 1},
        "Reed–Solomon": {"family": "reed_solomon", "field": 2**width, "n": 2 * k, "k": k},
    }
    codes = [(name, server.post("codes", spec)) for name, spec in specs.items()]
    return [(f"{name} [{c['n']}, {c['k']}], GF({c['alphabet']})", c) for name, c in codes]


def bit_length(code: Json) -> str:
    return f"{code['n'] * round(math.log2(code['alphabet'])):,}"


SOFT = {"soft_decoder": {"algorithm": "koetter_vardy", "list_size": 4}}
ENOUGH_MISSES = 50
COLOURS = ["#0072b2", "#d55e00"]

# q, the range of Eb/N0, the step between points, and the most hard and soft trials at a point.
PANELS = [(4, (3, 8), 0.5, 1_500_000, 300_000), (8, (3, 7), 0.25, 100_000, 2_000)]


def sweep(
    server: Server, code: Json, request: Json, decibels: Iterable[float], trials: int
) -> Iterator[plot.Point]:
    """Word error rates, up to the first point at which the trials run out."""
    for each in decibels:
        counts = server.simulate(code, request | {"ebn0_db": [each]}, trials, ENOUGH_MISSES)
        if counts.word_errors > 0:
            rate = counts.word_errors / counts.trials
            yield plot.Point(each, rate, *interval(counts.word_errors, counts.trials))
        if counts.trials >= trials * server.scale:
            return


def write_plot(server: Server, path: Path) -> None:
    panels = []
    for q, (first, last), step, hard_trials, soft_trials in PANELS:
        fine = [first + (last - first) * i / 100 for i in range(101)]
        coarse = [first + step * i for i in range(round((last - first) / step))]
        codes, curves = rivals(server, q), []
        for (name, code), colour in zip(codes, COLOURS, strict=True):
            exact = list(zip(fine, server.predict(code, fine), strict=True))
            hard = list(sweep(server, code, {}, coarse, hard_trials))
            soft = list(sweep(server, code, SOFT, coarse, soft_trials))
            through = [(point.decibels, point.rate) for point in soft]
            curves.append(plot.Curve(f"{name}, hard", colour, False, exact, hard))
            curves.append(plot.Curve(f"{name}, soft", colour, True, through, soft))
        title = f"Rate 1/2, about {bit_length(codes[0][1])} bits"
        panels.append(plot.Panel(title, (first, last), curves))
    title = "Word error rates of Hermitian and Reed–Solomon codes over Gaussian noise"
    path.write_text(plot.svg(title, panels), encoding="utf-8")


def gaussian(server: Server) -> None:
    def needed(code: Json, rate: float) -> str:
        low, high = 0.0, 20.0
        while high - low > 1e-4:
            middle = (low + high) / 2
            is_worse = server.predict(code, [middle])[0] > rate
            low, high = (middle, high) if is_worse else (low, middle)
        return f"{high:.2f} dB"

    exact = (
        [name, bit_length(code), code["unique_radius"], needed(code, 1e-4), needed(code, 1e-12)]
        for q in (4, 8, 16)
        for name, code in rivals(server, q)
    )
    heads = ["code", "bits", "radius", "for 10⁻⁴", "for 10⁻¹²"]
    print_table("The Eb/N0 that unique decoding needs for a word error rate", heads, exact)


EXPERIMENTS: dict[str, Callable[[Server], None]] = {
    "gaussian": gaussian,
    "solomatov": solomatov,
    "nielsen": nielsen,
    "lee-osullivan": lee_osullivan,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--url", default="http://127.0.0.1:8080")
    parser.add_argument("--only", choices=EXPERIMENTS, help="one section's experiments")
    parser.add_argument("--plot", type=Path, help="writes the curves against Eb/N0 to this SVG")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the numbers of trials")
    arguments = parser.parse_args()
    if not 0 < arguments.scale < math.inf:
        parser.error(f"--scale is {arguments.scale}; give a positive number")
    if arguments.plot and not arguments.plot.parent.is_dir():
        parser.error(f"there is no directory {arguments.plot.parent} for --plot")
    server = Server(arguments.url.rstrip("/"), arguments.seed, arguments.scale)
    for name, experiment in EXPERIMENTS.items():
        if arguments.only in (None, name):
            experiment(server)
    if arguments.plot:
        write_plot(server, arguments.plot)


if __name__ == "__main__":
    main()
