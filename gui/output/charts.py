"""A chart as a picture, an SVG file or a page of a PDF, always on white."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from engine.core.atomic import write_atomically
from engine.core.errors import InputError
from engine.present.findings import Chart
from gui.results.chart_view import ChartView
from gui.theme import LIGHT

KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}
SIZE = QSize(800, 500)
DOTS_PER_INCH = 96
"""One unit of a PDF or SVG is then one pixel of the screen, and pens and fonts need no scaling."""
_PICTURE_SCALE = 3


@contextmanager
def painting(device: QPdfWriter | QSvgGenerator | QImage) -> Iterator[QPainter]:
    painter = QPainter(device)
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    try:
        yield painter
    finally:
        painter.end()


def paint_chart(painter: QPainter, chart: Chart, area: QRect) -> None:
    view = ChartView(LIGHT, painter.device().devicePixelRatioF())
    view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    view.resize(area.size())
    view.show()
    view.show_chart(chart)
    view.settle()
    painter.save()
    view.canvas.scene().render(painter, QRectF(area), QRectF(0, 0, area.width(), area.height()))
    painter.restore()
    view.hide()
    view.deleteLater()


def chart_image(chart: Chart) -> QImage:
    image = QImage(SIZE * _PICTURE_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PICTURE_SCALE)
    image.fill(Qt.GlobalColor.white)
    with painting(image) as painter:
        paint_chart(painter, chart, QRect(0, 0, SIZE.width(), SIZE.height()))
    image.setDevicePixelRatio(1)
    return image


def pdf_writer(buffer: QBuffer, page: QPageSize, title: str) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF(0, 0, 0, 0))
    writer.setTitle(title)
    writer.setCreator("Stormtail")
    return writer


def save_chart(chart: Chart, path: Path) -> None:
    """The format follows the file's ending."""
    kind, area = path.suffix.lower(), QRect(0, 0, SIZE.width(), SIZE.height())
    if kind not in KINDS:
        raise InputError(f"Plots are saved as {', '.join(KINDS)}; “{path.name}” is none of them.")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if kind == ".png":
        chart_image(chart).save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        device: QPdfWriter | QSvgGenerator
        if kind == ".pdf":
            device = pdf_writer(
                buffer, QPageSize(QSizeF(SIZE) / DOTS_PER_INCH, QPageSize.Unit.Inch), chart.title
            )
        else:
            device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            device.setOutputDevice(buffer)
            device.setResolution(DOTS_PER_INCH)
            device.setSize(SIZE)
            device.setViewBox(area)
        with painting(device) as painter:
            painter.fillRect(area, Qt.GlobalColor.white)
            paint_chart(painter, chart, area)
    write_atomically(path, bytes(buffer.data().data()))
