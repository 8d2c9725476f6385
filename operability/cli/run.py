"""`operability run`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from operability.cli.console import AsJson, Jobs, print_json, print_table, progress_display, say
from operability.core.record import warn


def run(
    study: Annotated[str, typer.Argument(help="A study file, or the name of one in the library.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write.")] = Path("results"),
    jobs: Jobs = None,
    figures: Annotated[bool, typer.Option("--figures", help="Also write figures as PNG files.")] = False,
    as_json: AsJson = False,
) -> None:
    """Rank a study's hulls by operability, and write the results."""
    from operability.core.netcdf import write_netcdf
    from operability.core.writing import staged
    from operability.report.summary import ranking, write_summary
    from operability.study.run import run_study

    with progress_display() as progress:
        results = run_study(study, jobs, progress=progress)
    with staged(output) as stage:
        write_netcdf(results, stage / "results.nc")
        write_summary(results, stage / "summary.csv")
        if figures:
            from operability.report.figures import write_figures

            write_figures(results, stage / "figures")
        written = sorted(path.name for path in stage.iterdir())
        earlier = {path.name for path in output.glob("figures/*.png")} - {p.name for p in stage.glob("figures/*")}
    if earlier:
        warn(f"{len(earlier)} figures in {output / 'figures'} are from an earlier run")

    rows = ranking(results)
    if as_json:
        remarks = {name: json.loads(results.attrs[name]) for name in ("notes", "warnings")}
        print_json({"title": results.attrs["title"], "ranking": rows, **remarks})
    else:
        header = [
            "mission",
            ">rank",
            "hull",
            ">operable",
            "limited most by",
            ">time lost to it",
            ">gain if eased 10 %",
        ]
        print_table(results.attrs["title"], header, map(_cells, rows))
    say(f"Wrote {', '.join(written)} in {output}")


def _cells(row: dict[str, Any]) -> list[str]:
    shares = [f"{100 * row[name]:.1f} %" for name in ("operability", "downtime", "gain_if_eased")]
    return [
        row["mission"],
        str(row["rank"]),
        row["hull"],
        shares[0],
        row["governing"] or "nothing",
        *shares[1:],
    ]
