"""Draws speeds, as multiples of a library's, as a bar chart in SVG."""

import math

COLOURS = {"Formic": "#c2410c"}
OTHER_COLOUR = "#b6c2d1"
WIDTH, LEFT, RIGHT, TOP, BAR, GAP = 720, 80, 130, 56, 15, 14
LONGEST = 4  # A longer bar is cut off, so that it does not dwarf the others.


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {attributes}>{words}</text>'


def draw(ratios: dict[str, dict[str, float]]) -> str:
    """Takes, for each workload, the ratio of each contestant."""
    top = min(LONGEST, math.ceil(max(ratio for bars in ratios.values() for ratio in bars.values())))
    unit = (WIDTH - LEFT - RIGHT) / top
    bottom = TOP + sum(len(bars) * BAR + GAP for bars in ratios.values()) - GAP
    title = "Decoding speed, as a multiple of each format's own library's (longer is faster)"
    shapes = [
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        text(LEFT, 22, title, 'font-size="15" font-weight="bold"'),
    ]
    for tick in range(top + 1):
        x = LEFT + tick * unit
        shapes.append(f'<path d="M{x:.0f} {TOP - 6}V{bottom + 4}" stroke="#e2e8f0"/>')
        shapes.append(text(x, TOP - 11, f"{tick}×", 'text-anchor="middle"'))
    y = TOP
    for workload, bars in ratios.items():
        shapes.append(text(LEFT - 8, y + len(bars) * BAR / 2 + 3, workload, 'text-anchor="end" font-weight="bold"'))
        for name, ratio in bars.items():
            colour, length = COLOURS.get(name, OTHER_COLOUR), min(ratio, top) * unit
            shapes.append(f'<rect x="{LEFT}" y="{y}" width="{length:.0f}" height="{BAR - 2}" fill="{colour}"/>')
            label = name if name not in COLOURS else f"{'⋯ ' * (ratio > top)}{name} {ratio:.2f}"
            shapes.append(text(LEFT + length + 5, y + BAR - 4, label))
            y += BAR
        y += GAP
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 16}" '
        f'viewBox="0 0 {WIDTH} {bottom + 16}" font-family="sans-serif" font-size="12" fill="#1e293b">'
    )
    return "\n".join([opening, *shapes, "</svg>\n"])
