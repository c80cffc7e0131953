"""Pointing out a table in the import dialog, in made-up files."""

from PySide6.QtCore import Qt

from engine.project import file as project_file

MESSY = (
    "Gauge 12;1999;\nWhen;How;T\n2001;50;2\n2002;-1;5\n2003;60;10\n2004;81;20\n2005;75;50\n1;2;3\n"
)


def opened(user, path, text):
    path.write_text(text)
    user.window.files.open_paths([path], always_ask=True)
    user.wait()
    return user.dialog


def test_marks_are_previewed_saved_and_used_again(user, tmp_path):
    dialog = opened(user, tmp_path / "a.csv", MESSY)
    dialog.tabs.setCurrentIndex(1)
    grid = dialog.grid
    user.item(grid.view, 2, 0)
    user.item(grid.view, 6, 1, Qt.KeyboardModifier.ShiftModifier)
    user.click(grid.as_data)
    user.fill(grid.fields["missing"], "-1")
    parts = grid.cells.outline.parts
    assert [parts[line] for line in (1, 2, 3, 8)] == ["notes", "header", "data", "notes"]
    assert grid.cells.outline.roles == {0: "year", 1: "value"}
    user.click(dialog.ok)
    assert user.table.cells("How") == ("50", "NA", "60", "81", "75")

    project_file.save(user.window.document.project, saved := tmp_path / "a.stormtail")
    (dataset,) = project_file.load(saved)[0].datasets
    assert dataset.reading["block"] == "A3:B7"

    dialog = opened(user, tmp_path / "b.csv", MESSY.replace("81", "99"))
    user.choose(dialog.again, dataset.id)
    user.click(dialog.ok)
    assert user.table.cells("How") == ("50", "NA", "60", "99", "75")


def test_a_refusal_leads_to_the_grid(user, tmp_path):
    dialog = opened(user, tmp_path / "a.csv", "year,rain\n2001,50,1\n2002,70,2\n2003,60,2\n")
    assert dialog.tabs.currentWidget() is dialog.grid and not dialog.ok.isEnabled()
    user.item(dialog.grid.view, 1, 2)
    dialog.grid.role.setFocus()
    user.type("i")
    user.click(dialog.ok)
    assert user.table.cells("rain") == ("50", "70", "60")


def test_a_pasted_column_that_could_be_thousands_is_asked_about(uchinomi):
    uchinomi.cell(0, uchinomi.table.value_column)
    uchinomi.answers.append("comma")
    uchinomi.paste("1.234\n2.345\n")
    assert uchinomi.table.cells(uchinomi.table.value_column)[:2] == ("1234", "2345")
