"""Comparisons of the solver with other programs, a towing tank and a published study.

The tests assert on these figures, and `benchmarks/validation.py` writes them into the manual. Motions are
compared per wave amplitude, and rotations per wave slope.
"""

import numpy as np
import pandas as pd

from operability import Hull, Study, compute_raos, run_study
from operability.core.library import resolve

KNOT = 1852 / 3600
# length, draught, density, KG, gyradii and added roll damping, as the reference programs were given them
HULLS = {
    "dtmb5415": (142, 6.15, 1025, 7.555, (7.05, 35.5, 35.5), 4.0e7),
    "s175": (175, 9.5, 1025, 9.55, (8.331, 42, 42), 6.0e7),
    "wigley3": (3, 0.1875, 1000, 0.125, (0.105, 0.75, 0.75), 0.5),
    "wigley1": (3, 0.1875, 1000, 0.11, (0.105, 0.75, 0.75), 0.5),
}
FRIGATES = ["meko", "dtmb5415", "onr-tumblehome"]
AREAS = ["west-crete", "sw-peloponnese", "north-karpathos", "central-aegean"]


def reference_hull(shared, name):
    length, draught, density, kg, gyradii, damping = HULLS[name]
    return Hull(
        name=name,
        length_m=length,
        draught_m=draught,
        water_density_kg_m3=density,
        geometry={"offsets": shared / "reference/hulls" / name / "offsets.csv"},
        mass={"kg_m": kg, "gyradii_m": gyradii},
        roll_damping={"linear_n_m_s": damping},
    )


def against_program(shared, program, name):
    """The program's rows, with complex `theirs` and `ours`, and `heading` in our convention."""
    rows = pd.read_csv(shared / "reference/motions" / f"{program}_{name}.csv")
    rows["heading"] = 180 - rows.heading_deg  # They give the direction in which the waves travel.
    axes = [np.unique(rows[column], return_inverse=True) for column in ("speed_mps", "heading", "omega")]
    table = compute_raos(reference_hull(shared, name), axes[0][0] / KNOT, axes[1][0], axes[2][0])
    motions = sorted(set(rows.dof))
    ours = np.array([table[m].values for m in motions])[np.searchsorted(motions, rows.dof), *(i for _, i in axes)]
    k = rows.omega**2 / 9.81
    scale = np.where(rows.dof.isin(["roll", "pitch", "yaw"]), k, 1.0)
    rows["ours"], rows["theirs"] = ours / scale, rows.amplitude * np.exp(1j * np.radians(rows.phase_deg)) / scale
    rows["froude"] = (rows.speed_mps / np.sqrt(9.81 * HULLS[name][0])).round(2)
    encounter = rows.omega + k * rows.speed_mps * np.cos(np.radians(rows.heading))
    # PDStrip holds its coefficients below this encounter frequency.
    return rows[encounter.abs() >= 2 * rows.speed_mps / HULLS[name][0]]


def rms(ours, theirs):
    """Of the difference in amplitude."""
    return float(np.sqrt(np.mean((np.abs(ours) - np.abs(theirs)) ** 2)))


def against_tank(shared):
    """The measured 5415 in head seas, with `heave` and `pitch` from the solver."""
    rows = pd.read_csv(shared / "reference/motions/measured_dtmb5415_head_seas.csv")
    hull = reference_hull(shared, "dtmb5415")
    table = compute_raos(hull, np.unique(rows.speed_mps) / KNOT, [0], np.unique(rows.omega))
    at = [table.sel(speed=row.speed_mps / KNOT, omega=row.omega, heading=0) for row in rows.itertuples()]
    rows["heave"] = [abs(case["heave"].item()) for case in at]
    rows["pitch"] = np.array([abs(case["pitch"].item()) for case in at]) * 9.81 / rows.omega**2
    return rows


def against_thesis(shared, results):
    """The 48 published course figures, with `ours` from the results of the study `frigates`."""
    rows = pd.read_csv(shared / "published/frigate-study/published-by-course.csv")
    rows = rows.melt(["area", "speed_kn", "course"], var_name="hull", value_name="published")
    shares = results["operability"].sel(mission="frigate-study/all", season="annual")
    rows["ours"] = [
        float(shares.sel(hull=row.hull, area=row.area, speed=row.speed_kn, course=row.course))
        for row in rows.itertuples()
    ]
    return rows


def generated_and_real(shared):
    """Results for the library's 5415 and for the same ship with her real lines."""
    generated = resolve("dtmb5415", Hull)
    keys = generated.model_dump(include={"length_m", "draught_m", "appendages", "points"})
    real = Hull(
        name="real",
        geometry={"offsets": shared / "reference/hulls/dtmb5415/offsets.csv", "scale": 109 / 142},
        mass={"kg_m": generated.mass.kg_m, "gyradii_m": generated.mass.gyradii_m},
        **keys,
    )
    missions = [f"frigate-study/{name}" for name in ("tap", "nao", "asw", "aaw", "all")]
    return run_study(Study(hulls=[generated, real], missions=missions, areas=AREAS, speeds_kn=[15, 25]))
