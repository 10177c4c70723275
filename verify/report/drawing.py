"""Figures without a display or any global state, and their bytes."""

import io
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from verify.errors import InputError

FORMATS = ("png", "svg", "pdf")


def panels(rows: int, columns: int, size: tuple[float, float] = (4.6, 3.0)) -> tuple[Figure, list[Any]]:
    figure = Figure((size[0] * columns, size[1] * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for each in axes:
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes


def label(axes: Any, title: str, x: str, y: str) -> None:
    axes.set_title(title, fontsize=10, parse_math=False)  # a title may hold a user's file name
    axes.set(xlabel=x, ylabel=y)


def format_of(path: Path) -> str:
    if (kind := path.suffix[1:].lower()) not in FORMATS:
        raise InputError(f"cannot draw {path}; end its name with one of {', '.join('.' + kind for kind in FORMATS)}")
    return kind


def as_bytes(figure: Figure, kind: str = "png") -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format=kind, dpi=150, metadata={"Software": None} if kind == "png" else None)
    return data.getvalue()
