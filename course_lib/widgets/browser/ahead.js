// The frames that were worked out ahead, by the values of the plain inputs, and which to get next.

const REACH = 10;  // steps each way, for the input in hand
const FRAMES_A_MOVE = 32;
const BYTES_A_MOVE = 2e6;
// One piece of a frame is on the wire at a time, and has left it by the time a real move is worked out.
const LEAST_PIECE = 24e3;  // Bytes. Pieces grow for as long as they come quickly.
const MOST_FRAMES = 96;
const MOST_MEMORY = 32e6;

class Ahead {
  #controls;
  #frames = new Map();  // Null where the kernel had none to give. The least lately used comes first.
  #spent = { frames: 0, bytes: 0 };
  #unfinished = {};  // the key and the parcel of a frame that has partly come
  #piece = LEAST_PIECE;
  #trusted = true;
  willing = false;
  inHand = null;

  constructor(controls) {
    this.#controls = controls;
  }

  get #inputs() {
    return this.#controls.leaves.filter((own) => own.state.plain);
  }

  #key(changed, value) {
    return JSON.stringify(this.#inputs.map((own) => (own === changed ? value : own.state.value)));
  }

  get frames() {
    return [...this.#frames.values()].filter(Boolean);
  }

  // The frame for the inputs as they stand, if there is one.
  get present() {
    return this.#frames.get(this.#key());
  }

  // An answer that is still on its way then goes into a map that nothing reads.
  forget() {
    this.#frames = new Map();
    this.#unfinished = {};
    this.moved();
  }

  moved() {
    this.#spent = { frames: 0, bytes: 0 };
  }

  // The kernel works out every real move afresh. If it ever disagrees, the function depends on more
  // than its arguments.
  confirm(frame) {
    if (!this.present || this.present.digest === frame.digest) return;
    this.#trusted = false;
    this.forget();
  }

  // [input, index of a value], the likeliest first. A value with no frame ends the way past it.
  *#moves() {
    const free = this.#inputs.filter(({ state }) => !state.disabled && !state.hidden);
    const first = free.includes(this.inHand) ? this.inHand : free[0];
    const open = new Set([1, -1]);
    for (let distance = 1; first && distance <= REACH; distance++) {
      const { at, index } = stopsOf(first.state);
      for (const way of open) {
        yield [first, index + way * distance];
        if (!this.#frames.get(this.#key(first, at(index + way * distance)))) open.delete(way);
      }
      if (distance > 1) continue;
      yield [first, index];
      for (const own of free) for (const way of [1, -1]) yield [own, stopsOf(own.state).index + way];
    }
  }

  // The next request, and the function that takes its answer; or nothing, if all is done.
  next() {
    const spent = this.#spent, frames = this.#frames, unfinished = this.#unfinished;
    const enough = spent.frames >= FRAMES_A_MOVE || (spent.bytes >= BYTES_A_MOVE && !unfinished.parcel);
    if (!this.willing || !this.#trusted || enough) return;
    for (const [own, index] of this.#moves()) {
      const { count, at } = stopsOf(own.state);
      if (index < 0 || index >= count) continue;
      const key = this.#key(own, at(index));
      const known = frames.get(key);
      if (frames.delete(key)) {
        frames.set(key, known);
        continue;
      }
      const parcel = unfinished.key === key ? unfinished.parcel : undefined;
      const take = (answer) => {
        if (!answer.parcel) spent.frames++;
        spent.bytes += answer.bytes ?? 0;
        if (!answer.quick) this.#piece = Math.max(LEAST_PIECE, this.#piece >> 1);
        else if (answer.parcel) this.#piece *= 2;
        Object.assign(unfinished, { key, parcel: answer.parcel });
        if (!answer.later && !answer.parcel) frames.set(key, answer.frame ?? null);
        this.willing = answer.ahead ?? this.willing;
        this.#trim();
      };
      return { suppose: [own.state.id, at(index)], parcel, most: this.#piece, take };
    }
  }

  #trim() {
    const parts = () => new Set(this.frames.flatMap((frame) => [...frame.parts.values()]));
    const memory = () => [...parts()].reduce((sum, part) => sum + (part.data?.byteLength ?? 0), 0);
    while (this.#frames.size > MOST_FRAMES || memory() > MOST_MEMORY) {
      this.#frames.delete(this.#frames.keys().next().value);
    }
  }
}
