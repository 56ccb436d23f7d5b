"""Draws word error rates against Eb/N0 as SVG, in panels side by side."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

WIDTH, HEIGHT = 370, 300
LEFT, TOP, GAP, BOTTOM = 64, 34, 30, 132
DECADES = 6


@dataclass(frozen=True)
class Point:
    decibels: float
    rate: float
    low: float
    high: float


@dataclass(frozen=True)
class Curve:
    """A line through `line`, and a mark with its interval at each of `points`."""

    label: str
    colour: str
    dashed: bool
    line: Sequence[tuple[float, float]]
    points: Sequence[Point]


@dataclass(frozen=True)
class Panel:
    title: str
    decibels: tuple[int, int]
    curves: Sequence[Curve]

    def x(self, decibels: float) -> float:
        first, last = self.decibels
        return round(WIDTH * (decibels - first) / (last - first), 1)


def y(rate: float) -> float:
    return round(-HEIGHT * math.log10(max(rate, 1e-99)) / DECADES, 1)


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'


def stroke(curve: Curve, path: str) -> str:
    dashes = ' stroke-dasharray="6 4"' if curve.dashed else ""
    return f'<path d="{path}" fill="none" stroke="{curve.colour}" stroke-width="1.8"{dashes}/>'


def mark(curve: Curve, x: float, y: float) -> str:
    fill = "#fff" if curve.dashed else curve.colour
    return f'<circle cx="{x}" cy="{y}" r="3" fill="{fill}" stroke="{curve.colour}"/>'


def draw_panel(panel: Panel) -> Iterator[str]:
    yield text(WIDTH / 2, -12, f'<tspan font-weight="bold">{escape(panel.title)}</tspan>')
    for decade in range(DECADES + 1):
        yield f'<path d="M0 {y(10**-decade)}H{WIDTH}" stroke="#ddd"/>'
    for decibels in range(panel.decibels[0], panel.decibels[1] + 1):
        yield f'<path d="M{panel.x(decibels)} 0V{HEIGHT}" stroke="#ddd"/>'
        yield text(panel.x(decibels), HEIGHT + 17, str(decibels))
    yield text(WIDTH / 2, HEIGHT + 35, "Eb/N0 (dB)")

    # An inner viewport clips the curves.
    yield f'<svg width="{WIDTH}" height="{HEIGHT}">'
    for curve in panel.curves:
        if curve.line:
            yield stroke(curve, "M" + " ".join(f"{panel.x(d)},{y(r)}" for d, r in curve.line))
        for point in curve.points:
            x = panel.x(point.decibels)
            yield f'<path d="M{x} {y(point.low)}V{y(point.high)}" stroke="{curve.colour}"/>'
            yield mark(curve, x, y(point.rate))
    yield "</svg>"

    for row, curve in enumerate(panel.curves):
        level = HEIGHT + 58 + 19 * row
        yield stroke(curve, f"M0 {level}h42") + mark(curve, 21, level)
        yield text(50, level + 4, escape(curve.label), "start")


def svg(title: str, panels: Sequence[Panel]) -> str:
    width, height = LEFT + len(panels) * (WIDTH + GAP), TOP + HEIGHT + BOTTOM
    size = f'width="{width}" height="{height}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}"'
        ' font-family="sans-serif" font-size="13" fill="#222">',
        f"<title>{escape(title)}</title>",
        f'<rect {size} fill="#fff"/>',
        f'<g transform="rotate(-90)">{text(-TOP - HEIGHT / 2, 18, "word error rate")}</g>',
    ]
    for decade in range(DECADES + 1):
        label = f'10<tspan dy="-5" font-size="10">−{decade}</tspan>' if decade else "1"
        parts.append(text(LEFT - 7, TOP + y(10**-decade) + 4, label, "end"))
    for index, panel in enumerate(panels):
        parts.append(f'<g transform="translate({LEFT + index * (WIDTH + GAP)} {TOP})">')
        parts += [*draw_panel(panel), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
