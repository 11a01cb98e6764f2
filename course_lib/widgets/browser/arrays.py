"""Pixels and values on their way to the browser, where `link.js` unpacks them."""

import hashlib
import zlib
from typing import Any

import numpy as np
from PIL import Image

from course_lib.widgets.drawing.scales import Raster

#: What the browser needs to know of an array, and its compressed bytes.
Packed = tuple[dict[str, Any], bytes]

_DIGITS = 5  # of a value under the pointer
_WORTH_SHRINKING = 0.75
_SAMPLES, _SAMPLE_LENGTH = 11, 200


def digest(*pieces: Any) -> str:
    """A short name that the same arrays, or the same plain data, always get."""
    hashed = hashlib.sha1(usedforsecurity=False)
    for piece in pieces:
        if isinstance(piece, np.ndarray):
            hashed.update(np.ascontiguousarray(piece).view(np.uint8).data)
            piece = (piece.shape, piece.dtype.str)
        hashed.update(repr(piece).encode("utf-8", "backslashreplace"))
    return hashed.hexdigest()[:16]


def _best_guess(rests: list[np.ndarray], lags: set[int]) -> tuple[int, tuple[int, ...], float]:
    """Which of `rests`, less the bytes at which of `lags` before, takes the fewest bits a byte.

    A few stretches decide. Also returns those bits.
    """
    length = sum(lags) + _SAMPLE_LENGTH
    spare = len(rests[0]) - length
    if spare < length:
        return 0, (), 0
    starts = range(0, spare, spare // _SAMPLES)
    trials = np.array([[rest[start : start + length] for start in starts] for rest in rests])
    ways: list[tuple[int, tuple[int, ...]]] = [(i, ()) for i in range(len(rests))]
    for lag in sorted(lags, reverse=True):
        trials = np.concatenate([trials[..., lag:], trials[..., lag:] - trials[..., :-lag]])
        ways += [(i, (*done, lag)) for i, done in ways]
    shares = np.array([np.bincount(t.ravel(), minlength=256) for t in trials]) / trials[0].size
    bits = -(shares * np.log2(shares + 1e-12)).sum(axis=1)
    return *ways[bits.argmin()], bits.min()


def _halved(rest: np.ndarray) -> np.ndarray | None:
    """Half a byte for each of −7 to 7, and then the others whole. None if those are many."""
    codes = np.zeros(len(rest) + len(rest) % 2, np.uint8)
    others = np.add(rest, 7, out=codes[: len(rest)]) > 14
    if np.count_nonzero(others) > len(rest) / 4:
        return None
    codes[places := np.flatnonzero(others)] = 15
    pairs = codes.view("<u2")
    return np.concatenate([(pairs | pairs >> 4).astype(np.uint8), rest[places]])


def pack(
    array: np.ndarray, base: tuple[str, np.ndarray] | None = None, quick: bool = False
) -> Packed:
    """The bytes less what can be guessed of them, compressed. Nothing is lost.

    The guesses are the row above and the pixel to the left, as in PNG, the channel before, and
    `base`: the name and the content of an array that the browser has, such as the last picture.
    On a `quick` link, the channel before and deflating a photograph take longer than they save.
    """
    rests = [np.ascontiguousarray(array).reshape(-1).view(np.uint8)]
    if base and (base[1].shape, base[1].dtype) == (array.shape, array.dtype):
        rests.append(rests[0] - base[1].reshape(-1).view(np.uint8))
    guesses = [array[0].nbytes, array[0, 0].nbytes, array.itemsize]
    based, lags, bits = _best_guess(rests, set(guesses[:2] if quick else guesses))
    rest = rests[based]
    for lag in lags:
        rest = np.concatenate([rest[:lag], rest[lag:] - rest[:-lag]])
    header: dict[str, Any] = {"shape": array.shape, "type": array.dtype.name, "lags": lags}
    header |= {"base": base[0]} if base and based else {}
    busy = bits > 1.5
    if busy and (halved := _halved(rest)) is not None:
        header["halved"], rest = True, halved
        if quick:
            return header, rest.tobytes()
    # Looking for runs takes a third of the time, and a busy picture has few.
    packer = zlib.compressobj(1, strategy=zlib.Z_HUFFMAN_ONLY if busy else zlib.Z_RLE)
    return header | {"inflated": len(rest)}, packer.compress(rest.data) + packer.flush()


def pack_values(values: np.ndarray) -> Packed:
    """The values rounded as `text.number` writes them, in a type that holds those digits."""
    if values.dtype in (np.uint8, np.bool_):
        return pack(values.astype(np.uint8))
    exact = values.astype(np.float64)
    size = np.abs(exact)
    decimals = _DIGITS - 1 - np.searchsorted(10.0 ** np.arange(1, _DIGITS), size, side="right")
    with np.errstate(invalid="ignore"):
        scaled = exact * 10.0**decimals
        rounded = np.rint(scaled) / 10.0**decimals
        # Multiplying may have moved a value on to a half from just beside it.
        for at in map(tuple, np.argwhere(scaled % 1 == 0.5)):
            rounded[at] = round(float(exact[at]), int(decimals[at]))
    return pack(rounded if (size[np.isfinite(size)] >= 2**24).any() else rounded.astype(np.float32))


class Pixels:
    """A picture's colours. `blends` says if the mean of two levels has a colour between theirs."""

    def __init__(self, image: Raster, blends: bool) -> None:
        self.levels, self._palette = image.levels, image.palette
        self._blends = blends or not self._palette
        self._shrunk: Raster | None = None
        self.digest = digest(self.levels, self._palette)

    def width_for(self, room: int) -> int:
        """How many columns to send to a screen that has `room` of its own pixels for them."""
        columns = self.levels.shape[1]
        return room if 0 < room < _WORTH_SHRINKING * columns else columns

    def name(self, width: int) -> str:
        return f"{self.digest}-{width}"

    def _at(self, width: int) -> Raster:
        rows, columns = self.levels.shape[:2]
        if width == columns:
            return Raster(self.levels, self._palette)
        if self._shrunk is None or self._shrunk.width != width:
            if self._blends:
                image, palette = Image.fromarray(self.levels), self._palette
            else:
                image, palette = Raster(self.levels, self._palette).for_pillow().convert("RGB"), b""
            size = (width, max(1, round(rows * width / columns)))
            # Hamming's window neither rings at an edge nor lets fine stripes alias much.
            self._shrunk = Raster(np.asarray(image.resize(size, Image.Resampling.HAMMING)), palette)
        return self._shrunk

    def pack(self, width: int, base: "Pixels | None", quick: bool) -> Packed:
        """`base` is a picture that the browser holds at this width."""
        raster = self._at(width)
        held = (base.name(width), base._at(width).levels) if base else None
        header, content = pack(raster.levels, held, quick)
        return header | {"palette": raster.palette.hex()}, content
