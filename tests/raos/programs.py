"""The generated ship as each program would print her. The conventions are written out here a second time."""

import numpy as np
import xarray as xr
import yaml

from tests import made_up

NAMES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
OMEGA = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0, 1.2])
ANGLES = np.arange(0.0, 181.0, 45.0)
KNOT = 1852 / 3600
IN_DEGREES = np.array([1, 1, 1, *[180 / np.pi] * 3])


def six(speed_kn, heading, omega):
    return np.array([complex(value) for value in made_up.motions(speed_kn, heading, omega).values()])


def at_phase_point(values, heading, omega, dx, dy):
    """The motions against the wave at (dx, dy) from the moving point. Head seas reach a point ahead earlier."""
    k, h = omega**2 / 9.81, np.radians(heading)
    return values / np.exp(1j * k * (dx * np.cos(h) - dy * np.sin(h)))


def degrees(values):
    return np.degrees(np.angle(values))


def saved(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def veres(folder, title="MOTION TRANSFER FUNCTIONS"):
    lines = [f" {title}  - VERES Version  4.0", " Run", " Ship", " Condition", " ", " ", " 1025.0 9.81"]
    lines += [" 100.0 14.0 4.0", " 2.0 5.0", f" 2 {len(ANGLES)} {len(OMEGA)} 6"]
    for speed in (0, 10):
        lines.append(f" {speed * KNOT:.6f} 0.0 0.0 2.0 5.0")
        for angle in ANGLES:
            lines.append(f" {angle:.2f}")
            for omega in OMEGA:
                values = six(speed, 360 - angle, omega) * [-1, -1, 1, -1, -1, 1]
                lines += [f" {omega}", *(f" {n} {v.real:15.7E} {v.imag:15.7E}" for n, v in enumerate(values, 1))]
    return saved(folder / "ship.re1", lines)


def wamit(folder, unit=1.0, body=(0.0, 0.0, 0.0), column=lambda omega: 2 * np.pi / omega, bodies=1):
    """A .4 and a .out with a length scale of 50 m, in a `unit` of length, with the body at x, y [m] and an angle."""
    x, y, turn = body
    out = ["   WAMIT  Version 7.4", f" Gravity: {9.81 / unit:.5f}   Length scale: {50 / unit:.5f}"]
    out += [" Water depth:   infinite"]
    out += [f" XBODY = {x / unit:.4f} YBODY = {y / unit:.4f} ZBODY = 0.0000 PHIBODY = {turn:.1f}"] * bodies
    numeric = []
    for omega in OMEGA:
        out += [f" Wave period (sec) = {2 * np.pi / omega:.6E}   Wavenumber (kL) = 1.0", ""]
        out += ["    DIFFRACTION EXCITING FORCES AND MOMENTS", "  Wave Heading (deg) :  0", "  1  9.0E+03  0"]
        out += ["    RESPONSE AMPLITUDE OPERATORS"]
        for angle in ANGLES:
            travel = np.radians(angle + turn)
            delay = np.exp(-1j * omega**2 / 9.81 * (x * np.cos(travel) + y * np.sin(travel)))
            values = six(0, 180 - angle, omega) * [1, 1, 1, 50, 50, 50] * delay
            out += [f"  Wave Heading (deg) : {angle + turn:.0f}", "", "     I    Mod[RAO(I)]    Pha[RAO(I)]", ""]
            for n, v in enumerate(np.concatenate([values / (1 + i) for i in range(bodies)]), 1):
                out.append(f" {n:5d} {abs(v):14.5E} {degrees(v):10.0f}")
                parts = "".join(f"{part:14.6E}" for part in (abs(v), degrees(v), v.real, v.imag))
                numeric.append(f"{column(omega):14.6E}{angle + turn:14.6E}{n:6d}{parts}")
    saved(folder / "ship.out", out)
    return saved(folder / "ship.4", numeric)


def hydrostar(folder, speed=0, kind="MOTION", wave=(0.0, 0.0), stem="{}", depth="Inf."):
    for index, name in enumerate(NAMES):
        lines = [f"#     Waterdepth           :  {depth}", f"#     Ref.pt incident wave : ( {wave[0] + 7} {wave[1]})"]
        lines += [f"#   Forward speed :  {speed * KNOT:.4f}  m/s", "# Reference point of body 1: ( 7.0  0.0  1.0)"]
        lines += ["#   AMP/PHASE", f"#RAOTYPE    :  {kind}", f"#COMPONENT  :  {index + 1}"]
        lines += [f"#UNIT       :  {'deg/m' if index > 2 else 'm/m'}", f"#NBHEADING {len(ANGLES)}"]
        lines += ["#HEADING  " + " ".join(map(str, ANGLES)), "#---w(r/s)------"]
        for omega in OMEGA:
            rows = [at_phase_point(six(speed, 180 - b, omega), 180 - b, omega, *wave) * IN_DEGREES for b in ANGLES]
            values = np.array(rows)[:, index]
            lines.append(" ".join(f"{v:.6E}" for v in (omega, *abs(values), *degrees(values) % 360)))
        path = saved(folder / f"{stem.format(name)}.rao", [*lines, "#-------", "#ENDFILE"])
    return path


def aqwa(folder, unit=1.0, structures=1, extra=""):
    lines = [" JOB AQWA  LINE", extra, f"   WATER  DEPTH  . . . . =  {5000 / unit:.1f}"]
    lines += [f"   ACCELERATION  DUE  TO GRAVITY . . . = {9.807 / unit:.3f}"]
    for structure in range(1, structures + 1):
        for prefix, factor in (("", 1 / structure), ("VEL ", 7.0)):
            for angle in (-180, *ANGLES):
                lines += ["1", f"  * * P A R A M E T E R S   F O R   S T R U C T U R E   {structure} * * * *", ""]
                lines += [f"   {prefix}R.A.O.S-VARIATION WITH WAVE PERIOD/FREQUENCY", " PERIOD FREQ DIRECTION", " ---"]
                for row, omega in enumerate(OMEGA):
                    values = factor * six(0, 180 - angle, omega).conj() * IN_DEGREES * [1, 1, 1, unit, unit, unit]
                    pairs = "".join(f"{abs(v):10.4f}{degrees(v):7.2f}" for v in values)  # -179.99 touches.
                    lines.append(f"{2 * np.pi / omega:8.2f}{omega:8.3f}{'' if row else f'{angle:.2f}':>10}{pairs}")
    return saved(folder / "ship.LIS", [*lines, "1", " FINISH"])


def nemoh(folder, wave=None):
    lines = ['VARIABLES="w (rad/s)"   "|X| (m/m)" "|Y| (m/m)"']
    for angle in ANGLES:
        lines.append(f'ZONE T="RAO - beta= {angle:10.3f} (deg)", I= {len(OMEGA):4d}, F=POINT')
        for omega in OMEGA:
            values = at_phase_point(six(0, 180 - angle, omega), 180 - angle, omega, *wave or (0, 0)).conj() * IN_DEGREES
            lines.append(f"{omega:10.3f}" + "".join(f"{v:15.6E}" for v in (*abs(values), *degrees(values))))
    if wave:
        modes = [f"{kind} {axis} 7. 0. -1. ! mode" for kind in (1, 2) for axis in ("1. 0. 0.", "0. 1. 0.", "0. 0. 1.")]
        header = ["---", "1025.", "9.81", "0. ! DEPTH", f"{wave[0] + 7} {wave[1]} ! XEFF YEFF", "---", "1", "---"]
        saved(folder / "Nemoh.cal", [*header, "hull.dat", "10 10", "6 ! modes", *modes])
    return saved(folder / "Motion" / "RAO.dat", lines)


def pdstrip(folder, omegas=OMEGA, separator="  ", remark=""):
    lines = [" In the following input data x,y,z are directed forward, to port side, up"]
    lines += [" Gravity acceleration  9.810", " z of still waterline  4.000", " z of water bottom  -0.100E+07"]
    for omega in omegas:
        k = omega**2 / 9.81
        length = f"{2 * np.pi / k:7.2f}" if k > 2 * np.pi / 1e4 else "*******"
        for speed in (0, 10):
            for angle in ANGLES:
                values = six(speed, 180 - angle, omega) * [-1, 1, 1, -1 / k, 1 / k, 1 / k]
                parts = [f"{v.real:13.3f}{v.imag:13.3f}{abs(v):13.3f}" for v in values]
                fields = [f" Wave circ. frequency{omega:6.3f}", "encounter frequ. 0.100", f"wave length{length}"]
                lines.append(separator.join([*fields, f"wave number{k:7.4f}", f"wave angle{angle:6.1f}"]))
                lines += [f" speed {speed * KNOT:6.2f}  wetted transom?  T", "  Real part(1)"]
                lines += [" Translation" + "".join(parts[:3]), " Rotation/k " + "".join(parts[3:]), ""]
    return saved(folder / "pdstrip.out", [*lines, remark])


ORCAFLEX_CONVENTIONS = {
    "RAOResponseUnits": "degrees",
    "RAOWaveUnit": "amplitude",
    "WavesReferredToBy": "period (s)",
    "RAOPhaseConvention": "lags",
    "RAOPhaseUnitsConvention": "degrees",
    "RAOPhaseRelativeToConvention": "crest",
    "SurgePositive": "forward",
    "SwayPositive": "port",
    "HeavePositive": "up",
    "RollPositiveStarboard": "down",
    "PitchPositiveBow": "down",
    "YawPositiveBow": "port",
    "Symmetry": "xz plane",
}


def orcaflex_row(values, omega):
    values = values * IN_DEGREES
    return [2 * np.pi / omega, *np.column_stack([abs(values), -degrees(values)]).ravel()]


def orcaflex(
    folder, row=orcaflex_row, angles=ANGLES, wave=None, units="SI", draughts=1, key="DisplacementRAOs", **keys
):
    header = ", ".join(["RAOPeriodOrFrequency", *(f"RAO{n.title()}{p}" for n in NAMES for p in ("Amp", "Phase"))])

    def draught(number):
        raos = []
        for b in angles:
            rows = [row(at_phase_point(six(0, 180 - b, w), 180 - b, w, *wave or (0, 0)) / number, w) for w in OMEGA]
            limits = [[0] * 13, ["Infinity", *[1] * 12]]
            raos.append({"RAODirection": float(b), header: [*np.array(rows).tolist(), *limits]})
        phase_origin = [7 + wave[0], wave[1], None] if wave else [None] * 3
        return {"Name": f"D{number}", key: {"RAOOrigin": [7, 0, 1], "PhaseOrigin": phase_origin, "RAOs": raos}}

    kind = {"Name": "Ship", **ORCAFLEX_CONVENTIONS, **keys, "Draughts": [draught(n + 1) for n in range(draughts)]}
    model = {"General": {"UnitsSystem": units}, "VesselTypes": [kind]}
    text = yaml.dump(model, Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper), default_flow_style=None)
    return saved(folder / "model.yml", ["\ufeff%YAML 1.1", "---", text.replace("null", "~")])


