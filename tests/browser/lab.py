"""Drive the real `course start` in Chromium.

with open_lab() as lab:
    lab.open("notebooks/00_images.ipynb")
    lab.run_all()
    assert lab.problems() == []
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import psutil
from playwright.sync_api import sync_playwright

from tests.programs import require

SCREEN = {"width": 1366, "height": 768}
BACK_ROW = 1.1  # The least size of a slide: its text is then 20 pixels high, of 768.
PATIENCE = 180  # Seconds. Only a failing test waits this long, and machines get busy.
COURSE = (sys.executable, "-m", "course_lib")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PANEL = "window.jupyterapp.shell.currentWidget"


@contextmanager
def chromium(**options):
    """A page the size of a projector's screen. `options` go to Playwright's `new_page`."""
    program = require("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        try:
            page = browser.new_page(**{"viewport": SCREEN, **options})
            page.set_default_timeout(PATIENCE * 1000)
            yield page
        finally:
            browser.close()


@dataclass
class Server:
    url: str
    token: str
    folder: Path
    log: Path


@contextmanager
def serve(folder=None, *, course=COURSE, env=None, extra=()):
    """Run `course start` on a free port, with none of this user's Jupyter files."""
    with tempfile.TemporaryDirectory(prefix="lab-", ignore_cleanup_errors=True) as name:
        home = Path(name)
        folder = Path(folder or home / "work")
        private = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
        private += ["JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
        env = {**os.environ, **{key: str(home / key) for key in private}, **(env or {})}
        options = ["--no-browser", "--port=0", "--allow-root", "--expose-app-in-browser"]
        log = home / "server.log"
        with log.open("wb") as output:
            process = psutil.Popen(
                [*course, "start", str(folder), *options, *extra],
                cwd=home,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        try:
            info = _wait_for_server(process, Path(env["JUPYTER_RUNTIME_DIR"]), log)
            yield Server(info["url"], info["token"], folder, log)
        finally:
            _end(process)


def _wait_for_server(process, runtime, log):
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        if b"Use Control-C" in log.read_bytes():
            with suppress(StopIteration, ValueError):  # The file may not be written yet.
                return json.loads(next(runtime.glob("jpserver-*.json")).read_bytes())
        time.sleep(0.05)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text('utf-8', 'replace')}")


def _end(process):
    """End the server and its kernels."""
    family = []
    with suppress(psutil.NoSuchProcess):
        family = [process, *process.children(recursive=True)]
    for member in family:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()


@contextmanager
def open_lab(folder=None, **options):
    """A `Lab`: a new server, as for `serve`, and a browser page for it."""
    require("chromium")
    with serve(folder, **options) as server, chromium() as page:
        yield Lab(server, page)


@dataclass
class Slide:
    number: int
    title: str
    cells: list[int]  # Those that show.
    covered: int  # How many answers are still covered.
    size: float  # How far it is magnified, on a screen 768 pixels high.
    overflow: int  # Pixels that are off the screen or cut off; 0 if it all shows.

    @property
    def faults(self):
        name = f"slide {self.number} (cells {self.cells[0]}-{self.cells[-1]}, {self.title!r})"
        found = [f"{name} overflows by {self.overflow} px"] * bool(self.overflow)
        if self.size < BACK_ROW:
            found += [f"{name} is too small for the back row: {self.size:.2f}, below {BACK_ROW}"]
        return found


class Lab:
    """One JupyterLab tab. `page` is Playwright's, and `folder` the working folder."""

    def __init__(self, server, page):
        self.server, self.page, self.folder = server, page, server.folder
        self.script_errors = []
        page.on("pageerror", lambda error: self.script_errors.append(str(error)))

    @property
    def notebook(self):
        """A locator of the notebook in front."""
        return self.page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-Notebook")

    def cell(self, index):
        return self.notebook.locator(".jp-Cell").nth(index)

    def command(self, name, **args):
        """Run one of JupyterLab's commands and wait for it."""
        self.page.evaluate(
            "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args); }",
            [name, args],
        )

    def land(self, path=""):
        """Go where `course start` sends a newcomer, or to `path` on the server."""
        self.page.goto(f"{self.server.url}{path}?token={self.server.token}")
        self.page.wait_for_function(f"() => window.jupyterapp && {PANEL}?.sessionContext")
        self.page.evaluate("async () => { await window.jupyterapp.restored; }")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")
        self.wait_idle()

    def open(self, path):
        """Open a notebook of the working folder, closing the last one and its kernel."""
        if not (self.folder / path).is_file():
            raise FileNotFoundError(self.folder / path)
        if self.page.url == "about:blank":
            return self.land(f"lab/tree/{quote(path)}")
        self.page.evaluate(
            f"""async () => {{
                const panel = {PANEL};
                await panel.sessionContext.shutdown();
                panel.dispose();
            }}"""
        )
        self.command("docmanager:open", path=path)
        self.page.wait_for_function(f"path => {PANEL}?.context?.path === path", arg=path)
        self.wait_idle()

    def wait_idle(self):
        """Wait until the kernel has dealt with all that was sent to it so far."""
        self.page.wait_for_function(
            f"""() => {PANEL}.context.isReady && {PANEL}.isRevealed
                && {PANEL}.sessionContext.session?.kernel?.connectionStatus === 'connected'"""
        )
        self._finish(
            f"""{PANEL}.sessionContext.session.kernel
                .requestExecute({{code: '', silent: true}}).done"""
        )

    def _finish(self, promise):
        """Wait for a JavaScript promise. Unlike `evaluate`, this has a time limit."""
        self.page.evaluate(
            f"""() => Promise.race([
                ({promise}).then(() => null),
                new Promise((_, fail) => setTimeout(fail, {PATIENCE * 1000}, Error('timed out'))),
            ])"""
        )

    def run_all(self):
        """Run All Cells, and wait until the outputs and widgets are drawn."""
        self._finish("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        self.settle()

    def run_cell(self, index, source=None):
        """Run one cell, first replacing its text if `source` is given."""
        self.page.evaluate(
            f"""([index, source]) => {{
                const notebook = {PANEL}.content;
                notebook.deselectAll();
                notebook.activeCellIndex = index;
                if (source !== null) notebook.activeCell.model.sharedModel.setSource(source);
            }}""",
            [index, source],
        )
        self._finish("window.jupyterapp.commands.execute('notebook:run-cell')")
        self.settle()

    def sources(self):
        """The text of each cell."""
        return self.page.evaluate(
            f"() => {PANEL}.content.widgets.map(cell => cell.model.sharedModel.getSource())"
        )

    def settle(self):
        """Wait for the kernel, for each widget to appear, and for the layout to stop moving."""
        self.wait_idle()
        self.page.evaluate("() => { window.labSettled = {}; }")
        self.page.wait_for_function(
            f"""() => {{
                const node = {PANEL}.content.node;
                const all = selector => [...node.querySelectorAll(selector)];
                const loading = all('.jp-OutputArea-output').some(
                    output => output.textContent === 'Loading widget...');
                const blank = all('.pbp-board').some(board => !(board.dataset.drawn > 0));
                const state = all('.jp-Cell').map(cell => cell.offsetHeight)
                    + '|' + all('.pbp-board').map(board => board.dataset.drawn);
                const seen = window.labSettled;
                seen.times = state === seen.state ? seen.times + 1 : 0;
                seen.state = state;
                const decoding = all('img[src]').some(image => !image.complete);
                // After 300 polls with no change, `problems` reports what is still missing.
                return seen.times >= (loading || blank || decoding ? 300 : 3);
            }}""",
            polling=100,
        )

    @contextmanager
    def redraw(self, widget):
        """On leaving the block, wait until the board inside the locator `widget` has redrawn."""
        board = widget.locator(".pbp-board").first.element_handle()
        before = int(board.get_attribute("data-drawn"))
        yield
        self.page.wait_for_function(
            "([board, before]) => board.dataset.drawn > before", arg=[board, before]
        )

    def problems(self):
        """A line for each exception, stderr output, undrawn widget and bad formula."""
        return self.page.evaluate(
            f"""() => {PANEL}.content.widgets.flatMap((cell, index) => {{
                const found = [];
                for (const output of cell.model.toJSON().outputs ?? []) {{
                    if (output.output_type === 'error')
                        found.push(`${{output.ename}}: ${{output.evalue}}`);
                    if (output.name === 'stderr')
                        found.push('stderr: ' + [output.text].flat().join('').trim());
                }}
                const all = selector => [...cell.node.querySelectorAll(selector)];
                for (const node of all('.jupyter-widgets.jupyter-widgets-error-widget'))
                    found.push('widget: ' + node.textContent.trim());
                for (const node of all('.jp-OutputArea-output'))
                    if (/^(Error displaying|Loading) widget/.test(node.textContent))
                        found.push('widget: ' + node.textContent.trim());
                for (const node of all('.pbp-board'))
                    if (!(node.dataset.drawn > 0)) found.push('widget: never drawn');
                for (const node of all('mjx-merror'))
                    found.push('formula: ' + node.dataset.mjxError);
                return found.map(text => `cell ${{index}}: ${{text}}`);
            }})"""
        )

    def uncover(self, shown=True):
        """Answer every question rightly and open every answer, or cover them all."""
        self.notebook.locator(".pbp-ask details, .jp-MarkdownOutput details").evaluate_all(
            """(nodes, shown) => nodes.forEach(
                node => { node.open = shown && !node.matches('.pbp-wrong, .pbp-skip'); })""",
            shown,
        )

    def theme(self, name):
        """Switch to the "light" or the "dark" theme."""
        theme = f"JupyterLab {name.title()}"
        self.command("apputils:change-theme", theme=theme)
        self.page.wait_for_function(
            "theme => document.body.dataset.jpThemeName === theme", arg=theme
        )
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def present(self):
        """Start the presentation on its first slide."""
        if self.page.locator(".pbp-sheet").count():
            self.command("pixel-by-pixel:present")
        self.page.evaluate(
            f"""() => {{
                const notebook = {PANEL}.content;
                notebook.deselectAll();
                notebook.activeCellIndex = 0;
            }}"""
        )
        self.command("pixel-by-pixel:present")
        self.settle()

    def slides(self):
        """Page on to the end, yielding the `Slide` after each press that changes it."""
        while True:
            yield self.slide()
            if not self.turn():
                return

    def turn(self, key="PageDown"):
        """Press a key, and say whether something else shows afterwards."""
        before = self.slide()
        self.page.keyboard.press(key)
        after = self.slide()
        return (after.cells, after.covered) != (before.cells, before.covered)

    def slide(self):
        """The `Slide` on the screen, once it has stopped moving."""
        found = self.page.evaluate(
            f"""async () => {{
                const sheet = document.querySelector('.pbp-sheet');
                const state = () => sheet.style.cssText + sheet.offsetHeight;
                for (let last, same = 0; same < 2; last = state()) {{
                    await new Promise(requestAnimationFrame);
                    same = last === state() ? same + 1 : 0;
                }}
                const cells = {PANEL}.content.widgets;
                const shown = cells.filter(
                    cell => cell.node.checkVisibility({{visibilityProperty: true}}));
                const within = selector =>
                    shown.flatMap(cell => [...cell.node.querySelectorAll(selector)]);
                const boxes = shown.map(cell => cell.node.getBoundingClientRect());
                const scrollers = within('.jp-OutputArea-output, .jp-RenderedMarkdown, '
                    + '.cm-scroller, .jupyter-widgets.widget-container, mjx-container[display]');
                return {{
                    number: parseInt(document.querySelector('.pbp-remote span').textContent),
                    title: sheet.dataset.title,
                    cells: shown.map(cell => cells.indexOf(cell)),
                    covered: within('.pbp-ask:not(:has([open])), '
                        + '.jp-MarkdownOutput details:not([open])').length,
                    size: Number(sheet.dataset.size),
                    overflow: Math.round(Math.max(
                        0,
                        ...boxes.flatMap(box => [-box.top, box.bottom - innerHeight]),
                        ...boxes.flatMap(box => [-box.left, box.right - innerWidth]),
                        ...scrollers.map(node => node.scrollWidth - node.clientWidth - 2),
                    )),
                }};
            }}"""
        )
        return Slide(**found)
