"""The shell of every HTML report: one file that needs no network and keeps users' text as text.

A report is a template in `templates/` that extends `page.html`, and a script of the same name that draws
its charts with the helpers of `page.js`.
"""

import base64
import hashlib
import json
import re
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from operability.core.version import __version__
from operability.core.writing import visible
from operability.report.palette import COLOURS
from operability.report.wording import counted, percent, points, unbroken

_TEMPLATES = files("operability.report") / "templates"


def write_page(path: Path, name: str, context: Mapping[str, Any], data: Mapping[str, Any]) -> None:
    """Write the report `name`, made of `templates/NAME.html`, `NAME.js` and, if there is one, `NAME.css`.

    The template gets `context`, which must have a `title`, and escapes all of it. The script gets `data`:
    anything that JSON can hold, with large arrays made by `packing.pack`.
    """
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    scripts = [re.sub(r"<(?=/script|!--)", r"\\x3C", text) for text in (plotly, _own("page.js"), _own(f"{name}.js"))]
    styles = [_own(sheet) for sheet in ("page.css", f"{name}.css") if (_TEMPLATES / sheet).is_file()]
    shell = {
        "version": __version__,
        "policy": _policy(scripts),
        "styles": [Markup(text) for text in styles],
        "scripts": [Markup(text) for text in scripts],
        "data": embedded_json({"colours": COLOURS, "data": data}),
    }
    page = _environment().get_template(f"{name}.html").render(context, shell=shell)
    path.write_bytes(page.encode())


def embedded_json(value: Any) -> Markup:
    """JSON that cannot end the script element that holds it, whatever its strings are."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return Markup(text.replace("<", "\\u003c").replace(">", "\\u003e").replace("&", "\\u0026"))


def _own(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")


def _policy(scripts: list[str]) -> str:
    """A second line of defence: the browser runs these scripts only, and fetches nothing."""
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data: blob:; "
        "base-uri 'none'; form-action 'none'"
    )


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_own),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: visible(value) if isinstance(value, str) and not isinstance(value, Markup) else value,
    )
    environment.filters |= {"percent": percent, "points": points, "counted": counted, "unbroken": unbroken}
    environment.globals["colours"] = COLOURS
    return environment
