"""The spectral results against a simulation that shares no code with them.

The sea is a seeded sum of regular waves. Points move by vector algebra on the six time histories, rates
of change come from finite differences, and events are counted.
"""

import numpy as np
import pytest

from operability import Mission, respond
from tests import made_up

STEP, SAMPLES, RECORDS = 0.125, 2**17, 12  # 4.5 hours a record
HS, TP = 5.0, 8.0
WING, EDGE, KEEL = (66.0, 6.0, 14.0), (90.0, 4.0, 6.5), (85.0, 0.0, 2.0)


def simulate(rng, speed_kn, heading):
    """The six motions, and a function for the wave at a point, as time histories."""
    count = 60_000
    omega = 0.2 + 2.2 * (np.arange(count) + rng.random(count)) / count
    offset = rng.uniform(-90, 90, count)
    peak = 2 * np.pi / TP
    density = 5 / 16 * HS**2 * peak**4 / omega**5 * np.exp(-1.25 * (peak / omega) ** 4)
    wave = np.sqrt(2 * density * 2.2 / count * 2 * np.cos(np.radians(offset)) ** 2) * np.exp(
        2j * np.pi * rng.random(count)
    )
    # The waves travel towards the opposite of where they come from; y is to port.
    bearing = np.radians(heading + offset)
    travel = omega**2 / 9.81 * np.array([-np.cos(bearing), np.sin(bearing)])
    encounter = omega - travel[0] * speed_kn * 1852 / 3600
    line = np.round(encounter * STEP * SAMPLES / (2 * np.pi)).astype(int) % SAMPLES

    def history(amplitudes):
        lines = np.bincount(line, amplitudes.real, SAMPLES) + 1j * np.bincount(line, amplitudes.imag, SAMPLES)
        return np.fft.ifft(lines).real * SAMPLES

    motions = np.array([history(wave * rao) for rao in made_up.motions(speed_kn, heading + offset, omega).values()])
    return motions, lambda point: history(wave * np.exp(-1j * np.subtract(point, made_up.ORIGIN)[:2] @ travel))


def rate(signal):
    """A fourth-order difference on the periodic record."""
    return (
        8 * (np.roll(signal, -1, -1) - np.roll(signal, 1, -1)) - np.roll(signal, -2, -1) + np.roll(signal, 2, -1)
    ) / (12 * STEP)


def upcrossings(signal, level):
    return (signal < level) & (np.roll(signal, -1) >= level)


def observe(motions, wave_at):
    def moved(point):
        return motions[:3] + np.cross(motions[3:].T, np.subtract(point, made_up.ORIGIN)).T

    acceleration = rate(rate(moved(WING)))
    force = acceleration[1] + 9.81 * motions[3]
    edge, keel = (wave_at(point) - moved(point)[2] for point in (EDGE, KEEL))
    slams = upcrossings(keel, KEEL[2] - made_up.DRAUGHT) & (rate(keel) + np.roll(rate(keel), -1) > 2 * 1.0)
    tipping = force - 0.91 / 3 * rate(rate(motions[3]))
    tips = sum(upcrossings(sign * tipping - 0.1 * (9.81 + acceleration[2]), 0).sum() for sign in (1, -1))
    hours = SAMPLES * STEP / 3600
    squares = {
        ("roll", None): np.degrees(motions[3]),
        ("heave", None): motions[2],
        ("vertical_velocity", "wing"): rate(moved(WING)[2]),
        ("vertical_acceleration", "wing"): acceleration[2],
        ("lateral_acceleration", "wing"): acceleration[1],
        ("longitudinal_acceleration", "wing"): acceleration[0],
        ("lateral_force", "wing"): force,
        ("relative_motion", "edge"): edge,
    }
    events = {
        "wetness": upcrossings(edge, EDGE[2] - made_up.DRAUGHT).sum() / hours,
        "emergence": upcrossings(-keel, made_up.DRAUGHT - KEEL[2]).sum() / hours,
        "slams": slams.sum() / hours,
        "tips": tips / hours,
    }
    return {key: np.mean(signal**2) for key, signal in squares.items()}, events


@pytest.mark.parametrize(("speed", "heading"), [(10, 30), (10, 330), (20, 150), (20, 180), (0, 90)])
def test_rms_values_and_event_rates_agree_with_a_simulation(tmp_path, speed, heading):
    points = {"wing": list(WING), "edge": list(EDGE), "keel": list(KEEL)}
    criteria = [
        {"name": "wetness", "response": "deck_wetness", "point": "edge"},
        {"name": "emergence", "response": "emergence", "point": "keel"},
        {"name": "slams", "response": "slamming", "point": "keel", "threshold": "1 m/s"},
        {"name": "tips", "response": "mii", "point": "wing", "tipping_coefficient": 0.1},
    ]
    mission = Mission(name="events", criteria=[{"limit": "1 /h"} | keys for keys in criteria])
    hull = made_up.write_hull(tmp_path, points=points)
    answer = respond(hull, hs=HS, tp=TP, speed_kn=speed, heading_deg=heading, mission=mission)
    predicted = {(row["response"], row["point"]): row["value"] for row in answer["responses"]}

    rng = np.random.default_rng(heading)
    squares, events = zip(*(observe(*simulate(rng, speed, heading)) for _ in range(RECORDS)), strict=True)
    for key in squares[0]:
        assert predicted[key] == pytest.approx(np.sqrt(np.mean([each[key] for each in squares])), rel=0.02), key
    for row in answer["criteria"]:
        counted = [each[row["criterion"]] for each in events]
        assert np.mean(counted) > 3, "too few events to prove anything"
        scatter = 4 * np.std(counted, ddof=1) / np.sqrt(RECORDS)
        assert row["value"] == pytest.approx(np.mean(counted), abs=max(scatter, 0.03 * row["value"])), row["criterion"]
