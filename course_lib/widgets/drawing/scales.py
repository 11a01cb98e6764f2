"""Colour scales: which colour a value gets, and the key that says so."""

from dataclasses import dataclass
from functools import cache
from typing import get_args

import numpy as np
from PIL import Image, ImageColor

from course_lib.widgets.panels import Picture, Scale
from course_lib.widgets.text import number

_BAND = 2**16  # how many values are scaled at once, to stay in the cache

#: Evenly spaced colours, with straight lines between them.
_MAPS = {
    "grey": "#000000 #ffffff",
    # Cynthia Brewer's RdBu, reversed.
    "signed": "#053061 #2166ac #4393c3 #92c5de #d1e5f0 #f7f7f7 #fddbc7 #f4a582 #d6604d #b2182b "
    "#67001f",
    # Every 15th colour of Smith and van der Walt's magma.
    "heat": "#000003 #09071f #1a1041 #301065 #4a1079 #61187f #792281 #912a80 #a9327c #c23a75 "
    "#d9466a #ec585f #f7715b #fc8e63 #feaa74 #fec689 #fde1a3 #fbfcbf",
    # It ends where it began, and is never as pale or as dark as the page in either theme.
    "angle": "#1f4fb4 #56c8f0 #f0d030 #c83c14 #1f4fb4",
}
_CLASSES = {
    "binary": ["#000000", "#ffffff"],
    "labels": "#0072b2 #e69f00 #009e73 #f0e442 #cc79a7 #56b4e9 #d55e00 #333333 #dddddd".split(),  # noqa: SIM905
    "plain": ["#f2f2f2"],
}


@dataclass
class Key:
    """The strip under a picture: a ramp with labels along it, or one named swatch per class."""

    colours: list[str]
    labels: list[str]
    ramp: bool


@dataclass
class Raster:
    """A level or a class for each pixel and a palette, or else grey levels, RGB or RGBA."""

    levels: np.ndarray
    palette: bytes = b""

    @property
    def height(self) -> int:
        return self.levels.shape[0]

    @property
    def width(self) -> int:
        return self.levels.shape[1]

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    def for_pillow(self) -> Image.Image:
        image = Image.fromarray(self.levels)
        if self.palette:
            image.putpalette(self.palette)
        return image


@cache
def _palette(scale: str) -> np.ndarray:
    if scale in _CLASSES:
        return np.array([ImageColor.getrgb(colour) for colour in _CLASSES[scale]], np.uint8)
    stops = np.array([ImageColor.getrgb(colour) for colour in _MAPS[scale].split()])
    places = np.linspace(0, 255, len(stops))
    channels = [np.interp(np.arange(256), places, channel) for channel in stops.T]
    return np.rint(np.column_stack(channels)).astype(np.uint8)


def _limits(picture: Picture, scale: str) -> tuple[float, float]:
    limits = picture.limits
    if limits is None and scale == "signed":
        values = picture.pixels.astype(float)
        limits = float(np.abs(values[np.isfinite(values)]).max(initial=0)) or 1
    if limits is None:
        limits = (-180, 180) if scale == "angle" else 255
    if not isinstance(limits, tuple):
        limits = (-limits if scale == "signed" else 0, limits)
    if not -np.inf < limits[0] < limits[1] < np.inf:
        raise ValueError(f"The limits of a picture must rise and be finite, but got {limits}.")
    return limits


def _to_bytes(values: np.ndarray, low: float, high: float) -> np.ndarray:
    if values.dtype == np.uint8 and (low, high) == (0, 255):
        return values.copy()
    out, rows = np.empty(values.shape, np.uint8), _BAND // values[0].size + 1
    for top in range(0, len(out), rows):
        levels = values[top : top + rows].astype(np.float32)
        levels *= 255 / (high - low)
        levels += 0.5 - low * 255 / (high - low)
        out[top : top + rows] = levels.clip(0, 255, out=levels)
    return out


def _ramp_key(values: np.ndarray, scale: str, low: float, high: float) -> Key:
    slack = (high - low) / 500
    first = ("≤ " if values.min() < low - slack else "") + number(low)
    last = ("≥ " if values.max() > high + slack else "") + number(high)
    labels = [first, "0", last] if low == -high else [first, last]
    colours = [f"#{colour.tobytes().hex()}" for colour in _palette(scale)[::17]]
    return Key(colours, [label + "°" * (scale == "angle") for label in labels], ramp=True)


def _class_key(picture: Picture, scale: str) -> Key | None:
    if scale == "plain":
        return None
    if scale == "binary":
        return Key(_CLASSES[scale], list(picture.names or ("False", "True")), ramp=False)
    count = int(np.nan_to_num(picture.pixels).max()) + 1
    names = list(picture.names or map(str, range(min(count, len(_CLASSES[scale])))))
    if max(count, len(names)) > len(_CLASSES[scale]):
        raise ValueError(
            f'scale="labels" has colours for 0 to {len(_CLASSES[scale]) - 1}, '
            f"but the picture has {max(count, len(names))} labels."
        )
    return Key(_CLASSES[scale][: len(names)], names, ramp=False)


def colourise(picture: Picture, values: np.ndarray) -> tuple[Raster, Key | None]:
    """The pixels to draw for `values`, the visible part of `picture`, and their key."""
    scale = picture.scale or ("binary" if values.dtype == bool else "grey")
    if scale not in get_args(Scale):
        raise ValueError(f"Unknown scale {scale!r}. Choose from {', '.join(get_args(Scale))}.")
    key: Key | None
    blank = np.isnan(values) if values.dtype.kind == "f" and np.isnan(values.min()) else None
    if blank is not None:  # Any value that is there already will do: they end up transparent.
        values = np.where(blank, 0 if blank.all() else values[~blank][0], values)
    if scale in _MAPS or values.ndim == 3:
        low, high = (0, 1) if scale == "binary" else _limits(picture, scale)
        levels = _to_bytes(values, low, high)
        if values.ndim == 2:
            key = _ramp_key(values, scale, low, high)
        else:  # Each channel runs from dark to bright, whatever the scale.
            key = None if (low, high) == (0, 255) else _ramp_key(values, "grey", low, high)
    else:
        key = _class_key(picture, scale)
        classes = values != 0 if scale == "binary" else values
        levels = np.clip(classes, 0, len(_CLASSES[scale]) - 1).astype(np.uint8)
    palette = _palette(scale).tobytes() if values.ndim == 2 and scale != "grey" else b""
    raster = Raster(np.ascontiguousarray(levels), palette)
    if blank is not None:
        raster = Raster(np.array(raster.for_pillow().convert("RGBA")))
        raster.levels[blank if blank.ndim == 2 else blank.any(axis=2), 3] = 0
    return raster, key
