import numpy as np
import pandas as pd
import pytest

from operability import Area
from operability.assessment.weighting import Weighting, course_weights
from operability.climate.climate import make_climate
from operability.core.library import resolve

HEADINGS, TP = np.arange(0.0, 360, 5), np.arange(1, 81) * 0.25


def climate(cells, hs_edges, period_edges, directions=None):
    cells = np.array(cells, dtype=float).reshape(1, -1, len(hs_edges) - 1, len(period_edges) - 1)
    return make_climate(
        cells,
        seasons=["annual"],
        directions=None if directions is None else np.array(directions, dtype=float),
        hs_edges=np.array(hs_edges, dtype=float),
        period_edges=np.array(period_edges, dtype=float),
        period_kind="tp",
    )


def weigh(area, limits, courses=(0.0,), spread=False):
    limits = np.broadcast_to(limits, (1, len(HEADINGS), len(TP)))
    by_heading, by_course = Weighting([area], TP, HEADINGS, np.array(courses), spread)(limits)
    return by_heading[0, 0, 0], by_course[0, 0, 0]


def test_a_cell_counts_by_the_share_of_its_area_under_the_curve():
    # The line Hs = Tp/4 runs from 1.525 to 1.85 across the cell, which spans 1 to 2 m.
    assert weigh(climate([1], [1, 2], [6.1, 7.4]), TP / 4)[0] == pytest.approx(0.6875)


def test_no_limit_is_all_of_the_time_and_a_limit_under_every_cell_is_none():
    area = climate([1, 2, 3, 4], [1, 2, 3], [0, 6, 9])
    assert weigh(area, np.inf)[1] == pytest.approx(1)
    assert weigh(area, 0.9)[1] == pytest.approx(0)


@pytest.mark.parametrize("seed", range(5))
def test_splitting_cells_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    cells, limits = rng.random((2, 2)), rng.uniform(0, 4, (len(HEADINGS), len(TP)))
    a, b = rng.uniform(0.1, 0.9, 2)
    split = np.array([[a, 0], [1 - a, 0], [0, 1]]) @ cells @ np.array([[1, 0, 0], [0, b, 1 - b]])
    whole, _ = weigh(climate(cells, [0, 2, 3], [4, 6, 9]), limits)
    assert weigh(climate(split, [0, 2 * a, 2, 3], [4, 6, 6 + 3 * b, 9]), limits)[0] == pytest.approx(whole, abs=1e-8)


def test_waves_from_the_east_are_on_the_starboard_beam_of_a_ship_heading_north():
    limits = np.where(HEADINGS == 90, 0.0, 9.0)[:, None]
    _, shares = weigh(climate([1], [1, 2], [6, 7], [90]), limits, courses=[0.0, 180.0, 2.0])
    assert shares == pytest.approx([0, 1, 0.4])


def test_a_joint_table_is_not_the_product_of_its_margins():
    area = climate([[1, 0], [0, 1]], [0, 1, 5], [6, 7], [0, 180])  # Low from the north, high from the south.
    limits = np.where(HEADINGS == 0, 1.0, 9.0)[:, None]
    assert weigh(area, limits, courses=[0.0, 180.0])[1] == pytest.approx([1, 0.5])


def test_a_spread_sector_averages_over_its_width_and_no_directions_over_all():
    limits = (1 + np.cos(np.radians(HEADINGS)))[:, None]
    _, shares = weigh(climate([1, 0, 0, 0], [0, 2], [6, 7], [0, 90, 180, 270]), limits, spread=True)
    assert shares == pytest.approx((1 + np.sinc(0.25)) / 2, abs=1e-3)
    assert weigh(climate([1], [0, 2], [6, 7]), limits, courses=[0.0, 37.0])[1] == pytest.approx(0.5)


def test_the_published_figures_by_heading_give_those_by_course(shared):
    folder = shared / "published/frigate-study"
    by_heading = pd.read_csv(folder / "published-by-heading.csv", index_col=[0, 1, 2]).sort_index()
    by_course = pd.read_csv(folder / "published-by-course.csv").melt(["area", "speed_kn", "course"], var_name="hull")
    assert len(by_course) == 48
    for row in by_course.itertuples():
        directions, shares = np.array(list(resolve(row.area, Area).directions.items())).T
        half = by_heading.loc[row.area, row.speed_kn, row.hull].to_numpy()
        weights = course_weights(np.array([row.course]), directions, np.arange(0, 360, 45))[0]
        assert shares / shares.sum() @ weights @ np.append(half, half[-2:0:-1]) == pytest.approx(row.value, abs=0.0015)
