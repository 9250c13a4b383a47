// Plots along a ruler, drawn by uPlot.

/** The labels of an axis whose ticks are `step` apart. Millions get an M. */
function tickLabels(_plot, ticks, _axis, _space, step) {
  const [size, suffix] = greatest(ticks.map(Math.abs)) >= 1e6 && step >= 1e3 ? [1e6, "M"] : [1, ""];
  const decimals = count(13).find((places) => Number((step / size).toFixed(places)) === step / size) ?? 12;
  const label = (tick) =>
    step < 1e-4 && Math.abs(tick) < 1e-3 ? compact(tick) : fixed(tick / size, decimals);
  return ticks.map((tick) => (tick ? label(tick) + suffix : "0"));
}

/** Time has so many plots that its unit goes on the ticks, to save a line under each. */
const timeLabels = (...axis) => tickLabels(...axis).map((label) => `${label} s`);

/** A range about `low` to `high` that does not magnify rounding noise, nor anything below `finest`. */
function padded(low, high, finest) {
  const least = Math.max(2e-4 * Math.max(Math.abs(low), Math.abs(high)), finest);
  const margin = high - low < least ? least : 0.08 * (high - low);
  return low === 0 && high === 0 ? [0, 1] : [low === 0 ? 0 : low - margin, high + margin];
}

/** A titled plot in `parent` that shows the window and the cursor of `ruler`. */
class Chart {
  /** `y` and `yAxis` are uPlot's scale and axis. `draw` is given the plot after the series are drawn. */
  constructor(parent, ruler, { title, unit, height, data, series, y, yAxis, draw }) {
    this.legend = element("div.legend");
    const caption = element("figcaption", element("h3", title), this.legend);
    this.figure = parent.appendChild(element("figure.chart", caption));
    this.ruler = ruler;
    this.life = new AbortController();
    const axis = (label) => ({
      label,
      labelSize: 16,
      labelFont: font(11),
      font: font(11),
      gap: 4,
      stroke: () => colour("muted"),
      grid: { stroke: () => colour("grid"), width: 1 },
      ticks: { show: false },
      values: tickLabels,
    });
    const size = () => ({ width: this.figure.clientWidth, height });
    const options = {
      ...size(),
      padding: [8, 22, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: () => [ruler.from, ruler.to] }, y },
      axes: [
        { ...axis(ruler.label), size: 22, space: 66, ...(ruler === clock && { values: timeLabels }) },
        { ...axis(unit), size: 52, space: 26, ...yAxis },
      ],
      series: [{}, ...series],
      hooks: { draw: draw ? [draw] : [] },
    };
    this.plot = new uPlot(options, data, this.figure);
    whenRestyled(this.figure, () => this.figure.isConnected && this.plot.setSize(size()));
    operate(this.plot.over, ruler);

    const cursor = this.plot.over.appendChild(element("div.cursor"));
    this.follow(["zoom"], () => this.plot.setScale("x", { min: ruler.from, max: ruler.to }));
    this.follow(["zoom", "move"], () => {
      cursor.style.left = `${(100 * (ruler.at - ruler.from)) / (ruler.to - ruler.from)}%`;
    });
  }

  follow(events, listener) {
    this.ruler.follow(events, listener, this.life.signal);
  }

  remove() {
    this.life.abort();
    this.plot.destroy();
    this.figure.remove();
  }
}

/**
 * A chart of `lines`, each `{ label, curve, colourName, width }`, with the first on top. The legend gives
 * their values at the cursor, down to `finest`, or else what `read(x, y)` makes of them.
 */
function lineChart(parent, ruler, lines, { finest = 1e-12, read, ...options }) {
  const layers = [...lines].reverse();
  const series = layers.map(({ colourName, width = 1.25 }) => ({
    stroke: () => colour(colourName),
    width,
    spanGaps: true,
    pxAlign: 0,
    points: { show: lines[0].curve.x.length < 3, fill: () => colour(colourName) },
  }));
  // Each curve keeps its own peaks, and so has its own places.
  const data = uPlot.join(layers.map(({ curve }) => [Array.from(curve.x), Array.from(curve.y)]));
  const y = { range: (_, low, high) => padded(low ?? 0, high ?? 0, finest) };
  const chart = new Chart(parent, ruler, { height: 132, data, series, y, ...options });
  for (const { label, curve, colourName } of lines) {
    const [entry, value] = legendEntry(label, colourName);
    const decimals = Math.min(decimalsFor(greatest(curve.y.map(Math.abs)), 5), decimalsFor(finest, 1));
    chart.legend.append(entry);
    // A legend that changed its width could wrap, and push the plot from under the pointer.
    value.style.minWidth = `${fixed(-greatest(curve.y.map(Math.abs)), decimals).length + options.unit.length}ch`;
    chart.follow(["move"], () => {
      const index = nearest(curve.x, ruler.at);
      value.textContent =
        read?.(curve.x[index], curve.y[index]) ?? `${fixed(curve.y[index], decimals)} ${options.unit}`;
    });
  }
  return chart;
}

/** Calls `draw` with a context that is clipped to the plotting area and counts CSS pixels from its corner. */
function overPlot({ ctx: context, bbox }, draw) {
  const ratio = uPlot.pxRatio;
  context.save();
  context.translate(bbox.left, bbox.top);
  context.scale(ratio, ratio);
  context.beginPath();
  context.rect(0, 0, bbox.width / ratio, bbox.height / ratio);
  context.clip();
  Object.assign(context, { font: font(11), textAlign: "left", textBaseline: "middle" });
  draw(context, bbox.width / ratio, bbox.height / ratio);
  context.restore();
}

/** A function that writes a label centred near a point, unless it would cover an earlier one. */
function labeller(context, width, height, ink, paper) {
  const taken = [];
  return (text, x, y) => {
    const half = context.measureText(text).width / 2 + 4;
    [x, y] = [clamp(x, half, width - half), clamp(y, 8, height - 8)];
    if (taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 16))
      return false;
    taken.push({ x, y, half });
    paint(context, { fill: paper, alpha: 0.8 }, () => context.rect(x - half, y - 8, 2 * half, 16));
    context.fillStyle = colour(ink);
    context.fillText(text, x - half + 4, y + 0.5);
    return true;
  };
}