def capytaine_dataset(speeds_kn=(0, 20), added_damping=0.0, centre=(0.0, 0.0, -1.0)):
    """Coupled, unsymmetric coefficients, and the forces under which they move as the generated ship does."""
    random = np.random.default_rng(4)
    inertia, stiffness, added_mass, damping = (np.eye(6) * 3 + random.uniform(-0.4, 0.4, (6, 6)) for _ in range(4))
    speed, angle, omega = np.meshgrid(speeds_kn, ANGLES, OMEGA, indexing="ij")
    ours = np.stack(list(made_up.motions(speed, 180 - angle, omega).values()), axis=-1)
    ours = at_phase_point(ours, 180 - angle[..., None], omega[..., None], -centre[0], -centre[1])
    encounter = omega - omega**2 / 9.81 * speed * KNOT * np.cos(np.radians(angle))
    # Re{H exp(i ωe t)} = Re{X exp(−i |ωe| t)}
    theirs = np.where(encounter[..., None] > 0, ours.conj(), ours)
    w = abs(encounter)[..., None, None]
    impedance = stiffness - w**2 * (inertia + added_mass) - 1j * w * (damping + np.diag([0, 0, 0, added_damping, 0, 0]))
    force = (impedance @ theirs[..., None])[..., 0]
    case, matrix = ("forward_speed", "wave_direction", "omega"), ("influenced_dof", "radiating_dof")
    dofs = [name.title() for name in NAMES]
    return xr.Dataset(
        {
            "inertia_matrix": (matrix, inertia),
            "hydrostatic_stiffness": (matrix[::-1], stiffness.T),
            "added_mass": ((*case, *matrix), np.broadcast_to(added_mass, impedance.shape).copy()),
            "radiation_damping": ((*case, *matrix), np.broadcast_to(damping, impedance.shape).copy()),
            "excitation_force": (("complex", *case, matrix[0]), np.stack([force.real, force.imag])),
            "motion": (("complex", *case, matrix[1]), np.stack([theirs.real, theirs.imag])),
        },
        {
            "forward_speed": np.array(speeds_kn) * KNOT,
            "wave_direction": np.radians(ANGLES),
            "omega": OMEGA,
            "complex": ["re", "im"],
            "water_depth": np.inf,
            "rotation_center": ("space_coordinate", list(centre)),
            **dict.fromkeys(matrix, dofs),
        },
    )


def capytaine(folder, dataset=None, **options):
    path = folder / "ship.nc"
    (capytaine_dataset().drop_vars("motion") if dataset is None else dataset).to_netcdf(path, **options)
    return path


def wamit_out(folder):
    wamit(folder).unlink()
    return folder / "ship.out"


WRITERS = (veres, wamit, wamit_out, hydrostar, aqwa, nemoh, pdstrip, orcaflex, capytaine)
