"""Make the files in this folder: ``python data/make_data.py [FOLDER]``."""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from course_lib import images, samples, yuv

#: The moiré's waves as (u, v, amplitude, phase). Real patterns have fractional frequencies, and
#: these lie just off the notches at (±39, 30) and (±78, 30).
WAVES = [
    (38.4, 29.4, 22, 0.3),
    (-40.6, 28.6, 26, 1.9),
    (78.6, 30.6, 11, 4.0),
    (-79.4, 29.4, 13, 2.6),
]
CLIP_FRAMES = 12


def moire_clean() -> NDArray[np.uint8]:
    """The astronaut's portrait, 246×168, in the middle greys so that the waves have room."""
    portrait = Image.fromarray(samples.load("astronaut", gray=True)).crop((75, 0, 375, 440))
    return images.to_uint8(
        45 + 0.65 * np.asarray(portrait.resize((168, 246), Image.Resampling.LANCZOS))
    )


def moire() -> NDArray[np.uint8]:
    clean = moire_clean()
    y, x = np.indices(clean.shape) / np.reshape(clean.shape, (2, 1, 1))
    waves = [size * np.cos(2 * np.pi * (u * y + v * x) + phase) for u, v, size, phase in WAVES]
    return images.to_uint8(clean + np.sum(waves, axis=0))


def labels() -> NDArray[np.uint8]:
    """A made-up map of land cover, 96×128: 0 water, 1 forest, 2 pasture, 3 crops, 4 town."""
    y, x = np.indices((96, 128))
    terrain = ndimage.gaussian_filter(np.random.default_rng(4).normal(size=y.shape), 6)
    terrain /= terrain.std()
    cover = np.where(terrain + (48 - y) / 40 > 0.45, 1, 2)
    along, across = x + 0.25 * y, y - 0.25 * x
    fields = (along // 20 + across // 15) % 2 == 0
    cover[fields & (across >= 45) & (along < 80)] = 3
    cover[(across >= 0) & (across < 15) & (along >= 20) & (along < 60)] = 3
    cover[(abs(x - 92) < 17) & (abs(y - 62) < 8) | (abs(x - 98) < 8) & (abs(y - 60) < 17)] = 4
    river = abs(x - 72 - 9 * np.sin(y / 11) + 0.1 * y) < 3.2
    lake = np.hypot((x - 106) / 1.4, y - 18) + 1.5 * terrain < 11
    cover[river | lake] = 0
    return cover.astype(np.uint8)


def labels_noisy() -> NDArray[np.uint8]:
    """The map with about 15% of its pixels given a wrong class, any of the other four."""
    cover, random = labels(), np.random.default_rng(1)
    wrong = random.random(cover.shape) < 0.15
    return np.where(wrong, (cover + random.integers(1, 5, cover.shape)) % 5, cover).astype(np.uint8)


def shapes() -> NDArray[np.uint8]:
    """White shapes on black, 128×192, with details on either side of a 3×3 element's size."""
    y, x = np.indices((128, 192))
    a = np.zeros(y.shape, bool)
    a[12:52, 12:48] = a[12:52, 68:104] = True  # two blocks,
    a[31:33, 48:68] = True  # a thin bridge between them,
    a[20, 20] = a[40:42, 24:26] = a[22:26, 34:38] = False  # holes of three sizes in one
    a[12:34, 85:87] = False  # and a crack in the other
    distance = np.hypot(y - 34, x - 150)
    a |= (distance > 13.5) & (distance < 25.5) & ~((x > 150) & (abs(y - 33.5) < 1))  # a cut ring
    a[72:116, 12:26] = a[102:116, 12:52] = True  # an L, for corners
    a[76:96, 36:56] = True
    a[76:96, 45:47] = False  # two bars with a gap between them
    a |= np.hypot(y - 94, x - 92) < 18.5  # a disk with whiskers
    a[66:122, 92] = a[94, 64:121] = True
    a |= (y < 116) & (abs(x - 154) < 0.62 * (y - 70))  # a triangle
    a[104, 148] = a[96:98, 154:156] = False
    for row, column in [(6, 60), (60, 30), (62, 118), (122, 64), (76, 180), (14, 116)]:
        a[row, column] = True  # lone specks
    for row, column, size in [(58, 60, 2), (76, 128, 2), (8, 180, 2), (62, 174, 4)]:
        a[row : row + size, column : column + size] = True
    return images.to_uint8(a)


def clip() -> list[yuv.Frame]:
    """A pan across the astronaut, with a bouncing ball, over colour bars that end in black."""
    scene = samples.load("astronaut")
    y, x = np.indices((288, 352))
    colours = [
        (1, 1, 1),
        (1, 1, 0),
        (0, 1, 1),
        (0, 1, 0),
        (1, 0, 1),
        (1, 0, 0),
        (0, 0, 1),
        (0, 0, 0),
    ]
    bars = 255 * np.repeat(colours, 44, axis=0)
    frames = []
    for n in range(CLIP_FRAMES):
        top, left = 10 + 3 * n, 20 + 9 * n
        picture = scene[top : top + 288, left : left + 352].astype(np.float64)
        centre = 236 - 130 * abs(np.cos(np.pi * n / 12)), 36 + 25 * n
        ball = np.clip(22.5 - np.hypot(y - centre[0], x - centre[1]), 0, 1)[..., None]
        picture += ball * ((20, 90, 240) - picture)
        picture[260:] = bars
        frames.append(yuv.rgb_to_yuv(picture))
    return frames


def main(folder: Path) -> None:
    for make in (moire, moire_clean, labels, labels_noisy, shapes):
        images.write_image(folder / f"{make.__name__}.png", make())
    yuv.write_yuv(folder / "clip_352x288.yuv", clip())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
