"""What the kernel packs, the browser unpacks to the very same numbers."""

from itertools import product

import numpy as np

from course_lib import samples
from course_lib.widgets.browser.arrays import pack
from course_lib.widgets.browser.board import _joined
from tests.browser.lab import chromium

UNPACK = """async ([header, packed, base]) => {
    const held = new Map([["base", {data: new ARRAY_TYPES[header.type](base)}]]);
    const view = new DataView(Uint8Array.from([0, ...packed]).buffer, 1);  // as within a message
    return [...(await unpack(header, view, held))[1].data];
}"""


def test_every_way_of_packing_arrives_exact():
    grey, colour = samples.load("camera")[60:111, 150:211], samples.load("astronaut")[:41, :45]
    noise = np.random.default_rng(0).integers(0, 256, grey.shape, np.uint8)
    arrays = [grey, colour, noise, grey // 128, grey[:1, :1], grey / 7, np.float32(colour) / -3]
    ways = set()
    with chromium() as page:
        page.add_script_tag(content=_joined("link.js"))
        for array, based, quick in product(arrays, (False, True), (False, True)):
            base = array + np.resize(noise % 5, array.shape)
            header, packed = pack(array, ("base", base) if based else None, quick)
            arrived = page.evaluate(UNPACK, [header, list(packed), base.ravel().tolist()])
            assert arrived == array.ravel().tolist(), header
            ways.add(tuple(way for way in ("base", "halved", "inflated") if way in header))
    assert len(ways) == 6  # halved, deflated or both, with a base and without
