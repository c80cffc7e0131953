"""From screening's note to a design value for the years of service."""

from engine.project import file as project_file
from tests.engine.analyses.test_trend import RAIN, WARMTH, YEARS, text_of
from tests.gui.test_storm import depth_in, steer


def test_screening_leads_to_the_trend_and_a_covariate_is_joined_typed_and_saved(
    user, csv_file, tmp_path
):
    user.drop(csv_file(text_of(year=YEARS, rain_mm=RAIN)))
    stationary = depth_in(user.headline)
    user.menu("screening")
    user.click(user.space.view.verdict.remedy)
    assert user.headline.startswith("100-year in 2019: ")
    assert "Every level changes by +" in user.detail
    assert "The record can tell" in user.detail
    assert float(user.sheet("Return levels in 2019")[5][-1]) == stationary
    assert {"2-year", "10-year", "100-year", "Observed"} <= set(user.chart("In time"))
    assert len(user.chart("Q–Q of residuals")["Observed"].x) == 60
    last = depth_in(user.headline)
    steer(user, "at", "2060")
    assert float(user.sheet("Return levels in 2060")[5][1]) == depth_in(user.headline) > last
    assert "carried to the year 2060" in user.space.view.verdict.text.text()

    user.menu(
        "join_covariate",
        [csv_file(text_of(year=YEARS[1:], other=YEARS[1:] % 3, warming=WARMTH[1:]), "c.csv")],
        "warming",
    )
    steer(user, "at", "1")
    steer(user, "covariate", "warming")
    assert "blank in 1960" in user.detail
    user.cell(0, "warming")
    user.type("0\n")
    assert user.headline.startswith("100-year at warming = 1: ")
    assert "% per degree" in user.detail
    user.menu("save", tmp_path / "p.stormtail")
    assert project_file.load(tmp_path / "p.stormtail")[0] == user.document.project


def test_a_covariate_is_added_and_removed(uchinomi):
    user = uchinomi
    user.menu("add_covariate", "SOI")
    user.cell(0, "SOI")
    user.type("1\n")
    assert (user.table.value_columns, user.table.cells("SOI")[0]) == (["Rainfall (mm)"], "1")
    user.menu("remove_column")
    assert "SOI" not in user.table.names
