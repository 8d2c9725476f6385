"""Generate a log of 14 months for ship.toml, with known fouling: python examples/bulk-carrier/generate_log.py

The ship is run forwards, and nothing is taken from `operability`. The bridge orders an rpm; the speed is that at
which the propeller's thrust meets the resistance; torque and power follow from the propeller. Fouling is planted as
more resistance, more wake and more torque, not as a loss of speed. The laws differ on purpose from those that
`operability monitor` corrects by: the propeller's efficiency falls with its load, the wind has a logarithmic profile
and a plain coefficient, waves fade smoothly from the bow to the beam, and friction follows a power of viscosity.
"""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
SHIP = tomllib.loads((HERE / "ship.toml").read_text(encoding="utf-8"))
START, DAYS = np.datetime64("2021-01-06T00:00"), 424
POLISHED, CLEANED = ((np.datetime64(e["date"]) - START) / np.timedelta64(1, "D") for e in SHIP["events"][1:])
KNOT, RHO, DIAMETER, DEDUCTION = 1852 / 3600, 1026.0, 6.95, 0.2
KT, KQ = (0.42, 0.37), (0.0535, 0.045)  # At J = 0, and the fall with J: ship-propeller.csv.
WAKES = (0.325, 0.305, 0.27, 0.253)  # By condition.
VOYAGE_DAYS, PORT_DAYS, VOYAGES = 21, 2, (3, 0, 2, 1)
DECIMALS = {"displacement_t": 0, "load_pct_mcr": 0, "power_kw": 0, "torque_kNm": 0, "thrust_kN": 0}
DECIMALS |= {"heading_deg": 0, "rel_wind_dir_deg": 0, "wave_dir_deg": 0, "sea_temp_c": 0, "air_temp_c": 0}
DECIMALS |= {"air_pressure_bar": 3}


def fouling(day):
    """The shares by which the hull's resistance and the propeller's torque have grown."""
    hull = np.where(day < CLEANED, 0.16 * (day / CLEANED) ** 1.2, 0.03 + 0.0005 * (day - CLEANED))
    polished = np.where(day < POLISHED, 0, np.where(day < CLEANED, POLISHED, CLEANED))
    return hull, 0.0003 * (day - polished)


def root(function, low, high):
    """Where a rising function is zero."""
    for _ in range(22):
        middle = (low + high) / 2
        over = function(middle) > 0
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    return (low + high) / 2


def propeller(n, inflow):
    """Thrust and torque of the clean propeller."""
    advance = inflow / (n * DIAMETER)
    return RHO * n**2 * DIAMETER**4 * (KT[0] - KT[1] * advance), RHO * n**2 * DIAMETER**5 * (KQ[0] - KQ[1] * advance)


def clean_resistance(condition):
    """The resistance, by speed, with which the clean ship makes her trial."""
    trial = SHIP["conditions"][condition]
    speed, power = KNOT * np.array(trial["speed_kn"]), 1e3 * np.array(trial["power_kw"])
    inflow = speed * (1 - WAKES[condition])
    n = root(lambda n: 2 * np.pi * n * propeller(n, inflow)[1] - power, 0.8, 2.0)
    coefficient = (1 - DEDUCTION) * propeller(n, inflow)[0] / speed**2
    return lambda at: np.interp(at, speed, coefficient) * at**2


def steady(condition, n, hull, blades, scale=1.0, weather=lambda speed: 0.0):
    """Speed, thrust and torque at `n` revolutions a second."""
    resistance, passing = clean_resistance(condition), 1 - WAKES[condition] * (1 + hull / 2)

    def excess(speed):
        push = (1 - DEDUCTION) * propeller(n, speed * passing)[0]
        return resistance(speed) * scale * (1 + hull) + weather(speed) - push

    speed = root(excess, 1.0, 10.0)
    thrust, torque = propeller(n, speed * passing)
    return speed, thrust, torque * (1 + blades)


def planted_loss(condition, n, hull, blades):
    """The speed in calm water against that of the clean ship at the same power [%]."""
    speed, _, torque = steady(condition, n, hull, blades)
    clean_n = root(lambda m: m * steady(condition, m, 0.0, 0.0)[2] - n * torque, 0.8, 2.0)
    return 100 * (speed / steady(condition, clean_n, 0.0, 0.0)[0] - 1)


