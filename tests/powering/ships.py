"""Published ships for the powering tests."""

import csv

import numpy as np
from numpy.polynomial import Polynomial

from operability.core.units import KNOT
from operability.powering.b_series import Screw
from operability.powering.holtrop import Form
from operability.powering.propeller import Propeller
from operability.powering.shaft import Shaft
from operability.powering.ship import Engine, Fouling, PoweredShip
from operability.powering.wave_formulas import Particulars

HOLTROP_1982 = Form(205, 32, 10, 10, 37500, 0.98, 0.75, -0.75, 20, 4, 16, 10, ((50, 1.5),))
HOLTROP_1984 = Form(
    50, 12, 3.1, 3.3, 900, 0.78, 0.8, -4.5, transom_area=10, appendages=((50, 3),), known_entrance_angle=25
)
BULKER = Particulars(217, 32.26, 12.2, 12.2, 0.8479, 0.25 * 217, 40, 40)
SNNM_SHIP = Particulars(194, 32.266, 12.64, 12.64, 0.79, 0.25 * 194, 38.51, 32.31)
BULKER_TP = 2 * np.pi / (0.4 * np.sqrt(9.81 / 4))

# Leontiou's fits: kN against knots, in calm water and added by Hs = 4 m, and N m against rpm.
CALM = Polynomial([0, 3.79627728, 2.51630569, 0.402705669, -0.0480123162, 0.0017631175, 6.53056486e-06])
ADDED = Polynomial([0, 168.667435, -47.241806, 7.39771271, -0.624684811, 0.0269088447, -0.000461831223])
JOURNALS = Polynomial([0, 42.2704849, -0.542535782, -0.0445666611, 0.00259063393, -4.42854216e-05, 2.47657852e-07])


def added_by_four_metres(speed):
    return 1e3 * ADDED(np.minimum(speed / KNOT, 15))


def thesis_ship(screw=(4, 0.8, 0.7), hull=1.0, propeller=1.0, losses=False):
    """Leontiou's bulk carrier, with the fitted curves and the wake of the thesis's own program."""
    return PoweredShip(
        name="bulk carrier",
        length=217,
        clean_resistance=lambda speed: 1e3 * CALM(speed / KNOT),
        wake_fraction=lambda speed: 0.41941 - 0.02 * (14.5 * KNOT - speed),
        thrust_deduction=0.29330,
        rotative_efficiency=1.0,
        screws=1,
        propeller=Propeller.tested(Screw(*screw), 7.2),
        shaft=Shaft(1.0, lambda n: JOURNALS(60 * n), 0.0128824) if losses else Shaft(),
        engine=Engine(8550e3, 80 / 60),
        waves=lambda v, h, tp, _: added_by_four_metres(v)[:, None, None] / 16 * np.ones((len(h), len(tp))),
        fouling=Fouling(hull, propeller),
    )


def published(shared, name):
    """The rows of a table of check values, with numbers as numbers."""

    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    with (shared / "published" / name).open(encoding="utf-8") as stream:
        return [{key: value(cell) for key, cell in row.items()} for row in csv.DictReader(stream)]
