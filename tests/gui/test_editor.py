"""The table editor behaves like a spreadsheet."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from tests.gui.test_storm import depth_in
from tests.support import EXAMPLES

RAIN = "Rainfall (mm)"
SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.mark.parametrize(
    ("kind", "typed", "n"),
    [
        ("series", "5\n7\tat l\n12\n9\n", 4),
        ("progressive", "5\t1\n7\t0\n12\t2\n", 6),
        ("classes", "0\t1\t3\t1\n1\t2\t4\n2\t3\t5\t2\n", 15),
        ("observations", "1\t1\n2\t4\t2\n5\t\t1\t3\n", 4),
    ],
)
def test_each_kind_of_table_can_be_typed(user, kind, typed, n):
    user.new_table(kind)
    assert user.headline == "Type or paste your values"
    user.type(typed)
    assert f"n = {n}." in user.detail
    assert user.space.editor.view.cells.rowCount() == user.table.rows + 1


def test_a_bad_cell_is_marked_keeps_its_text_and_leaves_no_result(uchinomi):
    user, cells = uchinomi, uchinomi.space.editor.view.cells
    user.cell(2, RAIN)
    user.type("18o\n")
    assert (cells.text(2, 1), user.headline) == ("18o", "No result")
    assert "Row 3" in user.detail
    assert "not a number" in cells.index(2, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert cells.index(2, 1).data(Qt.ItemDataRole.BackgroundRole) != cells.index(3, 1).data(
        Qt.ItemDataRole.BackgroundRole
    )
    assert len(user.chart()["Observed"].y) == 17
    assert [layer.kind for layer in user.chart().values()] == ["points"]
    assert not user.window.menu_actions["report"].isEnabled()
    user.cell(12, "bound")
    user.click(user.space.view.verdict.remedy)
    user.type("180\n")
    assert user.headline.startswith("100-year: 402.2")


def test_a_status_can_be_typed_and_escape_abandons_a_cell(uchinomi):
    uchinomi.cell(17, "status")
    uchinomi.type("sp\t190\n")
    assert uchinomi.headline.startswith("100-year: 359.5")
    uchinomi.cell(0, RAIN)
    uchinomi.type("999")
    uchinomi.press("Escape")
    assert (uchinomi.table.cells(RAIN)[0], uchinomi.document.draft) == ("82", None)


def test_a_fit_that_arrives_does_not_disturb_the_cell_being_typed(uchinomi):
    uchinomi.cell(0, RAIN)
    uchinomi.type("83\n1", wait=False)
    uchinomi.wait()
    uchinomi.type("23\n")
    assert uchinomi.table.cells(RAIN)[:2] == ("83", "123")


def test_derived_columns_are_read_only(uchinomi):
    view = uchinomi.space.editor.view
    uchinomi.item(view, 17, 4)
    uchinomi.type("5")
    assert (view.cells.text(17, 4), view.cells.text(17, 5)) == ("1", f"{17.56 / 18.12:.3f}")
    assert not uchinomi.document.is_modified


def test_block_copy_paste_clear_insert_and_delete(uchinomi):
    user, start = uchinomi, uchinomi.table
    user.cell(0, "year")
    user.cell(1, RAIN, SHIFT)
    user.press("Ctrl+C")
    assert QGuiApplication.clipboard().text() == "\t82\n\t94\n"
    user.press("Del")
    assert user.table.cells(RAIN)[:3] == ("", "", "180")
    user.cell(18, "year")
    user.paste("2001\t1.234,5\r\n2002\t60,25\r\n")
    assert user.table.cells(RAIN)[18:] == ("1234.5", "60.25")
    user.cell(2, RAIN)
    user.press("Ctrl+I")
    assert user.table.cells(RAIN)[2:4] == ("", "180")
    user.cell(0, RAIN)
    user.cell(2, RAIN, SHIFT)
    user.press("Ctrl+-")
    assert user.table.cells(RAIN)[0] == "180"
    user.press(*["Ctrl+Z"] * 4)
    assert user.table == start
    assert not user.document.is_modified


def test_a_block_too_wide_is_refused_whole(uchinomi):
    uchinomi.cell(0, "bound")
    uchinomi.paste("1\t2\n3\t4\n")
    assert "2 columns wide" in uchinomi.space.editor.message.text()
    assert not uchinomi.document.is_modified


def test_years_and_values_pasted_into_a_new_series_find_their_columns(user):
    user.new_table("series")
    user.paste("1990\t5,5\n1991\t7\n1992\t12\n")
    assert (user.table.cells("year"), user.table.cells("value")) == (
        ("1990", "1991", "1992"),
        ("5.5", "7", "12"),
    )
    assert len(user.document.project.datasets) == 1


def test_a_point_and_its_row_select_each_other_and_hovering_reads_out(uchinomi):
    panel, editor = uchinomi.space.view.charts, uchinomi.space.editor
    points = uchinomi.chart()["Observed"]
    at = panel.view.canvas.mapFromScene(panel.view.scene_position(points.x[-2], 279))
    QTest.mouseMove(panel.view.canvas.viewport(), at)
    uchinomi.click(panel.view.canvas.viewport(), at)
    assert editor.view.currentIndex().row() == 15
    panel.view.canvas.scene().sigMouseMoved.emit(panel.view.scene_position(points.x[-2], 279))
    assert "Row 16" in panel.footer.text()
    assert "279" in panel.footer.text()


def test_the_editor_offers_to_condition_on_the_first_edge(user):
    lines = (EXAMPLES / "mortality.csv").read_text().splitlines()[1:]
    user.paste("\n".join(line.rpartition(",")[0].replace(",", "\t") for line in lines))
    assert "first class takes everything" in user.notes
    user.click(user.space.view.verdict.remedy)
    assert user.table.cells("entered")[0] == "968"
    assert not user.space.view.verdict.remedy.isVisible()


def test_marking_a_cell_of_another_duration_marks_that_duration_alone(user):
    user.click(user.window.start.links["durations"])
    user.cell(3, "1 h")
    user.menu("excluded")
    assert (user.table.value_column, user.table.cells("1 h status")[3]) == ("1 h", "excluded")
    assert "n = 34." in user.detail
    user.choose(user.space.editor.heading.column, "2 h")
    assert "n = 35." in user.detail


def test_a_bad_cell_keeps_the_points_on_any_tab_and_in_classes(user):
    user.menu("example_inspection")
    user.page("Compare models")
    user.cell(3, "count")
    user.type("x\n")
    assert user.headline == "No result"
    assert sum(len(layer.x) for layer in user.chart().values()) > 2


def test_the_next_years_are_offered_and_can_be_typed_over(user):
    user.new_table("series")
    user.cell(0, "year")
    user.type("1990\t50\n")
    assert user.space.editor.view.cells.index(1, 0).data() == "1991"
    assert user.table.rows == 1
    user.type("\t60\n70\n")
    user.cell(3, "year")
    user.type("1995\t80\n")
    assert user.table.cells("year") == ("1990", "1991", "1992", "1995")
    assert user.table.cells("value") == ("50", "60", "70", "80")


def test_a_lower_edge_follows_the_last_upper_one(user):
    user.new_table("classes")
    user.type("0\t5\t3\n\t10\t4\n20\t2\n")
    assert [user.table.cells(name) for name in ("lower", "upper", "count")] == [
        ("0", "5", "10"),
        ("5", "10", "20"),
        ("3", "4", "2"),
    ]


def test_fill_sort_and_find(uchinomi):
    user, view = uchinomi, uchinomi.space.editor.view
    user.cell(0, "year")
    user.type("1958\n")
    user.cell(0, "year")
    user.press("Ctrl+Shift+D")
    assert user.table.cells("year") == tuple(map(str, range(1958, 1976)))
    user.cell(0, RAIN)
    user.menu("sort_down")
    assert (user.table.cells("year")[0], user.table.cells(RAIN)[0]) == ("1975", "472")
    user.press("Ctrl+F")
    user.type("196")
    user.type("\n")
    assert user.space.editor.finder.count.text() == "2 of 10"
    user.press("Escape")
    assert view.hasFocus()
    assert view.currentIndex().data().startswith("196")
    user.cell(1, RAIN)
    user.cell(3, RAIN, SHIFT)
    user.press("Ctrl+D")
    assert user.table.cells(RAIN)[1:4] == ("279",) * 3


def test_a_new_series_can_start_with_durations_and_marks_a_depth_that_falls(user):
    user.menu("new_series")
    user.choose(user.dialog.unit, "in")
    user.fill(user.dialog.first_year, "2001")
    user.click(user.dialog.by_duration)
    user.fill(user.dialog.durations, "1h, 6h, 24h\n")
    user.type("1.2\t2.1\t3\n1.4\t1.1\t2.5\n")
    assert (user.table.value_columns, user.table.unit) == (["1 h", "6 h", "24 h"], "in")
    assert user.space.editor.message.text() == "△ Row 2: The depth is 1.4 in 1 h but 1.1 in 6 h."
    cells = user.space.editor.view.cells
    marked = [bool(cells.index(1, c).data(Qt.ItemDataRole.BackgroundRole)) for c in range(4)]
    assert marked == [False, True, True, False]


def test_converting_the_unit_converts_the_design_value(uchinomi):
    uchinomi.menu("convert", "in")
    assert 25.4 * depth_in(uchinomi.headline) == pytest.approx(402.2, abs=0.05 + 0.005 * 25.4)
    uchinomi.menu("convert", "mm")
    assert uchinomi.table.cells(RAIN)[:3] == ("82", "94", "180")


def test_a_pasted_header_brings_its_own_unit_and_a_clash_is_grave(user):
    user.new_table("series")
    user.paste("Year\tRain (in)\n" + "".join(f"{1990 + i}\t{2 + i % 5}.5\n" for i in range(12)))
    assert " in, 95% interval" in user.headline
    user.fill(user.space.editor.heading.unit, "mm\n")
    assert user.space.view.verdict.text.text().startswith(
        "▲ The column’s name gives the unit as in"
    )


@pytest.mark.parametrize(
    "text", ["10\t20\n11\t21\n12\t22\n", "1962\t10\t20\n1963\t11\t21\n1964\t12\t22\n"]
)
def test_pasted_depths_find_their_years_and_their_columns(user, text):
    user.menu("new_series")
    user.fill(user.dialog.first_year, "1962")
    user.click(user.dialog.by_duration)
    user.fill(user.dialog.durations, "1h, 6h\n")
    user.paste(text)
    assert [user.table.cells(name) for name in ("year", "1 h", "6 h")] == [
        ("1962", "1963", "1964"),
        ("10", "11", "12"),
        ("20", "21", "22"),
    ]
