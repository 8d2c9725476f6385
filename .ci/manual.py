"""Runs every `sh` and `python` block of the manual and the examples with the installed program.

Each page runs in a folder of its own that holds only a copy of `examples/`, so nothing can lean on the checkout.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)
    # The README's two commands make their own environment, and `.ci/run` runs them itself.
    return "\n".join(block for block in found if "-m venv" not in block)


def run_page(page):
    """What went wrong on a page; nothing if all of it ran."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder) / "examples")
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        environment = os.environ | {"PATH": path, "PYTHONPATH": "", "OPERABILITY_CACHE": f"{folder}/cache"}
        for language, program in (("sh", ["bash", "-exc"]), ("python", [sys.executable, "-c"])):
            if code := blocks(page, language):
                done = subprocess.run([*program, code], cwd=folder, env=environment, capture_output=True, text=True)
                if done.returncode:
                    return f"{page.relative_to(ROOT)} failed:\n{done.stderr[-3000:]}"
    return ""


def broken_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        headings = (
            re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            if anchor and linked.exists()
            else []
        )
        anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
        if not linked.exists() or (anchor and anchor not in anchors):
            yield f"{page.relative_to(ROOT)} links to {target}#{anchor}, which is not there"


if __name__ == "__main__":
    pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/**/*.md"))]
    with ThreadPoolExecutor(2) as pool:
        failures = [*filter(None, pool.map(run_page, pages)), *(link for page in pages for link in broken_links(page))]
    print(*failures, f"Ran the commands of {len(pages)} pages; {len(failures)} faults.", sep="\n")
    sys.exit(bool(failures))
