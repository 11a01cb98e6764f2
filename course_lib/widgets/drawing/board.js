// Draws the scene that board.py sends, and reports the pointer. Text only ever enters the page
// as text nodes.

const SVG = "http://www.w3.org/2000/svg";

function html(tag, className, style = {}, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  Object.assign(node.style, style);
  node.append(...children);
  return node;
}

function svg(tag, attributes, ...children) {
  const node = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function drawing(width, height, ...children) {
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none" }, ...children);
}

function path({ d, colour, dashed, opacity, weight }) {
  if (opacity) return svg("path", { d, fill: colour, "fill-opacity": opacity });
  const dashes = dashed ? "6 6" : "none";
  return svg("path", { d, fill: "none", stroke: colour, "stroke-width": weight, "stroke-dasharray": dashes });
}

function keyStrip(key) {
  if (!key) return "";
  if (!key.ramp) {
    const swatch = (label, i) =>
      html("span", "", {}, html("i", "pbp-swatch", { background: key.colours[i] }), label);
    return html("div", "pbp-classes", {}, ...key.labels.map(swatch));
  }
  const ramp = html("div", "pbp-ramp", { background: `linear-gradient(to right, ${key.colours})` });
  const labels = key.labels.map((label) => html("span", "", {}, label));
  return html("div", "", {}, ramp, html("div", "pbp-ends", {}, ...labels));
}

// The overlay has 100 units to a pixel.
function overlay(tile) {
  const [columns, rows] = tile.size;
  const layers = tile.shapes.filter((shape) => shape.opacity).map(path);
  if (tile.grid) {
    let d = "";
    for (let c = 1; c < columns; c++) d += `M${c * 100},0V${rows * 100}`;
    for (let r = 1; r < rows; r++) d += `M0,${r * 100}H${columns * 100}`;
    layers.push(path({ d, colour: "#80808066", weight: 1 }));
  }
  for (const shape of tile.shapes.filter((shape) => !shape.opacity)) {
    layers.push(path({ ...shape, colour: "#00000090", weight: shape.weight + 1.5 }), path(shape));
  }
  for (const [r, c, text, dark] of tile.numbers) {
    const style = { "font-size": tile.font * 100, fill: dark ? "#fff" : "#000" };
    layers.push(svg("text", { x: c * 100 + 50, y: r * 100 + 52, ...style }, text));
  }
  return drawing(columns * 100, rows * 100, ...layers);
}

function picture(tile) {
  const pixels = html("canvas", "");
  [pixels.width, pixels.height] = tile.size;
  pixels.setAttribute("role", "img");
  pixels.setAttribute("aria-label", tile.title);
  const width = `${(100 * tile.width) / tile.slot}%`;
  const style = { width, aspectRatio: tile.size.join("/") };
  const frame = html("div", "pbp-picture", style, pixels, overlay(tile), html("div", "pbp-reading"));
  frame.classList.toggle("pbp-clickable", tile.clickable);
  frame.classList.toggle("pbp-matrix", tile.grid);
  frame.tile = tile;
  return [frame, html("div", "pbp-key", { width }, keyStrip(tile.key))];
}

// A plot has 10 000 units each way.
function plot(tile, onlyPlots) {
  const d = tile.y_ticks.map(([y]) => `M0,${y * 1e4}H10000`).join("");
  const area = drawing(1e4, 1e4, path({ d, colour: "#80808040", weight: 1 }), ...tile.shapes.map(path));
  const labels = [
    ...tile.x_ticks.map(([x, text]) => html("span", "pbp-x", { left: `${x * 100}%` }, text)),
    ...tile.y_ticks.map(([y, text]) => html("span", "pbp-y", { top: `${y * 100}%` }, text)),
  ];
  const entry = ([label, colour, dashed]) =>
    html("span", "", {}, html("i", "pbp-stroke", { borderTop: `3px ${dashed ? "dotted" : "solid"} ${colour}` }), label);
  const size = onlyPlots ? { height: `${tile.height}px` } : { aspectRatio: tile.aspect };
  const body = html("div", "pbp-plot", size, html("span", "pbp-y-label", {}, tile.y_label),
    html("div", "pbp-area", {}, area, ...labels));
  return [body, html("div", "pbp-key pbp-classes", {}, html("span", "", {}, tile.x_label), ...tile.legend.map(entry))];
}

function table(tile) {
  const line = (tag, cells, className) =>
    html("tr", className, {}, ...cells.map((cell) => html(tag, "", {}, cell)));
  const head = tile.header.length ? [line("th", tile.header, "")] : [];
  const body = tile.cells.map((cells, i) => line("td", cells, i === tile.highlight ? "pbp-chosen" : ""));
  return [html("table", "pbp-table", {}, ...head, ...body)];
}

function row(tiles) {
  if (typeof tiles === "string") return html("div", "pbp-text", {}, tiles);
  const onlyPlots = tiles.every((tile) => tile.kind === "plot");
  const column = (tile) => (tile.kind === "table" ? `${tile.slot}px` : `minmax(0, ${tile.slot}fr)`);
  const parts = (tile) => {
    if (tile.kind === "picture") return picture(tile);
    return tile.kind === "plot" ? plot(tile, onlyPlots) : table(tile);
  };
  const style = {
    gridTemplateColumns: tiles.map(column).join(" "),
    maxWidth: `${tiles.reduce((sum, tile) => sum + tile.slot + 14, -14)}px`,
  };
  const cells = tiles.flatMap((tile) => [html("div", "pbp-title", {}, tile.title), html("div", "pbp-body", {}, ...parts(tile))]);
  return html("div", "pbp-row", style, ...cells);
}

// Makes the children of `node` like `fresh`, touching only what differs. Replacing them all would
// have the browser style, lay out and paint the whole board again at every move of a slider.
function patchChildren(node, fresh) {
  while (node.childNodes.length > fresh.length) node.lastChild.remove();
  fresh.forEach((wanted, i) => {
    const old = node.childNodes[i];
    if (!old) return node.append(wanted);
    if (old.nodeName !== wanted.nodeName) return old.replaceWith(wanted);
    if (old.nodeValue !== wanted.nodeValue) old.nodeValue = wanted.nodeValue;
    if (!old.attributes) return;
    for (const name of old.getAttributeNames()) if (!wanted.hasAttribute(name)) old.removeAttribute(name);
    for (const { name, value } of wanted.attributes) {
      if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    }
    old.tile = wanted.tile;
    patchChildren(old, [...wanted.childNodes]);
  });
}

// Paints the pictures that changed. A pixel is one index into the palette, or else four bytes.
// Going straight to a canvas takes no trip through the browser's loader, and cannot flicker.
function paint(model, el) {
  for (const frame of el.querySelectorAll(".pbp-picture")) {
    const { trait, version, size: [columns, rows] } = frame.tile;
    const target = frame.firstChild;
    const stamp = `${trait} ${version} ${columns}`;
    if (target.painted === stamp) continue;
    const { buffer, byteOffset, byteLength } = model.get(trait);
    const bytes = new Uint8Array(buffer, byteOffset, byteLength);
    const image = new ImageData(columns, rows);
    const count = columns * rows;
    if (frame.tile.indexed) {
      const palette = new Uint32Array(bytes.slice(count).buffer);
      const pixels = new Uint32Array(image.data.buffer);
      for (let i = 0; i < count; i++) pixels[i] = palette[bytes[i]];
    } else {
      image.data.set(bytes);
    }
    target.getContext("2d").putImageData(image, 0, 0);
    target.painted = stamp;
  }
}

// A magnified pixel is a sharp square. A picture near or below its own size is resampled
// smoothly, because dropping or repeating the odd row would draw a pattern that is not there.
function sharpen(el) {
  for (const frame of el.querySelectorAll(".pbp-picture")) {
    const scale = (frame.clientWidth * devicePixelRatio) / frame.tile.size[0];
    frame.classList.toggle("pbp-crisp", scale >= 1.8);
  }
}

// One message is under way at a time, so a fast drag builds no backlog. Returns the function
// that puts the latest read-outs back after a redraw.
function trackPointer(model, el) {
  let hover = null, presses = [], stroke = null, readings = {}, sentAt = 0, due = false;

  function showReadings() {
    for (const frame of el.querySelectorAll(".pbp-picture")) {
      frame.lastChild.textContent = (hover && readings[frame.tile.index]) || "";
    }
  }
  function send() {
    due = true;
    if (Date.now() - sentAt < 2000) return;
    model.send({ hover, presses });
    [presses, sentAt, due] = [[], Date.now(), false];
  }
  function locate(event) {
    const frame = event.target.closest(".pbp-picture");
    if (!frame) return null;
    const { size, corner, index, clickable } = frame.tile;
    const box = frame.getBoundingClientRect();
    const cell = (share, count) => Math.min(count - 1, Math.max(0, Math.floor(share * count)));
    const r = cell((event.clientY - box.top) / box.height, size[1]);
    const c = cell((event.clientX - box.left) / box.width, size[0]);
    return { place: [index, r + corner[0], c + corner[1]], clickable };
  }

  el.addEventListener("pointerdown", (event) => {
    const found = locate(event);
    if (!found?.clickable || event.button !== 0) return;
    hover = stroke = found.place;
    presses.push([...stroke, true]);
    send();
  });
  el.addEventListener("pointermove", (event) => {
    const place = locate(event)?.place ?? null;
    if (!(event.buttons & 1)) stroke = null;
    if (String(place) === String(hover)) return;
    hover = place;
    if (!hover) return showReadings();
    if (stroke?.[0] === hover[0]) presses.push([...hover, false]);
    send();
  });
  el.addEventListener("pointerleave", () => {
    hover = stroke = null;
    showReadings();
  });
  model.on("msg:custom", (message) => {
    [readings, sentAt] = [message.readings, 0];
    showReadings();
    if (due) send();
  });
  return function refresh() {
    showReadings();
    if (hover) send();
  };
}

function render({ model, el }) {
  const refreshReadings = trackPointer(model, el);
  let drawn = 0;

  function draw() {
    const { rows, notices, stale } = model.get("scene");
    patchChildren(el, [
      html("div", "", {}, ...notices.map((text) => html("div", "pbp-notice", {}, text))),
      html("div", stale ? "pbp-scene pbp-stale" : "pbp-scene", {}, ...rows.map(row)),
    ]);
    paint(model, el);
    sharpen(el);
    refreshReadings();
    el.dataset.drawn = ++drawn;
  }

  el.classList.add("pbp-board");
  const resizes = new ResizeObserver(() => sharpen(el));
  resizes.observe(el);
  model.on("change:scene", draw);
  draw();
  return () => resizes.disconnect();
}

export default { render };
