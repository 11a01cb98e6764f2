"""Reads the board's arrays as the browser does."""

import zlib

import numpy as np
from PIL import Image


def as_array(header, packed, held=None):
    data = np.frombuffer(zlib.decompress(packed) if "inflated" in header else packed, np.uint8)
    if header.get("halved"):
        length = np.prod(header["shape"]) * np.dtype(header["type"]).itemsize
        pairs, others = np.split(data, [(length + 1) // 2])
        codes = np.column_stack([pairs % 16, pairs // 16]).ravel()[:length]
        data = codes - np.uint8(7)
        data[codes == 15] = others
    for lag in header["lags"]:
        lines = np.pad(data, (0, -len(data) % lag)).reshape(-1, lag)
        data = lines.cumsum(axis=0, dtype=np.uint8).ravel()[: len(data)]
    if "base" in header:
        data = data + held[header["base"]].ravel().view(np.uint8)
    return data.view(header["type"]).reshape(header["shape"])


def as_image(header, packed):
    image = Image.fromarray(as_array(header, packed))
    if header["palette"]:
        image.putpalette(bytes.fromhex(header["palette"]))
    return image
