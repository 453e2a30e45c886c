"""Small SVG charts. They carry their own colours, so that one can stand alone as a file."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from html import escape

from calexec.archive.trend import YEAR, Trend
from calexec.files.errors import printable
from calexec.record.results import Result
from calexec.record.run import Balance, Series
from calexec.report.content.figures import plain
from calexec.report.content.words import Words

INK, GREY, BLUE, RED, AMBER, GREEN_WASH = "#1c2733", "#6b7785", "#1f5fa8", "#c0281c", "#b06e00", "#dcefdf"
_VERDICT_COLOURS = {"fail": RED, "conditional-fail": RED, "conditional-pass": AMBER}
_MOST_READINGS = 120


@dataclass(frozen=True)
class Scale:
    """Maps the span from `low` to `high` onto pixels."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, x: float) -> float:
        fraction = (x - self.low) / (self.high - self.low) if self.high > self.low else 0.5
        return round(self.start + fraction * (self.end - self.start), 1)


def svg(width: int, height: int, title: str, shapes: Iterable[str], attributes: str = "") -> str:
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    return f'<svg {size} role="img"{attributes}><title>{escape(printable(title))}</title>{"".join(shapes)}</svg>'


def text(x: float, y: float, text: str, anchor: str = "start", colour: str = GREY) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{escape(printable(text))}</text>'


def path(d: str, colour: str, width: float = 1, more: str = "") -> str:
    return f'<path d="{d}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"{more}/>'


def _box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'


def _curve(points: Sequence[tuple[float, float]]) -> str:
    line = path("M" + "L".join(f"{x} {y}" for x, y in points), BLUE)
    return line + (path("".join(f"M{x} {y}h0" for x, y in points), BLUE, 4) if len(points) <= 40 else "")


def error_bar(result: Result, title: str) -> str:
    """Error ± U over the tolerance band. Bands are equally wide, unless the bar would leave the picture."""
    if result.error is None or result.U is None:
        return ""
    error, U, shapes = result.error, result.U, []
    limits = [abs(x) for x in result.decision.tolerance if x is not None] if result.decision else []
    reach = max(1.6 * max(limits, default=0.0), 1.05 * (abs(error) + U))
    x = Scale(-reach, reach, 0, 200)
    if result.decision:
        for (low, high), colour in ((result.decision.tolerance, "#fbefd0"), (result.decision.acceptance, GREEN_WASH)):
            left, right = 0 if low is None else max(x(low), 0), 200 if high is None else min(x(high), 200)
            shapes.append(_box(left, 0, max(right - left, 0), 20, colour))
    colour = _VERDICT_COLOURS.get(result.verdict or "", BLUE)
    left, right = x(error - U), x(error + U)
    shapes += [
        path("M100 0v20", "#aab3bd"),
        path(f"M{left} 6v8m0-4H{right}m0-4v8", colour, 1.4),
        path(f"M{x(error)} 10h0", colour, 7),
    ]
    return svg(200, 20, title, shapes)


def _small(title: str, remark: str, sides: Sequence[str], ends: Sequence[str], shapes: Iterable[str]) -> str:
    frame = [
        _box(64, 22, 190, 72, "#f4f6f8"),
        text(0, 13, title if len(title) <= 24 else title[:23] + "…", colour=INK),
        text(254, 13, remark, "end"),
        *(text(59, y, side, "end") for y, side in zip((32, 92), sides, strict=True)),
        text(64, 108, ends[0]),
        text(254, 108, ends[1], "end"),
    ]
    return svg(256, 114, title, [*frame, *shapes])


def readings(series: Series, words: Words) -> str:
    mean = math.fsum(series.values) / len(series.values)
    points = _thinned([(time, value - mean) for time, value in zip(series.times, series.values, strict=True)])
    reach = max(abs(deviation) for _, deviation in points)
    x, y = Scale(series.times[0], series.times[-1], 70, 248), Scale(-reach, reach, 88, 28)
    side = words.number(plain(reach, series.unit, 2))
    ends = [f"{int(t // 3600)}:{int(t % 3600 // 60):02}:{int(t % 60):02}" for t in (x.low, x.high)]
    shapes = [path("M64 58h190", "#c9d0d8"), _curve([(x(time), y(deviation)) for time, deviation in points])]
    sides = (f"+{side}", f"−{side}") if reach else ("", "")
    return _small(series.label, words.number(plain(mean, series.unit, 8)), sides, ends, shapes)


