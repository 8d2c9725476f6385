"""A generated ship for tests: six damped oscillators with the right long-wave limits. She is no real hull."""

import numpy as np

from operability.raos.files import write_raos
from operability.raos.table import make_table

LENGTH, DRAUGHT, ORIGIN = 100.0, 4.0, (48.0, 0.0, 5.0)
POINTS = {
    "bridge": [70.0, 0.0, 15.0],
    "wing": [66.0, 6.0, 14.0],
    "gun": [88.0, 0.0, 10.0],
    "launcher": [75.0, 4.0, 9.0],
    "flight_deck": [8.0, 0.0, 8.0],
    "deck_edge": [[90.0, 4.0, 7.5], [90.0, -4.0, 7.5]],
    "propeller": [[5.0, 3.0, 1.8], [5.0, -3.0, 1.8]],
    "sonar": [95.0, 0.0, 1.0],
}
OMEGA = np.linspace(0.2, 2.4, 89)


def motions(speed_kn, heading_deg, omega, roll_damping=0.12):
    """The six RAOs at ORIGIN in closed form; the arguments broadcast."""
    k = omega**2 / 9.81
    cos, sin = np.cos(np.radians(heading_deg)), np.sin(np.radians(heading_deg))
    encounter = omega + k * speed_kn * 1852 / 3600 * cos
    felt = np.exp(-k * DRAUGHT - (k * cos * LENGTH / 7) ** 2 / 2)

    def oscillator(natural, damping):
        return felt / (1 - (encounter / natural) ** 2 + 2j * damping * encounter / natural)

    return {
        "surge": 1j * cos * felt,
        "sway": -1j * sin * felt,
        "heave": oscillator(1.15, 0.25),
        "roll": -1j * k * sin * oscillator(0.65, roll_damping),
        "pitch": -1j * k * cos * oscillator(1.2, 0.3),
        "yaw": k * sin * cos * felt,
    }


def table(speeds=(0, 10, 20), headings=range(0, 181, 5), omega=OMEGA, **options):
    grid = np.meshgrid(speeds, headings, omega, indexing="ij")
    return make_table(motions(*grid, **options), speeds_kn=speeds, headings_deg=headings, omega=omega, origin=ORIGIN)


def write_hull(folder, raos=None, name="made-up", file="raos.nc", raos_keys="", points=POINTS):
    """Write a hull file and its table into `folder`; returns the hull file's path."""
    raos = table() if raos is None else raos
    write_raos(raos, folder / file)
    path = folder / f"{name}.toml"
    path.write_text(
        f'name = "{name}"\nlength_m = {LENGTH}\ndraught_m = {DRAUGHT}\n'
        f'[raos]\nfile = "{file}"\norigin_m = {raos.attrs["origin_m"].tolist()}\n{raos_keys}\n'
        "[points]\n" + "".join(f"{point} = {position}\n" for point, position in points.items())
    )
    return path


def write_study(folder, extra=""):
    """A small study of the generated ship; returns its path."""
    write_hull(folder)
    path = folder / "study.toml"
    path.write_text(
        'title = "Generated"\nhulls = ["made-up.toml"]\nmissions = ["frigate-study/tap", "frigate-study/all"]\n'
        f'areas = ["west-crete", "central-aegean"]\nspeeds_kn = [10, 20]\n{extra}\n'
    )
    return path
