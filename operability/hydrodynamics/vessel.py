"""A floating ship as the solver needs her: form, mass and what damps her roll."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from operability.core.arrays import Position, Real
from operability.core.errors import InputError
from operability.core.models import Model, NonNegative, Number, Positive, Triple
from operability.core.record import note, warn
from operability.geometry.hydrostatics import Hydrostatics
from operability.geometry.lines import Lines


class Mass(Model):
    """The `[mass]` table of a hull file."""

    kg_m: Number | None = None
    gm_m: Number | None = None
    gyradii_m: tuple[Positive, Positive, Positive]
    """Roll, pitch and yaw, about G and without added mass."""
    displacement_t: Positive | None = None
    lcg_m: Number | None = None
    distribution: Annotated[list[tuple[Number, NonNegative]], Field(min_length=2)] | None = None
    """[x, mass per metre on any scale], for shear force and bending moment."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.kg_m is None) == (self.gm_m is None):
            raise InputError("give either kg_m or gm_m")
        places = [x for x, _ in self.distribution or ()]
        if places != sorted(places) or (self.distribution and not any(mass for _, mass in self.distribution)):
            raise InputError("the distribution must run from aft to forward, and hold some mass")
        return self


class BilgeKeels(Model):
    """A pair."""

    from_m: Number
    to_m: Number
    breadth_m: Positive

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.to_m <= self.from_m:
            raise InputError("to_m must be forward of from_m")
        return self


class Foil(Model):
    """A rudder, a skeg or a passive fin. Off the centreline it stands for a pair."""

    centre_m: Triple
    span_m: Positive
    chord_m: Positive


class Appendages(Model):
    """The `[appendages]` table of a hull file."""

    bilge_keels: list[BilgeKeels] = Field(default_factory=list)
    skegs: list[Foil] = Field(default_factory=list)
    rudders: list[Foil] = Field(default_factory=list)
    fins: list[Foil] = Field(default_factory=list)


class RollDamping(Model):
    """The `[roll_damping]` table of a hull file: figures that take the place of Ikeda's method."""

    linear_n_m_s: NonNegative | None = None
    """Added to the potential damping."""
    quadratic_n_m_s2: NonNegative | None = None
    fraction_of_critical: Annotated[Positive, Field(lt=1)] | None = None
    """From a decay test, so with the potential damping included."""
    fraction_per_deg: Annotated[NonNegative, Field(lt=0.1)] | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        dimensional = self.linear_n_m_s is not None or self.quadratic_n_m_s2 is not None
        if dimensional and self.fraction_of_critical is not None:
            raise InputError("give the damping in N m s or as a fraction of critical, not both")
        if self.fraction_per_deg is not None and self.fraction_of_critical is None:
            raise InputError("fraction_per_deg needs fraction_of_critical")
        return self

    @property
    def uses_ikeda(self) -> bool:
        return all(value is None for _, value in self)

    @property
    def is_linear(self) -> bool:
        return not (self.uses_ikeda or self.quadratic_n_m_s2 or self.fraction_per_deg)


@dataclass(frozen=True)
class Vessel:
    lines: Lines
    wetted: list[Real]
    """At the stations of `form`, which may be more than those of `lines`."""
    form: Hydrostatics
    density: float
    kg: float
    mass: Mass
    appendages: Appendages
    roll_damping: RollDamping

    @property
    def displacement(self) -> float:
        """[kg]"""
        return self.density * self.form.volume

    @property
    def gm(self) -> float:
        return self.form.km - self.kg

    @property
    def centre_of_gravity(self) -> Position:
        return self.form.lcb, 0.0, self.kg


def floating_kg(mass: Mass, form: Hydrostatics, density: float) -> float:
    """KG [m], once the mass is known to float upright and level at the draught."""
    buoyancy = density * form.volume / 1000
    if mass.displacement_t is not None:
        excess = mass.displacement_t / buoyancy - 1
        stated = f"a mass of {mass.displacement_t:g} t"
        floats = f"the hull displaces {buoyancy:.5g} t at the draught of {form.draught:g} m"
        if abs(excess) > 0.03:
            raise InputError(f"{stated} cannot float there: {floats}", remedy="Correct one, or omit displacement_t.")
        if abs(excess) > 0.002:
            (warn if abs(excess) > 0.01 else note)(f"{stated} is given, but {floats}; the latter is used")
    if mass.lcg_m is not None:
        offset = abs(mass.lcg_m - form.lcb) / form.length
        centres = f"the LCG is at {mass.lcg_m:g} m and the centre of buoyancy at {form.lcb:.4g} m"
        if offset > 0.01:
            raise InputError(
                f"the ship cannot float level: {centres}",
                remedy="Measure from the aft perpendicular, give trimmed lines, or omit lcg_m.",
            )
        if offset > 0.0005:
            (warn if offset > 0.003 else note)(f"{centres}; the latter is used")
    kg = mass.kg_m if mass.kg_m is not None else form.km - (mass.gm_m or 0)
    if kg >= form.km:
        raise InputError(
            f"GM is negative or zero ({form.km - kg:.3f} m): KG {kg:.4g} m is not below KM {form.km:.4g} m",
            remedy="The ship would not float upright. KG is measured up from the baseline.",
        )
    for axis, gyradius, size, usual in zip(
        ("roll", "pitch", "yaw"), mass.gyradii_m, (form.beam, form.length, form.length), (0.37, 0.25, 0.25), strict=True
    ):
        remark = f"the {axis} gyradius is {gyradius:g} m, where about {usual * size:.3g} m is usual"
        if not 0.25 < gyradius / (usual * size) < 2.5:
            raise InputError(remark, remedy="Give gyradii_m in metres, in the order roll, pitch, yaw.")
        if not 0.65 < gyradius / (usual * size) < 1.4:
            warn(remark)
    return kg
