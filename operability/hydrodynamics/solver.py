"""From a vessel to her RAOs."""

from functools import lru_cache

import numpy as np

from operability.core.arrays import Complex, Real
from operability.core.record import warn
from operability.core.units import GRAVITY, KNOT
from operability.geometry.hydrostatics import Hydrostatics
from operability.hydrodynamics.excitation import Waves
from operability.hydrodynamics.foils import plates_of
from operability.hydrodynamics.loads import section_loads
from operability.hydrodynamics.panels import PANELS, Panels, make_panels
from operability.hydrodynamics.roll_damping import added_damping
from operability.hydrodynamics.sections import FREQUENCIES, Sections, solve_sections
from operability.hydrodynamics.strip import Strips, make_strips
from operability.hydrodynamics.vessel import Vessel
from operability.raos.following_seas import holding_factor
from operability.raos.table import LOADS, encounter_frequency

FINENESS = 1
"""Multiplies the number of panels, frequencies and roll amplitudes; tests raise it to show convergence."""
HEADINGS = np.arange(0.0, 181.0, 5.0)
_SURGE, _SWAY, _HEAVE, _ROLL, _PITCH, _YAW = range(6)


def default_frequencies(length: float) -> Real:
    """0.2-2.4 rad/s on a 109 m ship, Froude-scaled to `length` [m], but never covering less than that.

    The sea does not scale with the ship: short waves still wet a long one's deck, though they do not move her.
    """
    step = 0.025 * np.sqrt(109 / length)
    first = min(8, max(1, int(0.2 / step + 0.01)))
    short = np.arange(96, 2.4 / step + 1.9, 2 / FINENESS)[1:]
    return (step * np.append(np.linspace(first, 96, FINENESS * (96 - first) + 1), short)).round(5)


def warn_outside_range(form: Hydrostatics, speeds_kn: Real) -> None:
    """Strip theory assumes a slender ship whose own steady waves do not matter."""
    if form.length < 4 * form.beam:
        warn(f"the hull is short and beamy (L/B = {form.length / form.beam:.1f}); strip theory needs about 4 or more")
    froude = speeds_kn.max(initial=0) * KNOT / np.sqrt(GRAVITY * form.length)
    if froude > 0.45:
        warn(f"{speeds_kn.max():g} kn is a Froude number of {froude:.2f}; strip theory is doubtful above about 0.45")


def strips_of(vessel: Vessel) -> Strips:
    """The vessel's strips. Sections that were just solved are not solved again for another mass."""
    nodes = make_panels([section for section in vessel.wetted if len(section)], FINENESS * PANELS).nodes
    return make_strips(vessel, _solved(nodes.tobytes(), nodes.shape))


@lru_cache(maxsize=4)
def _solved(nodes: bytes, shape: tuple[int, int]) -> Sections:
    return solve_sections(Panels(np.frombuffer(nodes, dtype=complex).reshape(shape)), FINENESS * FREQUENCIES)


def roll_amplitudes(vessel: Vessel) -> Real | None:
    """The levels [deg] of her table; None if her damping is linear."""
    return None if vessel.roll_damping.is_linear else np.geomspace(0.5, 40, FINENESS * 9 + 1).round(3)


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
    # With no encounter at all the free ship's equations are singular, though the held motions are not.
    encounter = np.copysign(np.maximum(np.abs(encounter), 1e-3 * omega), encounter)
    motions, compliance = np.empty((2, *shape, 6), dtype=complex)
    impedances = np.empty((*shape, 6, 6), dtype=complex)
    loads = np.zeros((2, len(strips.x) if mass_curve is not None else 0, *shape), dtype=complex)
    waves, plates = Waves(strips.sections.panels, omega), plates_of(vessel)

    def radiation(own: Real, speed: float) -> tuple[Complex, Complex]:
        impedance = strips.impedance(own, speed) + plates.impedance(own, speed)
        return strips.at(strips.sections.potentials, own, speed), impedance

    at_rest = None if speeds_kn.all() else radiation(omega, 0.0)  # The same at every heading.
    for column, incident in waves.at(headings):
        heading = headings[column]
        wave_number = omega**2 / GRAVITY * np.cos(np.radians(heading))
        for row, speed in enumerate(speeds_kn * KNOT):
            own = encounter[row, column]
            potentials, impedance = at_rest if at_rest and not speed else radiation(own, speed)
            diffraction = incident.diffraction(potentials)
            forces = np.zeros((len(omega), 6, 2), dtype=complex)
            forces[..., 0] = strips.wave_force(incident, diffraction, wave_number, own, speed)
            forces[..., 0] += plates.wave_force(omega, heading, speed)
            forces[:, _ROLL, 1] = 1
            solution = np.linalg.solve(impedance, forces)
            motions[row, column], compliance[row, column] = solution[..., 0], solution[..., 1]
            impedances[row, column] = impedance
            if mass_curve is not None:
                both = section_loads(
                    strips, mass_curve, incident, diffraction, solution[..., 0], wave_number, own, speed
                )
                loads[:, :, row, column] = vessel.density * np.swapaxes(both, 1, 2)

    levels = np.radians(amplitudes_deg) if amplitudes_deg is not None else np.zeros(1)
    damping = [
        np.sum(list(added_damping(vessel, strips, levels, own, speed).values()), axis=0)
        for own, speed in zip(encounter, speeds_kn * KNOT, strict=True)
    ]
    resistance = 1j * encounter * np.stack(damping, axis=1) / vessel.density
    held = holding_factor(omega, encounter, vessel.form.length)
    lateral = _lateral(
        motions, compliance, impedances, resistance if amplitudes_deg is not None else resistance[0], held
    )
    result = {"surge": held * motions[..., _SURGE], "heave": motions[..., _HEAVE], "pitch": motions[..., _PITCH]}
    return result | lateral | (dict(zip(LOADS, loads, strict=True)) if mass_curve is not None else {})


def _lateral(undamped: Complex, compliance: Complex, z: Complex, resistance: Complex, held: Real) -> dict[str, Complex]:
    """Sway, roll and yaw with a further `resistance` to roll, and with the ship `held` on her track.

    Damping changes one element of each impedance matrix `z`, so every amplitude follows from the `undamped`
    solution and the `compliance`, the response to a unit roll moment.
    """
    moment = resistance * undamped[..., _ROLL] / (1 + resistance * compliance[..., _ROLL])
    sway, roll, yaw = (undamped[..., mode] - moment * compliance[..., mode] for mode in (_SWAY, _ROLL, _YAW))
    # The yaw that the helm prevents no longer sheers or heels the ship; nor does prevented sway heel her.
    swaying, coupling, rolling = z[..., _SWAY, _SWAY], z[..., _SWAY, _ROLL], z[..., _ROLL, _ROLL] + resistance
    sheering = z[..., _SWAY, _YAW] * rolling - coupling * z[..., _ROLL, _YAW]
    steered = sway + (1 - held) * yaw * sheering / (swaying * rolling - coupling * z[..., _ROLL, _SWAY])
    prevented = z[..., _ROLL, _SWAY] * (sway - held * steered) + z[..., _ROLL, _YAW] * (1 - held) * yaw
    return {"sway": held * steered, "roll": roll + prevented / rolling, "yaw": held * yaw}
