"""From a vessel to her RAOs."""

from functools import lru_cache

import numpy as np

from operability.core.arrays import Complex, Real
from operability.core.record import warn
from operability.core.units import GRAVITY, KNOT
from operability.geometry.hydrostatics import Hydrostatics
from operability.hydrodynamics.excitation import Waves
from operability.hydrodynamics.loads import section_loads
from operability.hydrodynamics.panels import Panels, make_panels
from operability.hydrodynamics.roll_damping import AMPLITUDES, added_damping
from operability.hydrodynamics.sections import Sections, solve_sections
from operability.hydrodynamics.strip import Strips, make_strips
from operability.hydrodynamics.vessel import Vessel
from operability.raos.following_seas import holding_frequency
from operability.raos.table import LATERAL, LOADS, MOTIONS, encounter_frequency

HEADINGS = np.arange(0.0, 181.0, 5.0)
_UNRESTORED, _ROLL = [0, 1, 5], 3


def default_frequencies(length: float) -> Real:
    """0.2-2.4 rad/s on a 109 m ship, Froude-scaled to `length` [m]; a smaller one's still start near 0.2."""
    step = 0.025 * np.sqrt(109 / length)
    return (step * np.arange(min(8, max(1, int(0.2 / step + 0.01))), 97)).round(5)


def warn_outside_range(form: Hydrostatics, speeds_kn: Real) -> None:
    """Strip theory assumes a slender ship whose own steady waves do not matter."""
    if form.length < 4 * form.beam:
        warn(f"the hull is short and beamy (L/B = {form.length / form.beam:.1f}); strip theory needs about 4 or more")
    froude = speeds_kn.max(initial=0) * KNOT / np.sqrt(GRAVITY * form.length)
    if froude > 0.45:
        warn(f"{speeds_kn.max():g} kn is a Froude number of {froude:.2f}; strip theory is doubtful above about 0.45")
    if (stations := np.count_nonzero(form.area)) < 15:
        warn(f"only {stations} stations are under water; give 20 or more, or volume and pitch can be off by per cents")


def strips_of(vessel: Vessel) -> Strips:
    """The vessel's strips. Sections that were just solved are not solved again for another mass."""
    nodes = make_panels([section for section in vessel.wetted if len(section)]).nodes
    return make_strips(vessel, _solved(nodes.tobytes(), nodes.shape))


@lru_cache(maxsize=4)
def _solved(nodes: bytes, shape: tuple[int, int]) -> Sections:
    return solve_sections(Panels(np.frombuffer(nodes, dtype=complex).reshape(shape)))


def roll_amplitudes(vessel: Vessel) -> Real | None:
    """The levels [deg] of her table; None if her damping is linear."""
    return None if vessel.roll_damping.is_linear else AMPLITUDES


def solve(
    vessel: Vessel,
    strips: Strips,
    speeds_kn: Real,
    headings: Real,
    omega: Real,
    amplitudes_deg: Real | None,
    mass_curve: Real | None = None,
) -> dict[str, Complex]:
    """The motions of G ([roll amplitude,] speed, heading, omega), with phases relative to the wave at G.

    With a `mass_curve`, also the loads (station, speed, heading, omega).
    """
    shape = (len(speeds_kn), len(headings), len(omega))
    encounter = encounter_frequency(omega, speeds_kn[:, None, None], headings[:, None])
    motions, compliance = np.empty((*shape, 6), dtype=complex), np.empty((*shape, 6), dtype=complex)
    loads = np.zeros((2, len(strips.x) if mass_curve is not None else 0, *shape), dtype=complex)
    waves = Waves(strips.sections.panels, omega)
    for column, heading in enumerate(headings):
        incident, wave_number = waves.at(heading), omega**2 / GRAVITY * np.cos(np.radians(heading))
        for row, speed in enumerate(speeds_kn * KNOT):
            own = encounter[row, column]
            diffraction = incident.diffraction(strips.at(strips.sections.potentials, own, speed))
            forces = np.zeros((len(omega), 6, 2), dtype=complex)
            forces[..., 0] = strips.wave_force(incident, diffraction, wave_number, own, speed)
            forces[:, _ROLL, 1] = 1
            solution = np.linalg.solve(_held_impedance(strips, omega, own, speed, vessel.form.length), forces)
            motions[row, column], compliance[row, column] = solution[..., 0], solution[..., 1]
            if mass_curve is not None:
                both = section_loads(
                    strips, mass_curve, incident, diffraction, solution[..., 0], wave_number, own, speed
                )
                loads[:, :, row, column] = vessel.density * np.swapaxes(both, 1, 2)

    # Damping changes one element of each matrix, so every amplitude follows from the one solution.
    levels = np.radians(amplitudes_deg) if amplitudes_deg is not None else np.zeros(1)
    damping = np.stack(
        [
            np.sum(list(added_damping(vessel, strips, levels, own, speed).values()), axis=0)
            for own, speed in zip(encounter, speeds_kn * KNOT, strict=True)
        ],
        axis=1,
    )
    resistance = 1j * encounter * damping / vessel.density
    moment = resistance * motions[..., _ROLL] / (1 + resistance * compliance[..., _ROLL])
    moment = moment if amplitudes_deg is not None else moment[0]
    result = {
        name: motions[..., mode] - moment * compliance[..., mode] if name in LATERAL else motions[..., mode].copy()
        for mode, name in enumerate(MOTIONS)
    }
    return result | (dict(zip(LOADS, loads, strict=True)) if mass_curve is not None else {})


def _held_impedance(strips: Strips, omega: Real, encounter: Real, speed: float, length: float) -> Complex:
    """The impedance, with that of the unrestored motions' inertia kept from vanishing.

    `raos.following_seas` gives the argument. Here it enters the equations, so roll feels the same restraint.
    """
    impedance, inertia = strips.impedance(encounter, speed)
    shortfall = np.maximum(np.minimum(omega, holding_frequency(length)) ** 2 - encounter**2, 0)
    impedance[:, _UNRESTORED, _UNRESTORED] -= shortfall[:, None] * inertia[:, _UNRESTORED]
    return impedance
