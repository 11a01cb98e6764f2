// Requests to board.py, and its messages unpacked in the order they came.

const GIVE_UP = 15_000;  // After this long, an unanswered request no longer holds back the next.
const QUICK_TRIP = 25;  // milliseconds there and back, less the kernel's own
const ARRAY_TYPES = { uint8: Uint8Array, float32: Float32Array, float64: Float64Array };

function bytesOf(data) {
  return new Uint8Array(data.buffer ?? data, data.byteOffset, data.byteLength);
}

function addBytes(bytes, others) {
  for (let i = 0; i < bytes.length; i++) bytes[i] += others[i];
}

function accumulate(bytes, lag) {
  if (lag > 8) return addBytes(bytes.subarray(lag), bytes);
  for (let first = 0; first < lag; first++) {
    for (let i = first, sum = 0; i < bytes.length; i += lag) bytes[i] = sum = (sum + bytes[i]) & 255;
  }
}

// A `Response` would be shorter, but lets the page's other tasks go first.
async function inflate(packed, length) {
  const bytes = new Uint8Array(length);
  const { writable, readable } = new DecompressionStream("deflate");
  const writer = writable.getWriter(), reader = readable.getReader();
  writer.write(packed);
  writer.close();
  for (let at = 0, piece; (piece = (await reader.read()).value); at += piece.length) bytes.set(piece, at);
  return bytes;
}

function unhalve(halved, length) {
  const bytes = new Uint8Array(length);
  for (let i = 0, other = (length + 1) >> 1; i < length; i += 2) {
    const low = halved[i >> 1] & 15, high = halved[i >> 1] >> 4;
    bytes[i] = low < 15 ? low - 7 : halved[other++];
    bytes[i + 1] = high < 15 ? high - 7 : halved[other++];
  }
  return bytes;
}

// Undoes `pack` of arrays.py.
async function unpack(header, packed, held) {
  const Type = ARRAY_TYPES[header.type];
  let bytes = "inflated" in header ? await inflate(packed, header.inflated) : bytesOf(packed);
  if (header.halved) bytes = unhalve(bytes, header.shape.reduce((size, side) => size * side, Type.BYTES_PER_ELEMENT));
  for (const lag of header.lags) accumulate(bytes, lag);
  if (header.base) addBytes(bytes, bytesOf(held.get(header.base).data));
  return [header.name, { ...header, data: new Type(bytes.buffer) }];
}

// The message with its `arrays` by name, and with its frame made whole from them and `held`.
async function opened(message, buffers, held = new Map()) {
  const arrays = new Map(await Promise.all((message.arrays ?? []).map((header, i) => unpack(header, buffers[i], held))));
  const bytes = (buffers ?? []).reduce((sum, buffer) => sum + buffer.byteLength, 0);
  if (!message.frame) return { ...message, arrays, bytes };
  const parts = new Map();
  const part = (name) => {
    parts.set(name, held.get(name) ?? arrays.get(name) ?? message.frame.tiles[name]);
    if (!parts.get(name)) throw new Error("This frame builds on one that never came.");
    return parts.get(name);
  };
  const panel = (names) => Object.fromEntries(Object.entries(names).map(([role, name]) => [role, part(name)]));
  const rows = message.frame.rows.map((row) => (typeof row === "string" ? row : row.map(panel)));
  const frame = { ...message.frame, rows, parts };
  return { ...message, frame, bytes: bytes + JSON.stringify(message.frame).length };
}

// A message whose buffers come in pieces.
class Parcel {
  #message;
  #held;
  #bytes;
  #filled = 0;

  constructor(message, held) {
    [this.#message, this.#held] = [message, held];
    this.#bytes = new Uint8Array(message.sizes.reduce((sum, size) => sum + size));
  }

  get rest() {
    return [this.#message.to, this.#filled];
  }

  // The opened message, if this piece was its last.
  add(piece) {
    const { byteLength } = piece;
    this.#bytes.set(bytesOf(piece), this.#filled);
    this.#filled += byteLength;
    if (this.#filled < this.#bytes.length) return { parcel: this, bytes: byteLength };
    let at = 0;
    const buffers = this.#message.sizes.map((size) => this.#bytes.subarray(at, (at += size)));
    return opened(this.#message, buffers, this.#held).then((answer) => ({ ...answer, bytes: byteLength }));
  }
}

class Link {
  #model;
  #waiting = new Map();
  #inOrder = Promise.resolve();
  #prefix = Math.random().toString(36).slice(2);  // Every view of a widget hears every answer.
  #count = 0;
  #quick = false;  // whether the last large answer came quickly

  // `onWhole` gets a frame that came unasked. `onOutdated(moved)` is called when a cell has run,
  // or another view has moved a control. `onArrival(lane)` is called before an answer is unpacked.
  constructor(model, onWhole, onOutdated, onArrival) {
    this.#model = model;
    const whole = () => {
      const message = model.get("whole");
      this.#next(async () => onWhole(await opened(message, message.buffers)));
    };
    const custom = (message, buffers) => this.#next(async () => {
      const request = this.#waiting.get(message.to);
      if (!request) return (message.outdated || message.moved) && onOutdated(message.moved);
      const quick = Date.now() - request.at - message.took < QUICK_TRIP;
      onArrival(request.lane);
      const parcel = message.sizes ? new Parcel(message, request.held) : buffers?.length && request.parcel;
      const opening = parcel ? parcel.add(buffers[0]) : opened(message, buffers, request.held);
      const answer = { ...(await Promise.resolve(opening).catch(console.warn)), quick };
      if (answer.bytes > LEAST_PIECE) this.#quick = quick;
      for (const { follows, held } of this.#waiting.values()) {
        if (follows === request.id) answer.frame?.parts.forEach((part, name) => held.set(name, part));
      }
      for (const earlier of this.#waiting.values()) {  // Answers keep their order, so these are lost.
        if (earlier === request) break;
        this.#close(earlier, {});
      }
      this.#close(request, answer);
    });
    model.on("change:whole", whole);
    model.on("msg:custom", custom);
    this.stop = () => {
      model.off("change:whole", whole);
      model.off("msg:custom", custom);
    };
    whole();
  }

  #next(task) {
    this.#inOrder = this.#inOrder.then(task).catch(console.error);
  }

  #close(request, answer) {
    this.#waiting.delete(request.id);
    request.then(answer);
  }

  // How many requests on `lane` are under way.
  underWay(lane) {
    return [...this.#waiting.values()].filter((one) => one.lane === lane && Date.now() - one.at < GIVE_UP).length;
  }

  // The parts of `frames` are not sent again. `then` gets the answer.
  // With a `parcel` from an earlier answer, it asks for the next piece of that.
  ask(lane, { parcel, ...content }, frames, then, buffers = []) {
    const id = `${this.#prefix}-${++this.#count}`;
    const held = new Map(parcel ? [] : frames.flatMap((frame) => [...frame.parts]));
    const follows = [...this.#waiting.values()].findLast((one) => one.lane === lane)?.id;
    this.#waiting.set(id, { id, lane, held, follows, parcel, then, at: Date.now() });
    try {
      this.#model.send({ ...content, id, follows, rest: parcel?.rest, quick: this.#quick, held: [...held.keys()] }, undefined, buffers);
    } catch (error) {  // The kernel has gone, so this is a request with no answer, like any lost one.
      console.warn(error);
    }
  }
}
