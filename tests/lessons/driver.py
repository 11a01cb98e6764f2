"""Works every control of a live widget, as a restless student would. Runs inside the kernel."""

import gc
import time
from functools import partial
from io import BytesIO
from unittest.mock import patch

import numpy as np
from PIL import Image

from course_lib.widgets import Live
from course_lib.widgets.controls import inputs
from course_lib.widgets.controls.chooser import PictureChooser

SLIDERS = ("slider", "stops")
CHOICES = ("menu", "buttons", "tick")
BOXES = ("number",)
THUMBNAILS = {str(index): 16 for index in range(20)}  # quick to compress


def leaves(widget):
    return inputs.leaves(widget.board.inputs)


def settings(leaf):
    """Both ends of a slider or a box, and every option of a choice."""
    if leaf.kind == "tick":
        return [False, True]
    if leaf.kind == "stops":
        return [leaf.options[0], leaf.options[-1]]
    if leaf.kind in CHOICES:
        return leaf.options
    return [leaf.min, leaf.max] if leaf.max < 1e9 else [-3, 7]


def request(widget, **content):
    """Ask what a browser would. Returns the answer and its buffers."""
    with patch.object(widget.board, "send") as send:
        usual = {"id": 0, "room": {}, "held": [], "most": 10**9, "quick": False}
        widget.board._handle_custom_msg(usual | content, [])
    return send.call_args.args


def upload(button, name, content):
    button.receive({"name": name, "size": len(content), "start": 0, "bytes": content})


def photo(width, height):
    file = BytesIO()
    pixels = np.random.default_rng(0).integers(0, 256, (height, width, 3), dtype=np.uint8)
    Image.fromarray(pixels).save(file, "BMP")
    return file.getvalue()


def press(widget, index, row, column, first=True):
    tile = widget.board.frame.tiles[index]
    down, right = tile["offset"]
    request(widget, events=[{"press": [tile["control"], row + down, column + right, first]}])


class Driver:
    def __init__(self, widget):
        self.widget = widget
        self.faults = []
        self.leaves = leaves(widget)
        self.inputs = [leaf for leaf in self.leaves if leaf.kind in SLIDERS + CHOICES + BOXES]
        self.start = [leaf.value for leaf in self.inputs]
        request(widget, events=[], room=THUMBNAILS)

    def note(self, action):
        self.faults += [f"{action}: {problem}" for problem in self.widget.problems]
        return self.widget.board.frame.digest

    def set(self, leaf, value):
        leaf.value = value
        return self.note(f"{leaf.name or leaf.description} = {value}")

    def restore(self):
        for leaf, value in zip(self.inputs, self.start, strict=True):
            if leaf.value != value:
                leaf.value = value

    def moves(self, leaf):
        before = leaf.value
        seen = {self.note("start"), *(self.set(leaf, value) for value in settings(leaf))}
        leaf.value = before
        return len(seen) > 1

    def moves_in_some_mode(self, leaf):
        for other in self.inputs:
            if other is not leaf and other.kind in SLIDERS + CHOICES:
                for value in settings(other):
                    self.set(other, value)
                    if self.moves(leaf):
                        return True
                self.restore()
        return False

    def each_control(self):
        for leaf in self.inputs:
            disabled, moves = leaf.disabled, self.moves(leaf)
            if disabled and moves:
                self.faults.append(f"{leaf.description!r} is disabled, but has an effect")
            idle = not moves and leaf.kind not in BOXES and len(set(settings(leaf))) > 1
            if idle and not self.moves_in_some_mode(leaf):
                self.faults.append(f"{leaf.description!r} changes nothing")
            self.restore()

    def extremes(self):
        """All sliders at one end, then all at the other, under each option of each choice."""
        for end in (0, -1):
            for leaf in self.inputs:
                if leaf.kind in SLIDERS:
                    self.set(leaf, settings(leaf)[end])
            for leaf in self.inputs:
                if leaf.kind in CHOICES:
                    self.moves(leaf)
        self.restore()

    def clicks_and_buttons(self):
        for tile in [tile for tile in self.widget.board.frame.tiles if tile.get("control")]:
            (top, left), (width, height) = tile["corner"], tile["size"]
            for row, column in ((top, left), (top + height - 1, left + width - 1)):
                press(self.widget, tile["index"], row, column)
                self.note(f"click on {tile['title']!r} at {row}, {column}")
        for leaf in self.leaves:
            if isinstance(leaf, inputs.Button):
                leaf.click()
                self.note(f"button {leaf.description!r}")
        self.restore()

    def uploads(self):
        for chooser in self.widget.controls.values():
            if isinstance(chooser, PictureChooser):
                for width, height in ((700, 541), (31, 45)):
                    name = f"{width}x{height}.bmp"
                    upload(chooser.upload, name, photo(width, height))
                    self.note(f"upload of {name}")
                    if chooser.menu.value != name:
                        self.faults.append(f"{name} was not taken: {chooser.note.value}")

    def run(self):
        self.note("first drawing")
        self.each_control()
        self.extremes()
        self.clicks_and_buttons()
        self.uploads()
        return list(dict.fromkeys(self.faults))


def live_widgets():
    found = [one for one in gc.get_objects() if type(one) is Live and hasattr(one, "board")]
    return sorted(found, key=lambda one: one.board.inputs.id)


def drive_all():
    """Every fault in every live widget of this kernel. No widget may disturb another."""
    faults = []
    widgets = live_widgets()
    for number, widget in enumerate(widgets, 1):
        others = [other.board.frame for other in widgets if other is not widget]
        faults += [f"widget {number}: {fault}" for fault in Driver(widget).run()[:5]]
        if others != [other.board.frame for other in widgets if other is not widget]:
            faults.append(f"widget {number} redrew another widget")
    return faults


def set_all_to_slowest():
    """For the latency benchmark: upload a photo, then leave each control where it costs most."""

    def cost(leaf, value):
        others = [other for other in settings(leaf) if other != value]
        if leaf.value == value and others:
            leaf.value = others[0]
        start = time.process_time()
        leaf.value = value
        return time.process_time() - start

    for widget in live_widgets():
        for chooser in widget.controls.values():
            if isinstance(chooser, PictureChooser):
                upload(chooser.upload, "photo.bmp", photo(1000, 1000))
        inputs = [leaf for leaf in leaves(widget) if leaf.kind in SLIDERS + CHOICES]
        for leaf in inputs * 2:
            leaf.value = max(settings(leaf), key=partial(cost, leaf))
