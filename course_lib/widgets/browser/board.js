// One view of a live widget. Requests go on two lanes, one at a time on each, so nothing queues up:
// what the reader does goes on the first, and the second is used only while the first is empty.
// For tests, `data-drawn` counts the frames shown, and `data-quiet` says that nothing is left to ask.

const REST = 100;  // milliseconds after a move, before working ahead
const LATE = 700;  // milliseconds of waiting, before the pictures fade
const HOSTS_KEYS = /^(Escape|Tab|Page|F\d)/;

class View {
  #el;
  #link;
  #panels = new Panels();
  #controls = new Controls((event, plain) => this.#act(event, plain));
  #ahead = new Ahead(this.#controls);
  #pointer = new Pointer(this.#panels, (...press) => this.#act({ press }, false), () => this.#spare());
  #below = html("div", "pbp-below", {}, this.#panels.node);
  #unheard = [];  // the reader's events, until the kernel has answered them
  #drawnAhead = false;  // whether the frame on show is newer than any answer under way
  #room = {};
  #toldRoom = null;
  #dragging = false;
  #inUse = false;
  #resting = null;
  #fading = null;

  constructor(model, el) {
    this.#el = el;
    el.classList.add("pbp-board");
    // In a drag, the kernel works on the next frame while this one is painted.
    const onArrival = (lane) => lane === "moves" && this.#dragging && this.#flush(2);
    this.#link = new Link(model, (whole) => this.#takeWhole(whole), (moved) => this.#outdate(moved), onArrival);
    const stop = new AbortController();
    const on = (target, names, listener) =>
      names.split(" ").forEach((name) => target.addEventListener(name, listener, { signal: stop.signal }));
    on(el, "pointermove pointerdown focusin input", (event) => this.#use(event.target));
    on(el, "pointerleave focusout", (event) => this.#leave(event));
    // Letting go sends the last value at once, without waiting for the frame before it.
    on(el, "pointerup pointercancel touchend", () => {
      this.#dragging = false;
      this.#flush(2);
    });
    on(el, "pointerdown", ({ target }) => (this.#dragging = target.type === "range"));
    on(el, "keydown", (event) => {
      const chord = event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key === "Enter");
      if (!chord && !HOSTS_KEYS.test(event.key)) event.stopPropagation();  // It is no notebook shortcut.
    });
    const remeasure = () => this.#remeasure();
    on(el, "pointerenter", remeasure);
    on(window, "resize", remeasure);
    on(document, "pbp-scaled", remeasure);
    const observers = [new ResizeObserver(remeasure), new IntersectionObserver(remeasure)];
    observers.forEach((observer) => observer.observe(el));
    this.close = () => {
      stop.abort();
      observers.forEach((observer) => observer.disconnect());
      this.#link.stop();
      this.#inUse = false;
    };
  }

  #show(frame) {
    const before = this.#panels.frame;
    const same = before?.digest === frame.digest;
    if (same && [...frame.parts.keys()].every((name) => before.parts.has(name))) return;
    this.#panels.show(frame);
    this.#room = this.#panels.measure();
    this.#pointer.show();
    if (!same) this.#el.dataset.drawn = Number(this.#el.dataset.drawn ?? 0) + 1;
  }

  #setControls({ inputs, ahead }) {
    const unheard = new Set(this.#unheard.map(({ event }) => event.input));
    const [above, beside] = this.#controls.update(inputs.children, unheard);
    if (!above.parentNode) {
      this.#below.prepend(beside);
      this.#el.append(above, this.#below);
    }
    this.#ahead.willing = ahead;
  }

  #takeWhole(whole) {
    this.#ahead.forget();
    this.#pointer.forget();
    this.#setControls(whole);
    this.#show(whole.frame);
    this.#toldRoom = null;  // The state that a new view starts from may be old.
    this.#spare();
  }

  #outdate(moved) {
    this.#ahead.forget();
    this.#inUse = false;
    if (!moved) return;
    this.#pointer.forget();
    this.#toldRoom = null;
    this.#spare();
  }

  #remeasure() {
    const room = this.#panels.measure();
    if (JSON.stringify(room) !== JSON.stringify(this.#room)) this.#ahead.forget();
    this.#room = room;
    this.#spare();
  }

  #use(target) {
    const own = this.#controls.leaves.find(({ node }) => node.contains(target));
    const other = own?.state.plain && own !== this.#ahead.inHand;
    if (other) this.#ahead.inHand = own;
    if (this.#inUse && !other) return;
    this.#inUse = true;
    this.#rest();
  }

  // While the reader is elsewhere anything may change, so nothing is kept.
  #leave({ type, relatedTarget }) {
    const stays = type === "focusout" ? this.#el.contains(relatedTarget) || this.#el.matches(":hover") : this.#el.matches(":focus-within");
    if (stays) return;
    this.#inUse = false;
    this.#ahead.forget();
    this.#pointer.forget();
  }

