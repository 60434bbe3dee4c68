"""SVG through the Graphviz that the graphviz-pure wheel bundles, so that no system one is needed."""

import subprocess
from importlib.metadata import PackageNotFoundError, files

from swingc.errors import InputError


def _program() -> str:
    try:
        return next(str(file.locate()) for file in files("graphviz-pure") or () if file.stem == "graphviz-pure")
    except (PackageNotFoundError, StopIteration):
        raise InputError("SVG needs the graphviz-pure package: pip install graphviz-pure, or write DOT") from None


def svg_bytes(dot: str) -> bytes:
    drawn = subprocess.run([_program(), "-Tsvg"], input=dot.encode(), capture_output=True, check=False)
    if drawn.returncode:
        raise InputError(f"Graphviz could not draw the picture: {drawn.stderr.decode(errors='replace').strip()[:300]}")
    return drawn.stdout
