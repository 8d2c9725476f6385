"""The `[geometry]` table of a hull file: offsets, a mesh, or particulars to generate a form from."""

from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from operability.core.errors import InputError, located
from operability.core.models import InputPath, Model, NonNegative, Number, Positive
from operability.core.record import note
from operability.geometry.generated import Bulb, Particulars, generate
from operability.geometry.lines import Lines, require_fit
from operability.geometry.mesh import read_triangles, slice_mesh
from operability.geometry.offsets import read_offsets

Coefficient = Annotated[Number, Field(ge=0.3, le=0.999)]
Scale = Annotated[
    tuple[Positive, Positive, Positive],
    BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value,) * 3),
]

_NEEDED = ("beam_m", "block_coefficient", "midship_coefficient", "waterplane_coefficient")
_OPTIONAL = ("lcb_m", "lcf_m", "km_m", "depth_m", "transom_beam_m", "transom_draught_m", "bulb")
_generate = lru_cache(maxsize=16)(generate)


class BulbSource(Model):
    centre_m: tuple[Number, Number]
    """x and z."""
    length_m: Positive
    breadth_m: Positive
    height_m: Positive


class Geometry(Model):
    offsets: InputPath | None = None
    mesh: InputPath | None = None
    scale: Scale | None = None
    """Multiplies the file's x, y and z."""
    shift_m: tuple[Number, Number] | None = None
    """Is then added to x and z."""

    beam_m: Positive | None = None
    block_coefficient: Coefficient | None = None
    midship_coefficient: Coefficient | None = None
    waterplane_coefficient: Coefficient | None = None
    lcb_m: Positive | None = None
    lcf_m: Positive | None = None
    km_m: Positive | None = None
    depth_m: Positive | None = None
    transom_beam_m: NonNegative | None = None
    transom_draught_m: NonNegative | None = None
    bulb: BulbSource | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        def given(*keys: str) -> list[str]:
            return [key for key in keys if getattr(self, key) is not None]

        files, particulars = given("offsets", "mesh"), given(*_NEEDED, *_OPTIONAL)
        if len(files) + bool(particulars) > 1:
            raise InputError(f"{' and '.join([*files, *particulars][:2])} exclude each other", remedy="Keep one.")
        if not files and (missing := [key for key in _NEEDED if key not in particulars]):
            raise InputError(f"give offsets, a mesh, or particulars; of those, {', '.join(missing)} are missing")
        if not files and given("scale", "shift_m"):
            raise InputError("scale and shift_m belong to offsets or a mesh", remedy="Remove them.")
        if bool(self.transom_beam_m) != bool(self.transom_draught_m):
            raise InputError("transom_beam_m and transom_draught_m go together", remedy="Give both.")
        return self

    @property
    def is_generated(self) -> bool:
        return self.offsets is None and self.mesh is None


def load_lines(geometry: Geometry, length: float, draught: float) -> Lines:
    """The lines of a ship of this `length` and `draught` [m]."""
    if geometry.is_generated:
        note("the hull form is generated from main particulars; it is not the ship's real lines")
        return _generate(_particulars(geometry, length, draught))
    scale, shift = geometry.scale or (1.0, 1.0, 1.0), geometry.shift_m or (0.0, 0.0)
    if geometry.mesh is not None:
        triangles = read_triangles(geometry.mesh) * scale + (shift[0], 0.0, shift[1])
        corners = triangles.reshape(-1, 3)
        # Judge the size before slicing: in the wrong unit the draught would cut only the keel.
        require_fit(Lines(corners[:, 0][corners[:, 0].argsort()], (corners[:, 1:],)), length, draught)
        with located(geometry.mesh):
            return slice_mesh(triangles, draught)
    assert geometry.offsets is not None
    lines = read_offsets(geometry.offsets).moved(scale, shift)
    require_fit(lines, length, draught)
    return lines


def _particulars(geometry: Geometry, length: float, draught: float) -> Particulars:
    lcb = geometry.lcb_m or length / 2
    needed: dict[str, Any] = {key.removesuffix("_m"): getattr(geometry, key) for key in _NEEDED}
    # The fuller the waterplane, the less its centre can move. A transom draws it aft, by 4-5 % on a frigate.
    freedom, transom = 1 - needed["waterplane_coefficient"], (geometry.transom_beam_m or 0) / needed["beam"]
    lcf = geometry.lcf_m or length / 2 + freedom * (2.5 * (lcb - length / 2) - 0.32 * length * transom)
    for key, value in (("lcb_m", lcb), ("lcf_m", lcf)):
        if getattr(geometry, key) is None:
            note(f"{key} is not given and is assumed to be {value:.4g}")
        elif not 0.3 < value / length < 0.7:
            remedy = "Measure it in metres forward of the aft perpendicular."
            raise InputError(f"{key} is {value:g}, far from midships on a ship of {length:g} m", remedy=remedy)
    bulb = geometry.bulb
    return Particulars(
        length=length,
        draught=draught,
        depth=geometry.depth_m or 1.5 * draught,
        lcb=lcb,
        lcf=lcf,
        km=geometry.km_m,
        transom_beam=geometry.transom_beam_m or 0.0,
        transom_draught=geometry.transom_draught_m or 0.0,
        bulb=Bulb(*bulb.centre_m, bulb.length_m, bulb.breadth_m, bulb.height_m) if bulb else None,
        **needed,
    )
