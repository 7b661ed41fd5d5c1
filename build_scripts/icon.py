"""Draws the icon: two series that move together, then part after a dashed date line.

`python -m build_scripts.icon` rewrites resources/icon.png. The Windows and macOS icons are drawn at build time.
"""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

_BLUE, _ORANGE, _GREY = "#0072B2", "#E69F00", "#566270"
# On a canvas of 100 by 100.
_UPPER = ((15, 56), (26, 42), (36, 50), (48, 39), (60, 31), (70, 35), (85, 19))
_LOWER = ((15, 71), (26, 57), (36, 65), (48, 54), (60, 69), (70, 65), (85, 80))
_ICO_SIZES = (16, 20, 24, 32, 48, 64, 256)
_ICNS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic13": 256, b"ic09": 512, b"ic10": 1024}


def png(size: int, margin: float = 0.0) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(size * margin, size * margin)
    scale = size * (1 - 2 * margin) / 100
    painter.scale(scale, scale)
    _draw(painter)
    painter.end()
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]  # the stubs ask for bytes, which PySide refuses
    return bytes(buffer.data().data())


def ico() -> bytes:
    images = [png(size) for size in _ICO_SIZES]
    directory = struct.pack("<HHH", 0, 1, len(images))
    offset = len(directory) + 16 * len(images)
    for size, image in zip(_ICO_SIZES, images, strict=True):
        directory += struct.pack("<BBBBHHII", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    return directory + b"".join(images)


def icns() -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return kind + struct.pack(">I", len(content) + 8) + content

    # Icons in the Dock leave a margin around their tile.
    return chunk(b"icns", b"".join(chunk(kind, png(size, margin=0.08)) for kind, size in _ICNS_SIZES.items()))


def _draw(painter: QPainter) -> None:
    painter.setPen(QPen(QColor("#C3CBD4"), 1.5))
    painter.setBrush(QColor("#FFFFFF"))
    painter.drawRoundedRect(QRectF(2, 2, 96, 96), 21, 21)
    dashed = _round_pen(_GREY, 3)
    dashed.setDashPattern([1.6, 2.3])
    painter.setPen(dashed)
    painter.drawLine(QPointF(48, 12.5), QPointF(48, 88))
    for points, colour in ((_LOWER, _ORANGE), (_UPPER, _BLUE)):
        line = QPainterPath(QPointF(*points[0]))
        for point in points[1:]:
            line.lineTo(*point)
        painter.strokePath(line, _round_pen(colour, 7))


def _round_pen(colour: str, width: float) -> QPen:
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


if __name__ == "__main__":
    (Path(__file__).resolve().parents[1] / "resources" / "icon.png").write_bytes(png(512))