def _thinned(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The lowest and highest of each stretch, so that no spike is lost."""
    if len(points) <= _MOST_READINGS:
        return points
    length = math.ceil(2 * len(points) / _MOST_READINGS)
    stretches = (sorted(points[i : i + length], key=lambda point: point[1]) for i in range(0, len(points), length))
    return sorted(point for stretch in stretches for point in (stretch[0], stretch[-1]))


def convergence(balance: Balance, words: Words) -> str:
    """On a logarithmic scale, where an exact balance lies at the bottom."""
    powers = [math.log10(abs(remainder)) for remainder in balance.remainders if remainder]
    bottom = math.floor(min(powers, default=-8)) - (len(powers) < len(balance.remainders))
    top = max(math.ceil(max(powers, default=-8)), bottom + 1)
    x, y = Scale(0, len(balance.remainders) - 1, 70, 248), Scale(bottom, top, 88, 28)
    points = [(x(i), y(math.log10(abs(r)) if r else bottom)) for i, r in enumerate(balance.remainders)]
    left = words.number(f"{balance.remainders[-1]:.1e}")
    return _small(balance.label, left, (f"1e{top}", f"1e{bottom}"), ("1", str(len(points))), [_curve(points)])


def trends(titled: Sequence[tuple[str, Trend]]) -> str:
    """An SVG file, with one panel for each trend."""
    panels = [f'<g transform="translate(0 {340 * i})">{_trend(*pair)}</g>' for i, pair in enumerate(titled)]
    style = ' xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="12"'
    return svg(760, 340 * len(panels), titled[0][0], [_box(0, 0, 760, 340 * len(panels), "white"), *panels], style)


def _trend(title: str, trend: Trend) -> str:
    samples, unit = trend.samples, trend.unit
    limits = [limit for limit in samples[-1].tolerance if limit is not None]
    extent = [*limits, *(sample.y + sign * sample.U for sample in samples for sign in (-1, 1))]
    x, y = Scale(samples[0].time, samples[-1].time, 115, 725), Scale(min(extent), max(extent), 285, 55)
    shapes = [_box(100, 40, 640, 260, "#f4f6f8"), text(100, 26, title, colour=INK)]
    for tick in _ticks(y.low, y.high):
        shapes += [path(f"M100 {y(tick)}h640", "white"), text(93, y(tick) + 4, plain(tick, unit, 12), "end")]
    clock = "%Y-%m-%d" if x.high - x.low > YEAR / 52 else "%Y-%m-%d %H:%M"
    for share, anchor in ((0, "start"), (0.5, "middle"), (1, "end")) if x.high > x.low else ((0, "middle"),):
        time = x.low + share * (x.high - x.low)
        shapes.append(text(x(time), 318, datetime.fromtimestamp(time).strftime(clock), anchor))
    for limit in limits:
        shapes.append(path(f"M100 {y(limit)}h640", RED, more=' stroke-dasharray="5 5"'))
        shapes.append(text(736, y(limit) - 4, "tolerance", "end", RED))
    if drift := trend.drift:
        shapes.append(path(f"M{x(drift.since)} {y(drift.at(drift.since))}L{x(x.high)} {y(drift.at(x.high))}", INK))
    for sample, surprise in zip(samples, trend.surprises, strict=True):
        colour, at = RED if surprise else BLUE, x(sample.time)
        shapes.append(path(f"M{at} {y(sample.y - sample.U)}V{y(sample.y + sample.U)}", colour, more=' opacity=".5"'))
        shapes.append(path(f"M{at} {y(sample.y)}h0", colour, 6))
    return "".join(shapes)


def _ticks(low: float, high: float) -> list[float]:
    if high <= low:
        return [low]
    decade = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(step for step in (decade, 2 * decade, 5 * decade, 10 * decade) if (high - low) / step <= 7)
    return [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
