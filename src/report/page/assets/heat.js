// Values over time and one other axis, shown as colour.

/** Evenly spaced stops of the viridis colour map, as in the SVG plots. */
const HEAT_STOPS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

const HEAT_COLOURS = count(256).map((level) => {
  const place = (level / 256) * (HEAT_STOPS.length - 1);
  const [below, above] = HEAT_STOPS.slice(Math.floor(place));
  return [...below.map((part, i) => part + (above[i] - part) * (place % 1)), 255];
});

/** For each of `pixels` from `from` to `to`, the first and the last of the cells at `centres` that it shows. */
function cellsByPixel(centres, from, to, pixels) {
  const cell = (pixel) => nearest(centres, from + ((to - from) * pixel) / pixels);
  return count(pixels).map((pixel) => [cell(pixel), cell(pixel + 1)]);
}

/** Paints `map` over the plotting area. Where cells share a pixel, the highest shows. */
function paintHeat({ ctx: context, bbox, scales }, { times, places, value, range: [low, high] }) {
  const [width, height] = [bbox.width, bbox.height].map(Math.round);
  if (width < 1 || height < 1) return;
  const image = new ImageData(width, height);
  const rows = cellsByPixel(places, scales.y.min, scales.y.max, height);
  const column = new Float64Array(places.length);
  cellsByPixel(times, scales.x.min, scales.x.max, width).forEach(([first, last], x) => {
    column.fill(low);
    for (let time = first; time <= last; time++) {
      for (let row = 0; row < column.length; row++) column[row] = Math.max(column[row], value(time, row));
    }
    rows.forEach(([bottom, top], y) => {
      let highest = low;
      for (let row = bottom; row <= top; row++) highest = Math.max(highest, column[row]);
      const level = Math.min(Math.round((255 * (highest - low)) / (high - low)), 255);
      image.data.set(HEAT_COLOURS[level], 4 * ((height - 1 - y) * width + x));
    });
  });
  context.putImageData(image, Math.round(bbox.left), Math.round(bbox.top));
}

/**
 * A chart of `map`: `value(column, row)` at `times` and `places`, coloured over `range` in `unit`.
 * `describe(place)` names a row, and `options.span()` gives the ends of the vertical axis.
 */
function heatChart(parent, map, { span, draw, ...options }) {
  const chart = new Chart(parent, clock, {
    data: [
      [clock.start, clock.end],
      [0, 0],
    ],
    series: [{ paths: () => null, points: { show: false } }],
    y: { range: span },
    draw: (plot) => (paintHeat(plot, map), draw?.(plot)),
    ...options,
  });
  chart.figure.classList.add("heat");
  const [reading, bar] = [element("div.reading"), element("i.bar")];
  bar.style.background = `linear-gradient(to right, ${HEAT_STOPS.map((stop) => `rgb(${stop})`)})`;
  const [low, high] = map.range.map((end) => fixed(end, 0));
  chart.plot.over.append(reading);
  chart.legend.append(element("span.entry", low, bar, `${high} ${map.unit}`));
  chart.plot.over.addEventListener("pointermove", (event) => {
    const row = nearest(map.places, chart.plot.posToVal(event.offsetY, "y"));
    const value = map.value(nearest(map.times, clock.at), row);
    reading.textContent = `${map.describe(map.places[row])}: ${fixed(value, 0)} ${map.unit}`;
  });
  chart.plot.over.addEventListener("pointerleave", () => (reading.textContent = ""));
  return chart;
}
