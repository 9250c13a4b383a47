"use strict";
// The data, and small tools for numbers, elements and canvases.

const TAU = 2 * Math.PI;
const SERIES_COLOURS = ["blue", "orange", "green"];

const $ = (selector) => document.querySelector(selector);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const greatest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const count = (length) => Array.from({ length }, (_, index) => index);

/** The numbers of a `Packed` in packed.rs. */
function unpack({ width, offset, scale, base64 }) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stored = new { 1: Uint8Array, 2: Uint16Array, 4: Float32Array }[width](bytes.buffer);
  return new Float64Array(stored).map((number) => offset + scale * number);
}

const report = JSON.parse($("#data").textContent, (_, value) =>
  value?.scale === undefined ? value : unpack(value),
);

/** The index of the entry of the ascending `values` that is nearest to `target`. */
function nearest(values, target) {
  let [low, high] = [0, values.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] < target) low = middle;
    else high = middle;
  }
  return target - values[low] <= values[high] - target ? low : high;
}

/** `value` to `decimals` places, with a true minus sign and never as −0. */
function fixed(value, decimals) {
  if (!Number.isFinite(value)) return "–";
  const text = Math.abs(value).toFixed(clamp(decimals, 0, 12));
  return (value < 0 && Number(text) > 0 ? "−" : "") + text;
}

/** The decimals that give `size` so many significant `digits`. */
const decimalsFor = (size, digits) => (size ? digits - 1 - Math.floor(Math.log10(Math.abs(size))) : 0);

/** `value` to `digits` significant figures; whole digits are never rounded away. */
function significant(value, digits = 4) {
  const isTiny = value && Math.abs(value) < 1e-4;
  return isTiny
    ? value.toExponential(digits - 1).replaceAll("-", "−")
    : fixed(value, decimalsFor(value, digits));
}

/** `value` to at most `digits` significant figures, without trailing zeros. */
function compact(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  return (rounded && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded)).replaceAll(
    "-",
    "−",
  );
}

/** The least of 1, 2 and 5 times a power of ten that is at least `value`. */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((step) => step * power >= value * (1 - 1e-9));
}

/** A new element, from a tag and its classes as in `p.note`. Strings among the children stay text. */
function element(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  made.append(...children);
  return made;
}

/** A table of text. The columns numbered in `words` are aligned left. */
function table(header, rows, words = [0]) {
  const line = (tag, cells) =>
    element(
      "tr",
      ...cells.map((cell, column) => element(words.includes(column) ? `${tag}.words` : tag, cell)),
    );
  const body = element("tbody", ...rows.map((row) => line("td", row)));
  return element("table", element("thead", line("th", header)), body);
}

/** A row of buttons of which one is pressed, the first to begin with. */
function choice(labels, choose) {
  const buttons = labels.map((label) => element("button", label));
  const press = (index) => buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
  buttons.forEach((button, index) => (button.onclick = () => (press(index), choose(index))));
  press(0);
  return Object.assign(element("div.choice", ...buttons), { hidden: labels.length < 2 });
}

/** A labelled checkbox, and its input. */
function checkbox(label, checked, onchange) {
  const input = Object.assign(element("input"), { type: "checkbox", checked, onchange });
  return [element("label", input, label), input];
}

/** An entry of a legend, and the element that shows its value. */
function legendEntry(label, colourName) {
  const [swatch, value] = [element("i"), element("b")];
  swatch.style.background = `var(--${colourName})`;
  return [element("span.entry", swatch, label, value), value];
}

/** A colour of the style sheet, in the current scheme. */
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
const font = (pixels) => `${pixels}px ${getComputedStyle(document.body).fontFamily}`;

/** Calls `draw` whenever the width of `node` or the colour scheme changes. */
function whenRestyled(node, draw) {
  let width = node.clientWidth;
  const resized = () => {
    if (node.clientWidth === width) return;
    width = node.clientWidth;
    requestAnimationFrame(draw);
  };
  new ResizeObserver(resized).observe(node);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
}

/** Clears a square canvas, and returns a context in CSS pixels about its centre, and half its side. */
function centred(canvas) {
  const half = canvas.clientWidth / 2;
  canvas.width = canvas.height = Math.round(2 * half * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.translate(half, half);
  Object.assign(context, { lineJoin: "round", font: font(11), textAlign: "center", textBaseline: "middle" });
  return [context, half];
}

/** Fills and strokes the path that `trace` makes, in the named colours that are given. */
function paint(context, { fill, stroke, width = 1, alpha = 1, dash = [] }, trace) {
  context.save();
  context.beginPath();
  trace();
  context.globalAlpha = alpha;
  context.lineWidth = width;
  context.setLineDash(dash);
  if (fill) ((context.fillStyle = colour(fill)), context.fill());
  if (stroke) ((context.strokeStyle = colour(stroke)), context.stroke());
  context.restore();
}

/** An arrow between two points in pixels. */
function arrow(context, [x, y], [toX, toY], colourName, width) {
  const length = Math.hypot(toX - x, toY - y);
  if (length < 1.5) return;
  const head = Math.min(3.6 * width, length);
  context.save();
  context.translate(x, y);
  context.rotate(Math.atan2(toY - y, toX - x));
  const side = [
    [0, width / 2],
    [length - head, width / 2],
    [length - head, 0.48 * head],
  ];
  const corners = [...side, [length, 0], ...side.map(([along, aside]) => [along, -aside]).reverse()];
  paint(context, { fill: colourName }, () => corners.forEach((corner) => context.lineTo(...corner)));
  context.restore();
}