def voyage(day, seed):
    """The orders, loading and weather at each `day`."""
    random = np.random.default_rng(seed)

    def drifting(days):
        knots = np.arange(0, DAYS + 2 * days, days)
        return np.interp(day, knots, random.normal(size=len(knots))) * 1.2

    number = (day // VOYAGE_DAYS).astype(int)
    state = pd.DataFrame({"day": day, "condition": np.array(VOYAGES)[number % len(VOYAGES)]})
    state["in_port"] = day % VOYAGE_DAYS >= VOYAGE_DAYS - PORT_DAYS
    state["loading"] = random.uniform(1, 1.03, 30)[number] - 0.03 * (state.condition == 3)
    state["n"] = random.uniform(68, 77, DAYS + 1)[day.astype(int)] / 60
    state["heading"] = (random.uniform(0, 360, 30)[number] + 15 * drifting(2)) % 360
    north, east = 4.5 * drifting(1), 4.5 * drifting(1)
    state["wind"], state["wind_from"] = np.hypot(north, east), np.degrees(np.arctan2(east, north))
    state["hs"] = np.hypot(0.021 * state.wind**2, 0.6 + 0.25 * drifting(3))
    state["waves_from"] = (state.wind_from + 25 * drifting(1)) % 360
    state["current"] = KNOT * 0.45 * drifting(0.25)
    state["sea"] = np.clip(18 + 7 * drifting(15), 1, 31)
    state["air"], state["pressure"] = state.sea - 1 + 2 * drifting(1), 1.013 + 0.008 * drifting(2)
    return state


def sail(state, condition, wave_factor):
    """What perfect sensors would read in one loading condition."""
    own, s = SHIP["conditions"][condition], {name: column.to_numpy() for name, column in state.items()}
    draught = own["draught_m"] * s["loading"] ** 0.9
    rise = SHIP["windage"]["draught_m"] - draught
    area = SHIP["windage"]["frontal_area_m2"] + SHIP["beam_m"] * rise
    air = 1e5 * s["pressure"] / (287 * (273 + s["air"]))

    def apparent(speed, height):
        true = s["wind"] * np.log(height / 0.002) / np.log(10 / 0.002)
        return true * np.exp(1j * np.radians(s["wind_from"] - s["heading"])) + speed + s["current"]

    ahead = np.maximum(np.cos(np.radians(s["waves_from"] - s["heading"])), 0)
    waves = wave_factor * 20e3 * s["hs"] ** 2 * ahead**2

    def weather(speed):
        felt = apparent(speed, 10 + rise / 2)
        return air / 2 * area * 0.85 * (np.abs(felt) * felt.real - speed**2) + waves

    viscosity = (1 + 0.0337 * 15 + 0.00022 * 15**2) / (1 + 0.0337 * s["sea"] + 0.00022 * s["sea"] ** 2)  # Poiseuille.
    water = (1 - 0.0002 * (s["sea"] - 15)) * (0.35 + 0.65 * viscosity**0.04)  # A rough hull feels viscosity little.
    speed, thrust, torque = steady(condition, s["n"], *fouling(s["day"]), s["loading"] ** (2 / 3) * water, weather)
    running = ~s["in_port"]
    speed, power = speed * running, 2 * np.pi * s["n"] * torque / 1e3 * running
    felt = apparent(speed, SHIP["windage"]["anemometer_height_m"] + rise)
    # The planted loss changes slowly, so it is worked out once a day.
    _, first, day_of = np.unique(s["day"].astype(int), return_index=True, return_inverse=True)
    columns = {
        "draught_m": draught,
        "displacement_t": own["displacement_t"] * s["loading"],
        "trim_by_stern_m": own["trim_m"] + 0.1,
        "load_pct_mcr": 100 * power / 0.99 / SHIP["mcr_kw"],
        "rpm": 60 * s["n"] * running,
        "power_kw": power,
        "torque_kNm": torque / 1e3 * running,
        "thrust_kN": thrust / 1e3 * running,
        "sog_knots": (speed + s["current"] * running) / KNOT,
        "stw_knots": speed / KNOT,
        "heading_deg": s["heading"],
        "rel_wind_dir_deg": np.degrees(np.angle(felt)),
        "rel_wind_speed_ms": np.abs(felt),
        "wave_dir_deg": s["waves_from"],
        "hs_m": s["hs"],
        "sea_temp_c": s["sea"],
        "air_temp_c": s["air"],
        "air_pressure_bar": s["pressure"],
        "planted_loss": planted_loss(condition, s["n"][first], *fouling(s["day"][first]))[day_of],
    }
    return pd.DataFrame(columns, index=state.index)


def generate(minutes, seed=1, wave_factor=1.0):
    """The log at these `minutes` from the start, and for each row the planted loss [%] and whether it has a spike."""
    blocks, block_of = np.unique(minutes // 10, return_inverse=True)
    state = voyage(blocks / 144, seed)
    parts = [sail(part, condition, wave_factor) for condition, part in state.groupby("condition")]
    log = pd.concat(parts).sort_index().iloc[block_of].reset_index(drop=True)
    truth = pd.DataFrame({"planted_loss": log.pop("planted_loss"), "spike": False})
    random, count = np.random.default_rng([seed, 1]), len(log)
    for name, share in {"rpm": 0.004, "power_kw": 0.01, "torque_kNm": 0.01, "thrust_kN": 0.015}.items():
        log[name] *= random.normal(1, share, count)
    noise = {"stw_knots": 0.1, "sog_knots": 0.06, "heading_deg": 1, "rel_wind_dir_deg": 4, "rel_wind_speed_ms": 0.6}
    for name, size in noise.items():
        noisy = log[name] + random.normal(0, size, count)
        log[name] = noisy % 360 if name.endswith("deg") else np.abs(noisy)
    for name, factor in {"stw_knots": 0.7, "power_kw": 1.3, "rel_wind_speed_ms": 2.0}.items():
        hit = random.random(count) < 0.004
        log.loc[hit, name] *= factor
        truth["spike"] |= hit & (name != "rel_wind_speed_ms")
        log.loc[(random.random(count) < 0.002) & ~hit, name] = np.nan
    log = log.round({name: DECIMALS.get(name, 1) for name in log})
    log.insert(0, "time", np.datetime_as_string(START + np.round(60 * minutes).astype("timedelta64[s]"), "s"))
    return log, truth


def samples(every_hours, length):
    """The minutes of a logger that sends `length` of them every so many hours."""
    return (np.arange(0, DAYS * 1440, 60 * every_hours)[:, None] + np.arange(length)).ravel()


if __name__ == "__main__":
    # To keep the file small, it holds twenty minutes in every 55 hours.
    with (HERE / "log.csv").open("w", encoding="utf-8", newline="") as stream:
        stream.write("# Generated by generate_log.py; not measured on any ship.\n")
        generate(samples(55, 20))[0].to_csv(stream, index=False, float_format="%g", lineterminator="\n")
