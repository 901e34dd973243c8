"""A screen as a small SVG. Lines, blocks and braille become shapes, so that it looks the same in every font."""

import re
from collections import Counter, defaultdict
from html import escape

WIDTH, HEIGHT, BORDER = 8, 16, 8  # of a cell, and around the screen
_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
_UP, _DOWN, _LEFT, _RIGHT = (4, 0, 1, 9), (4, 8, 1, 8), (0, 8, 5, 1), (4, 8, 4, 1)
_ACROSS = (0, 8, 8, 1)
# Each character's rectangles: x, y, width, height.
_SHAPES = {
    "─": [_ACROSS], "│": [(4, 0, 1, 16)], "┃": [(3, 0, 2, 16)], "■": [(0, 4, 8, 9)],
    "╭": [_DOWN, _RIGHT], "╮": [_DOWN, _LEFT], "╰": [_UP, _RIGHT], "╯": [_UP, _LEFT], "└": [_UP, _RIGHT],
    "┬": [_ACROSS, _DOWN], "┴": [_ACROSS, _UP], "┤": [_UP, _DOWN, _LEFT], "├": [_UP, _DOWN, _RIGHT],
    "┼": [_ACROSS, _UP, _DOWN], "░": [(0, 7, 8, 3)], "▒": [(0, 5, 8, 7)],
    **{chr(0x2580 + eighths): [(0, 16 - 2 * eighths, 8, 2 * eighths)] for eighths in range(1, 9)},
    **{
        chr(0x2800 + code): [(1 + 4 * x, 1 + 4 * y, 2, 2) for bit, (x, y) in enumerate(_DOTS) if code >> bit & 1]
        for code in range(256)
    },
}  # fmt: skip
_PIECES = re.compile("(?P<shape>[{0}])(?P=shape)*|[^ {0}]+(?: [^ {0}]+)*".format("".join(_SHAPES)))


def _colours(style) -> tuple[str, str]:
    ink, ground = (colour.get_truecolor().hex for colour in (style.color or style.bgcolor, style.bgcolor))
    return (ground, ink) if style.reverse else (ink, ground)


def _path(colour: str, boxes: list[tuple[int, int, int, int]]) -> str:
    """Boxes that touch in a row are joined."""
    joined: list[list[int]] = []
    for x, y, width, height in sorted(boxes, key=lambda box: (box[1], box[3], box[0])):
        if joined and (joined[-1][0] + joined[-1][2], joined[-1][1], joined[-1][3]) == (x, y, height):
            joined[-1][2] += width
        else:
            joined.append([x, y, width, height])
    outline = "".join(f"M{x} {y}h{width}v{height}h-{width}z" for x, y, width, height in joined)
    return f'<path fill="{colour}" d="{outline}"/>'


def screen_svg(strips, title: str) -> str:
    grounds, shapes, texts, area = defaultdict(list), defaultdict(list), defaultdict(list), Counter()
    for row, strip in enumerate(strips):
        left, top = 0, row * HEIGHT
        for segment in strip.simplify():
            ink, ground = _colours(segment.style)
            grounds[ground].append((left, top, segment.cell_length * WIDTH, HEIGHT))
            area[ground] += segment.cell_length
            for piece in _PIECES.finditer(segment.text):
                start, stop = left + piece.start() * WIDTH, left + piece.end() * WIDTH
                if piece["shape"]:
                    boxes, cells = _SHAPES[piece["shape"]], range(start, stop, WIDTH)
                    shapes[ink] += [(at + x, top + y, *size) for at in cells for x, y, *size in boxes]
                else:
                    text = f'<text x="{start}" y="{top + 12}" textLength="{stop - start}">{escape(piece[0])}</text>'
                    texts[ink, "bold" if segment.style.bold else "normal"].append(text)
            left += segment.cell_length * WIDTH
    page = area.most_common(1)[0][0]
    width, height = strips[0].cell_length * WIDTH + 2 * BORDER, len(strips) * HEIGHT + 2 * BORDER
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" viewBox="0 0 {width} {height}">',
            f'<title>{escape(title)}</title><rect width="{width}" height="{height}" rx="6" fill="{page}"/>',
            f'<g transform="translate({BORDER} {BORDER})" font-size="13.3" '
            'font-family="DejaVu Sans Mono,Menlo,Consolas,monospace">',
            '<g shape-rendering="crispEdges">',  # not for lines, which would vanish in a smaller picture
            *(_path(colour, boxes) for colour, boxes in grounds.items() if colour != page),
            "</g>",
            *(_path(colour, boxes) for colour, boxes in shapes.items()),
            *(f'<g fill="{ink}" font-weight="{weight}">{"".join(own)}</g>' for (ink, weight), own in texts.items()),
            "</g></svg>\n",
        ]
    )
