// Draws a frame's pictures, plots and tables. Text only ever enters the page as text nodes.

const SVG = "http://www.w3.org/2000/svg";

function html(tag, className, style = {}, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  Object.assign(node.style, style);
  node.append(...children);
  return node;
}

function having(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null) node.removeAttribute(name);
    else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
  return node;
}

function svg(tag, attributes, ...children) {
  const node = having(document.createElementNS(SVG, tag), attributes);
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
  const pixels = having(html("canvas", ""), { role: "img", "aria-label": tile.title || "picture" });
  const width = `${(100 * tile.width) / tile.slot}%`;
  const style = { width, aspectRatio: tile.size.join("/") };
  const box = html("div", "pbp-picture", style, pixels, overlay(tile), html("div", "pbp-reading"));
  box.classList.toggle("pbp-clickable", Boolean(tile.control));
  box.classList.toggle("pbp-matrix", tile.grid);
  return [box, html("div", "pbp-key", { width }, keyStrip(tile.key))];
}

// A plot has 10 000 units each way.
function plot(tile, onlyPlots) {
  const d = tile.y_ticks.map(([y]) => `M0,${y * 1e4}H10000`).join("");
  const area = drawing(1e4, 1e4, path({ d, colour: "#80808040", weight: 1 }), ...tile.shapes.map(path));
  area.setAttribute("role", "img");
  area.setAttribute("aria-label", `Plot: ${tile.title || tile.legend.map(([label]) => label).join(", ") || tile.y_label}`);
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
    html("tr", className, {}, ...cells.map((cell) => html(cell ? tag : "td", "", {}, cell)));
  const head = tile.header.length ? [line("th", tile.header, "")] : [];
  const body = tile.cells.map((cells, i) => line("td", cells, i === tile.highlight ? "pbp-chosen" : ""));
  return [html("table", "pbp-table", {}, ...head, ...body)];
}

// `shown` is the row now in its place. What surrounds a picture is built again only if it differs.
function row(panels, shown) {
  if (typeof panels === "string") return having(html("div", "pbp-text", {}, panels), { role: "status" });
  const tiles = panels.map((panel) => panel.tile);
  const onlyPlots = tiles.every((tile) => tile.kind === "plot");
  const column = (tile) => (tile.kind === "table" ? `${tile.slot}px` : `minmax(0, ${tile.slot}fr)`);
  const style = {
    gridTemplateColumns: tiles.map(column).join(" "),
    maxWidth: `${tiles.reduce((sum, tile) => sum + tile.slot + 14, -14)}px`,
  };
  const cell = (tile, i) => {
    if (tile.kind === "picture" && tile === shown?.[i]?.tile) return new Comment();
    const body = html("div", "pbp-body", {}, ...{ picture, plot, table }[tile.kind](tile, onlyPlots));
    const node = html("div", `pbp-tile pbp-of-${tile.kind}`, {}, html("div", "pbp-title", {}, tile.title), body);
    const [columns, rows] = tile.size ?? [];
    node.classList.toggle("pbp-slim", tile.numbers?.length ? columns <= 5 : columns < 1.6 * rows);
    node.style.setProperty("--slot", `${tile.slot}px`);
    return node;
  };
  return html("div", "pbp-row", style, ...tiles.map(cell));
}

// Makes the children of `node` like `fresh`, touching only what differs. Replacing them all would
// have the browser style, lay out and paint the whole board again at every move of a slider.
// A comment stands for a child that stays as it is.
function patchChildren(node, fresh) {
  while (node.childNodes.length > fresh.length) node.lastChild.remove();
  fresh.forEach((wanted, i) => {
    const old = node.childNodes[i];
    if (wanted instanceof Comment) return;
    if (!old) return node.append(wanted);
    if (old.nodeName !== wanted.nodeName) return old.replaceWith(wanted);
    if (old.nodeValue !== wanted.nodeValue) old.nodeValue = wanted.nodeValue;
    if (!old.attributes) return;
    if (old.nodeName !== "CANVAS") {  // Its size and its class are `paint`'s and `measure`'s.
      for (const name of old.getAttributeNames()) if (!wanted.hasAttribute(name)) old.removeAttribute(name);
    }
    for (const { name, value } of wanted.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    patchChildren(old, [...wanted.childNodes]);
  });
}

function opaque(r, g, b) {
  return r | (g << 8) | (b << 16) | (255 << 24);
}

// Each loop has a function to itself, which the browser compiles once for all pictures.
function fromRGB(words, data) {
  for (let i = 0, j = 0; i < words.length; i++, j += 3) words[i] = opaque(data[j], data[j + 1], data[j + 2]);
}

function fromPalette(words, data, colours) {
  for (let i = 0; i < words.length; i++) words[i] = colours[data[i]];
}

const PALETTES = new Map();

function coloursOf(palette) {
  const colour = (_, i) => {
    const rgb = palette ? parseInt(palette.substr(6 * i, 6), 16) : i * 0x10101;
    return opaque(rgb >> 16, (rgb >> 8) & 255, rgb & 255);
  };
  if (!PALETTES.has(palette)) PALETTES.set(palette, new Int32Array(256).map(colour));
  return PALETTES.get(palette);
}

// A pixel is an index into the palette, a grey level, RGB or RGBA.
function paint(canvas, { name, shape: [rows, columns, channels = 1], palette, data }) {
  if (canvas.painted === name) return;
  if (!canvas.image || canvas.width !== columns || canvas.height !== rows) {
    Object.assign(canvas, { width: columns, height: rows, image: new ImageData(columns, rows) });
  }
  const { image } = canvas;
  const words = new Int32Array(image.data.buffer);
  if (channels === 4) {
    image.data.set(data);
  } else if (channels === 3) {
    fromRGB(words, data);
  } else {
    fromPalette(words, data, coloursOf(palette));
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
  canvas.painted = name;
}

class Panels {
  notices = having(html("div", ""), { role: "alert" });
  scene = html("div", "pbp-scene");
  node = html("div", "pbp-main", {}, this.notices, this.scene);
  frame = null;

  // Each has the `panel` that it shows.
  get pictures() {
    return [...this.scene.querySelectorAll(".pbp-picture")];
  }

  show(frame) {
    const shown = this.frame?.rows;
    this.frame = frame;
    patchChildren(this.notices, frame.notices.map((text) => html("div", "pbp-notice", {}, text)));
    patchChildren(this.scene, frame.rows.map((panels, i) => row(panels, shown?.[i])));
    this.scene.classList.toggle("pbp-stale", frame.stale);
    this.scene.inert = frame.stale;
    const panels = frame.rows.flat().filter((panel) => panel.pixels);
    this.pictures.forEach((box, i) => {
      box.panel = panels[i];
      paint(box.firstChild, box.panel.pixels);
    });
  }

  // Returns each picture's width in the screen's own pixels, however the page is scaled.
  // A magnified pixel is a sharp square, and a picture made to measure is not resampled again.
  // Any other is resampled smoothly: dropping or repeating rows would draw a pattern that is not there.
  measure() {
    const room = {};
    for (const { firstChild: canvas, panel } of this.pictures) {
      const width = canvas.getBoundingClientRect().width * devicePixelRatio;
      canvas.classList.toggle("pbp-crisp", width >= 1.8 * canvas.width || Math.abs(width - canvas.width) <= 1);
      room[panel.tile.index] = Math.round(width);
    }
    return room;
  }
}
