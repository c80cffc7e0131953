"""Lays a `Report` out on A4 pages, as plain text, so that no name can be markup."""

import math
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageSize, QPainter, QPdfWriter

from engine.core.atomic import write_atomically
from engine.core.notes import gravest_first
from engine.core.progress import checkpoint
from engine.present.findings import Chart, Sheet, cell_text
from engine.present.report import Report, Section
from engine.present.text import note_text
from gui.output.charts import ChartPainter, painting, pdf_writer

_MARGIN, _GAP, _PAD = 60.0, 8.0, 5.0
_CHART_HEIGHT, _SMALL_CHART_HEIGHT = 340, 250
_INK, _QUIET, _RULE, _SHADE = (
    QColor(name) for name in ("#1b1d21", "#555a62", "#9aa0a8", "#e8f1f8")
)
_WRAP = Qt.TextFlag.TextWordWrap.value
_LONG_TEXT = 40
"""A column with longer texts than this wraps; others keep their natural width."""


def _font(points: float, bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(points)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


class _Pages:
    """A cursor that flows down the pages."""

    def __init__(
        self, writer: QPdfWriter, painter: QPainter, charts: ChartPainter, footer: str
    ) -> None:
        self.writer, self.painter, self.charts, self.footer = writer, painter, charts, footer
        self.width, self.bottom = writer.width() - 2 * _MARGIN, writer.height() - _MARGIN
        self.y, self.number = _MARGIN, 1
        self._foot()

    def _foot(self) -> None:
        area, font = QRectF(_MARGIN, self.bottom + 18, self.width, 16), _font(7.5)
        text = QFontMetricsF(font, self.writer).elidedText(
            self.footer, Qt.TextElideMode.ElideLeft, self.width - 60
        )
        self.put(area, text, font, _QUIET)
        self.put(area, f"Page {self.number}", font, _QUIET, Qt.AlignmentFlag.AlignRight.value)

    def need(self, height: float) -> None:
        checkpoint()
        if self.y + height > self.bottom and self.y > _MARGIN:
            self.writer.newPage()
            self.y, self.number = _MARGIN, self.number + 1
            self._foot()

    def height(self, text: str, font: QFont, width: float) -> float:
        return (
            QFontMetricsF(font, self.writer)
            .boundingRect(QRectF(0, 0, width, 1e5), _WRAP, text or " ")
            .height()
        )

    def put(
        self, area: QRectF, text: str, font: QFont, colour: QColor = _INK, flags: int = 0
    ) -> None:
        self.painter.setFont(font)
        self.painter.setPen(colour)
        self.painter.drawText(area, _WRAP | flags, text)

    def rule(self, left: float, width: float) -> None:
        self.painter.fillRect(QRectF(left, self.y, width, 0.6), _RULE)

    def text(
        self, text: str, font: QFont, colour: QColor = _INK, keep: float = 0.0, bullet: bool = False
    ) -> None:
        """``keep`` is how much of what follows must fit on the same page."""
        if not text:
            return
        indent = 12.0 * bullet
        height = self.height(text, font, self.width - indent)
        self.need(height + keep)
        self.put(QRectF(_MARGIN, self.y, 12, height), "•" * bullet, font, colour)
        self.put(QRectF(_MARGIN + indent, self.y, self.width - indent, height), text, font, colour)
        self.y += height + _GAP / 2

    def chart(self, chart: Chart, height: int) -> None:
        self.text(chart.title, _font(9, bold=True), keep=height + 40)
        self.charts.paint(
            self.painter, chart, QRect(round(_MARGIN), round(self.y), round(self.width), height)
        )
        self.y += height
        self.text(chart.caption, _font(8), _QUIET)
        self.y += _GAP


class _Table:
    """A sheet, shrunk until it fits the page. A long narrow one runs in several strips."""

    def __init__(self, pages: _Pages, sheet: Sheet) -> None:
        self.pages, self.sheet = pages, sheet
        self.rows = [[cell_text(cell) for cell in row] for row in sheet.rows]
        self.is_text = [
            bool(sheet.rows) and all(isinstance(row[i], str) for row in sheet.rows)
            for i in range(len(sheet.header))
        ]
        for points in (8.5, 8.0, 7.5, 7.0, 6.5, 6.0, 5.5):
            self.plain, self.bold = _font(points), _font(points, bold=True)
            self.widths = self._natural_widths()
            if sum(self.widths) <= pages.width:
                break
        long = [
            i for i in range(len(self.widths)) if any(len(row[i]) > _LONG_TEXT for row in self.rows)
        ]
        if long and sum(self.widths) < pages.width:
            self.widths[long[-1]] += pages.width - sum(self.widths)
        self.widths = [width * min(1.0, pages.width / sum(self.widths)) for width in self.widths]
        self.strips = max(
            1,
            min(int((pages.width + 20) // (sum(self.widths) + 20)), math.ceil(len(self.rows) / 20)),
        )

    def _natural_widths(self) -> list[float]:
        metrics = QFontMetricsF(self.bold, self.pages.writer)
        plain = QFontMetricsF(self.plain, self.pages.writer)
        widths = []
        for column, title in enumerate(self.sheet.header):
            words = max((metrics.horizontalAdvance(word) for word in title.split()), default=0.0)
            cells = (
                (metrics if index == self.sheet.key_row else plain).horizontalAdvance(
                    row[column][:_LONG_TEXT]
                )
                for index, row in enumerate(self.rows)
            )
            widths.append(
                max(words, metrics.horizontalAdvance(title) * 0.6, *cells, 0.0) + 2 * _PAD + 2
            )
        return widths

    def _height(self, cells: list[str], font: QFont) -> float:
        return (
            max(
                self.pages.height(t, font, w - 2 * _PAD)
                for t, w in zip(cells, self.widths, strict=True)
            )
            + 3
        )

    def _row(
        self, left: float, cells: list[str], font: QFont, height: float, flags: int = 0
    ) -> None:
        for text, width, is_text in zip(cells, self.widths, self.is_text, strict=True):
            side = Qt.AlignmentFlag.AlignLeft if is_text else Qt.AlignmentFlag.AlignRight
            self.pages.put(
                QRectF(left + _PAD, self.pages.y + 1.5, width - 2 * _PAD, height - 3),
                text,
                font,
                flags=side.value | flags,
            )
            left += width
        self.pages.y += height

    def _strip(self, left: float, first: int, most: int) -> int:
        """Draw rows from ``first`` until the page or ``most`` ends; return the next row."""
        pages, header, total = self.pages, list(self.sheet.header), sum(self.widths)
        self._row(
            left,
            header,
            self.bold,
            self._height(header, self.bold),
            Qt.AlignmentFlag.AlignBottom.value,
        )
        pages.rule(left, total)
        index = first
        while index < min(len(self.rows), first + most):
            font = self.bold if index == self.sheet.key_row else self.plain
            height = self._height(self.rows[index], font)
            if pages.y + height > pages.bottom and index > first:
                break
            if index == self.sheet.key_row:
                pages.painter.fillRect(QRectF(left, pages.y + 0.6, total, height - 0.6), _SHADE)
            self._row(left, self.rows[index], font, height)
            index += 1
        pages.rule(left, total)
        return index

    def draw(self) -> None:
        pages, done = self.pages, 0
        pages.text(
            self.sheet.title,
            _font(9, bold=True),
            keep=16 * min(len(self.rows) / self.strips, 30) + 50,
        )
        while done < len(self.rows):
            top, lowest, most = pages.y, pages.y, math.ceil((len(self.rows) - done) / self.strips)
            for strip in range(self.strips):
                if done < len(self.rows):
                    pages.y = top
                    done = self._strip(_MARGIN + strip * (sum(self.widths) + 20), done, most)
                    lowest = max(lowest, pages.y)
            pages.y = lowest + 4
            if done < len(self.rows):
                pages.need(math.inf)
        pages.text(self.sheet.caption, _font(8), _QUIET)
        pages.y += _GAP


def _section(pages: _Pages, section: Section) -> None:
    findings = section.findings
    is_result, notes_first = section.style == "result", section.style == "data"
    pages.y += _GAP
    wordless = not (findings.headline or findings.detail or section.paragraphs)
    pages.text(
        section.title, _font(12, bold=True), keep=330 if wordless or findings.charts else 110
    )
    pages.text(findings.headline, _font(13 if is_result else 10, bold=True), QColor("#0b5c96"))
    for paragraph in (findings.detail, findings.reply, *section.paragraphs):
        pages.text(paragraph, _font(9))
    pages.y += _GAP / 2
    for chart in findings.charts if is_result else ():
        pages.chart(chart, _CHART_HEIGHT)
    for sheet in findings.sheets if not notes_first else ():
        _Table(pages, sheet).draw()
    if findings.notes:
        pages.text("Warnings" if is_result else "Notes", _font(9, bold=True), keep=40)
        for note in gravest_first(findings.notes):
            pages.text(note_text(note, "window"), _font(8.5, bold=note.is_grave), bullet=True)
        pages.y += _GAP
    for sheet in findings.sheets if notes_first else ():
        _Table(pages, sheet).draw()
    for chart in () if is_result else findings.charts:
        pages.chart(chart, _SMALL_CHART_HEIGHT)


def save_report(report: Report, path: Path, charts: ChartPainter) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = pdf_writer(buffer, QPageSize(QPageSize.PageSizeId.A4), report.title)
    with painting(writer) as painter:
        pages = _Pages(writer, painter, charts, f"{report.title} · {report.stamp}")
        pages.text(report.title, _font(18, bold=True))
        pages.text(f"Frequency analysis · {report.stamp}", _font(9), _QUIET)
        pages.rule(_MARGIN, pages.width)
        for section in report.sections:
            _section(pages, section)
    write_atomically(path, bytes(buffer.data().data()))