  #rest() {
    clearTimeout(this.#resting);
    this.#el.dataset.quiet = false;
    this.#resting = setTimeout(() => {
      this.#resting = null;
      this.#spare();
    }, REST);
  }

  // Resolves to whether the kernel took the event.
  #act(event, plain) {
    const last = this.#unheard.at(-1);
    if (plain && last && !last.sent && last.event.input === event.input) this.#unheard.pop();
    const answered = new Promise((resolve) => this.#unheard.push({ event, resolve }));
    if (plain) this.#ahead.moved();
    else this.#ahead.forget();
    this.#pointer.forget();
    this.#drawnAhead = false;
    this.#showAhead();
    this.#flush(1);
    this.#rest();
    return answered;
  }

  #showAhead() {
    const frame = this.#ahead.present;
    if (!frame || !this.#unheard.length) return;
    this.#drawnAhead = true;
    this.#show(frame);
  }

  #ask(lane, content, then, buffers) {
    this.#link.ask(lane, { ...content, room: this.#room }, [this.#panels.frame, ...this.#ahead.frames], then, buffers);
  }

  // Sends what the reader has done, unless `most` requests are under way. A piece of a file ends one.
  #flush(most) {
    const waiting = this.#unheard.filter((one) => !one.sent);
    this.#wait(this.#unheard.length > 0 && !this.#drawnAhead);
    if (!waiting.length || this.#link.underWay("moves") >= most) return;
    const batch = waiting.slice(0, waiting.findIndex(({ event }) => event.piece) + 1 || undefined);
    const { piece } = batch.at(-1).event;
    for (const one of batch) one.sent = true;
    this.#toldRoom = JSON.stringify(this.#room);
    const events = batch.map(({ event }) => ({ ...event, piece: Boolean(event.piece) }));
    this.#ask("moves", { events, passing: this.#dragging }, (answer) => this.#takeMove(batch, answer), piece ? [piece] : []);
  }

  // A delayed CSS transition would do, but has the browser paint every picture afresh at once.
  #wait(busy) {
    const { node } = this.#panels;
    if (node.getAttribute("aria-busy") === String(busy)) return;
    node.setAttribute("aria-busy", busy);
    clearTimeout(this.#fading);
    node.classList.remove("pbp-late");
    if (busy) this.#fading = setTimeout(() => node.classList.add("pbp-late"), LATE);
  }

  #takeMove(batch, answer) {
    this.#unheard = this.#unheard.filter((one) => !batch.includes(one));
    const latest = !this.#unheard.length;
    if (answer.frame) {
      if (latest) this.#ahead.confirm(answer.frame);
      this.#setControls(answer);
      const overtaken = this.#drawnAhead || (!this.#dragging && this.#link.underWay("moves"));
      if (latest || !overtaken) this.#show(answer.frame);
    } else if (latest || !answer.later) {
      this.#toldRoom = null;  // It was lost or interrupted, so ask how things stand.
    }
    for (const one of batch) one.resolve(Boolean(answer.frame));
    this.#flush(1);
    this.#spare();
  }

  // Uses the second lane: for a frame that fits the screen, else for values, else to work ahead.
  #spare() {
    if (!this.#panels.frame || this.#unheard.length || this.#link.underWay("spare") || !this.#el.offsetWidth) return;
    const { take, ...content } =
      this.#refit() ?? this.#pointer.next() ?? (this.#inUse && !this.#resting && this.#ahead.next() || {});
    this.#el.dataset.quiet = !take && !this.#resting;
    if (!take) return;
    this.#ask("spare", content, (answer) => {
      take(answer);
      if (answer.later) this.#rest();
      this.#showAhead();
      this.#spare();
    });
  }

  #refit() {
    if (this.#toldRoom === JSON.stringify(this.#room)) return;
    this.#toldRoom = JSON.stringify(this.#room);
    const take = (answer) => {
      if (!answer.frame || this.#unheard.length) return;
      this.#setControls(answer);
      this.#show(answer.frame);
    };
    return { events: [], take };
  }
}

export default {
  render({ model, el }) {
    return new View(model, el).close;
  },
};
