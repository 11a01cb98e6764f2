"""Works every control of a live widget, as a restless student would. Runs inside the kernel."""

import time
from datetime import UTC, datetime
from functools import partial
from io import BytesIO

import ipywidgets as w
import numpy as np
from PIL import Image

from course_lib.widgets import Live
from course_lib.widgets.controls.chooser import PictureChooser

SLIDERS = (w.IntSlider, w.FloatSlider, w.SelectionSlider)
CHOICES = (w.Dropdown, w.ToggleButtons, w.Checkbox)
BOXES = (w.BoundedIntText, w.FloatText)


def leaves(widget):
    children = getattr(widget, "children", None)
    return [widget] if children is None else [leaf for c in children for leaf in leaves(c)]


def settings(leaf):
    """Both ends of a slider or a box, and every option of a choice."""
    if isinstance(leaf, w.Checkbox):
        return [False, True]
    if isinstance(leaf, w.FloatText):
        return [-3, 7]
    if hasattr(leaf, "options"):
        values = [o[1] if isinstance(o, tuple) else o for o in leaf.options]
        return [values[0], values[-1]] if isinstance(leaf, SLIDERS) else values
    return [leaf.min, leaf.max]


def upload(button, name, content):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    button.value = ({**file, "last_modified": datetime.now(UTC)},)


def photo(width, height):
    file = BytesIO()
    pixels = np.random.default_rng(0).integers(0, 256, (height, width, 3), dtype=np.uint8)
    Image.fromarray(pixels).save(file, "BMP")
    return file.getvalue()


def press(widget, index, row, column, first=True):
    message = {"presses": [[index, row, column, first]], "hover": [index, row, column]}
    widget.board._handle_custom_msg(message, [])


class Driver:
    def __init__(self, widget):
        self.widget = widget
        self.faults = []
        self.leaves = leaves(widget)
        self.inputs = [leaf for leaf in self.leaves if isinstance(leaf, SLIDERS + CHOICES + BOXES)]
        self.start = [leaf.value for leaf in self.inputs]

    def note(self, action):
        self.faults += [f"{action}: {problem}" for problem in self.widget.problems]
        return repr(self.widget.board.scene)  # holds a version number for each picture

    def set(self, leaf, value):
        leaf.value = value
        return self.note(f"{leaf.description or type(leaf).__name__} = {value}")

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
            if other is not leaf and isinstance(other, SLIDERS + CHOICES):
                for value in settings(other):
                    self.set(other, value)
                    if self.moves(leaf):
                        return True
                self.restore()
        return False

    def each_control(self):
        for leaf in self.inputs:
            idle = not self.moves(leaf) and not isinstance(leaf, BOXES) and len(settings(leaf)) > 1
            if idle and not self.moves_in_some_mode(leaf):
                self.faults.append(f"{leaf.description!r} changes nothing")
            self.restore()

    def extremes(self):
        """All sliders at one end, then all at the other, under each option of each choice."""
        for end in (0, -1):
            for leaf in self.inputs:
                if isinstance(leaf, SLIDERS):
                    self.set(leaf, settings(leaf)[end])
            for leaf in self.inputs:
                if isinstance(leaf, CHOICES):
                    self.moves(leaf)
        self.restore()

    def clicks_and_buttons(self):
        rows = [row for row in self.widget.board.scene["rows"] if not isinstance(row, str)]
        for tile in [tile for row in rows for tile in row if tile.get("clickable")]:
            (top, left), (width, height) = tile["corner"], tile["size"]
            for row, column in ((top, left), (top + height - 1, left + width - 1)):
                press(self.widget, tile["index"], row, column)
                self.note(f"click on {tile['title']!r} at {row}, {column}")
        for leaf in self.leaves:
            if isinstance(leaf, w.Button):
                leaf.click()
                self.note(f"button {leaf.description!r}")
            elif isinstance(leaf, w.Play):
                self.set(leaf, 1)
                self.set(leaf, 0)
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
    return [one for one in w.widgets.widget._instances.values() if isinstance(one, Live)]


def drive_all():
    """Every fault in every live widget of this kernel. No widget may disturb another."""
    faults = []
    widgets = live_widgets()
    for number, widget in enumerate(widgets, 1):
        others = [other.board.scene for other in widgets if other is not widget]
        faults += [f"widget {number}: {fault}" for fault in Driver(widget).run()[:5]]
        if others != [other.board.scene for other in widgets if other is not widget]:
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
        inputs = [leaf for leaf in leaves(widget) if isinstance(leaf, SLIDERS + CHOICES)]
        for leaf in inputs * 2:
            leaf.value = max(settings(leaf), key=partial(cost, leaf))
