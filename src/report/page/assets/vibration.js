// Spectra with named peaks, and spectrograms.

/** The decades that a logarithmic axis shows below the highest amplitude. */
const DECADES = 5;

/** Marks the `peaks` that are in view, and labels those that there is room for, the highest first. */
function drawPeaks(plot, peaks) {
  overPlot(plot, (context, width, height) => {
    const label = labeller(context, width, height, "ink", "card");
    const places = peaks.map(([frequency, amplitude]) => [
      plot.valToPos(frequency, "x"),
      plot.valToPos(amplitude, "y"),
    ]);
    const written = new Set();
    peaks.forEach(([frequency, , cause], index) => {
      const [[x, y], text] = [places[index], cause ?? `${compact(frequency)} Hz`];
      if (x >= 0 && x <= width && !written.has(text) && label(text, x, y - 14)) written.add(text);
    });
    places.forEach((place) => paint(context, { fill: "orange" }, () => context.arc(...place, 3, 0, TAU)));
  });
}

/** Veils the frequencies along `axis` that lie above the resolved `band`. */
function veilBeyondBand(plot, band, axis) {
  if (band === null) return;
  overPlot(plot, (context, width, height) => {
    const at = clamp(plot.valToPos(band, axis), 0, axis === "x" ? width : height);
    const [x, y, wide, high] = axis === "x" ? [at, 0, width - at, height] : [0, 0, width, at];
    if (wide < 1 || high < 1) return;
    paint(context, { fill: "card", alpha: 0.7 }, () => context.rect(x, y, wide, high));
    const edge = () => (context.moveTo(x, axis === "x" ? 0 : at), context.lineTo(x + (axis === "x" ? 0 : wide), high));
    paint(context, { stroke: "ink", dash: [5, 4] }, edge);
    if (wide > 110 && high > 24) labeller(context, width, height, "ink", "card")("not resolved", x + wide / 2, 12);
  });
}

function spectrumChart({ title, channel, unit, resolution, band, curve, peaks }, isLogarithmic) {
  const ruler = new Ruler("frequency, Hz", 0, curve.x.at(-1), 8 * resolution);
  const highest = peaks.length ? greatest(curve.y) : 1;
  const visible = peaks.filter(([, amplitude]) => amplitude > 0.01 * highest).map(([frequency]) => frequency);
  if (visible.length && !isLogarithmic) ruler.zoom(0, 1.3 * greatest(visible) + 5 * resolution);
  ruler.hold(peaks[0]?.[0] ?? 0);
  const options = {
    title: `${title}, ${channel}`,
    unit,
    height: 330,
    y: { range: (_, _low, high) => [0, 1.14 * Math.max(high ?? 0, peaks.length ? 1e-9 : 1)] },
    draw: (plot) => (veilBeyondBand(plot, band, "x"), drawPeaks(plot, peaks)),
    read: (frequency, amplitude) => `${significant(amplitude, 3)} ${unit} at ${compact(frequency, 5)} Hz`,
  };
  if (isLogarithmic) {
    const floor = 10 ** (Math.ceil(Math.log10(highest)) - DECADES - 1);
    const values = (_, ticks) => ticks.map((tick) => (tick ? compact(tick) : ""));
    const splits = () =>
      count(DECADES + 3)
        .map((decade) => floor * 10 ** decade)
        .filter((tick) => tick <= 4 * highest);
    Object.assign(options, {
      y: { distr: 3, range: () => [floor, 4 * highest] },
      yAxis: { values, splits, filter: (_, ticks) => ticks },
    });
    curve = { x: curve.x, y: curve.y.map((amplitude) => Math.max(amplitude, floor / 10)) };
  }
  return lineChart($("#spectra .plots"), ruler, [{ label: "", curve, colourName: "blue" }], options);
}

function showSpectra() {
  const { spectra, steady } = report.vibration;
  if (!spectra.length) {
    $("#spectra .note").textContent = "The result has too few samples or channels for a spectrum.";
    return $("#spectra .card").remove();
  }
  let [spectrum, chart] = [spectra[0], null];
  const show = () => {
    const { unit, span, resolution, band, peaks } = spectrum;
    chart?.remove();
    chart = spectrumChart(spectrum, logarithmic.checked);
    const row = ([frequency, amplitude, cause]) => [
      fixed(frequency, decimalsFor(resolution, 2)),
      significant(amplitude, 3),
      cause ?? "–",
    ];
    const listing = peaks.length
      ? table(["Hz", unit, "cause"], peaks.map(row), [2])
      : element("p.note", "There are no peaks.");
    $("#spectra .scroll").replaceChildren(listing);
    $("#spectra .note").textContent =
      `Peak amplitudes from ${compact(span[0])} to ${compact(span[1], 6)} s, in bins of ${compact(resolution, 3)} Hz. ` +
      (band === null ? "" : `The run resolves lines up to ${compact(band, 4)} Hz. `) +
      (steady ? "" : "That is not a steady part, so lines may be smeared: see the spectrogram. ") +
      "Drag to zoom, and double-click to see every frequency.";
  };
  const [label, logarithmic] = checkbox("Logarithmic", false, show);
  $("#spectra .controls").append(
    choice(
      spectra.map(({ title }) => title),
      (index) => ((spectrum = spectra[index]), show()),
    ),
    label,
  );
  show();
}

/** Draws each order and mode that is in view as a dotted line with its name. */
function drawSources(plot, { time, sources }) {
  overPlot(plot, (context, width, height) => {
    const label = labeller(context, width, height, "white", "night");
    for (const [name, frequencies] of sources) {
      const place = (frequency, column) => [
        plot.valToPos(time[column], "x"),
        plot.valToPos(frequency ?? 0, "y"),
      ];
      const points = frequencies.map(place);
      const inView = points.filter(([x, y]) => x >= 0 && x <= width && y > 10 && y < height - 10);
      if (!inView.length) continue;
      paint(context, { stroke: "white", alpha: 0.55, dash: [1, 5] }, () =>
        points.forEach((point) => context.lineTo(...point)),
      );
      const shares = name.startsWith("mode") ? [0.08, 0.25, 0.4] : [0.9, 0.75, 0.6, 0.45];
      shares.map((share) => inView[Math.floor(share * inView.length)]).some(([x, y]) => label(name, x, y));
    }
  });
}

function showSpectrogram() {
  const { spectrograms } = report.vibration;
  if (!spectrograms.length) return $("#spectrogram").remove();
  let [spectrogram, chart] = [spectrograms[0], null];

  // The first view takes in the second harmonic of the fastest order, and the first mode, if the run resolves them.
  const highest = spectrogram.frequency.at(-1);
  const reach = ([name, frequencies]) =>
    greatest(frequencies) * (name === "mode 1" ? 1.3 : name.startsWith("mode") ? 0 : 2.2);
  const wanted = Math.min(greatest(spectrogram.sources.map(reach)), spectrogram.band ?? highest);
  const tops = new Set([highest, ...[2.5, 5, 10, 20].map((part) => roundUp(highest / part))]);
  const top = Object.assign(element("select"), { ariaLabel: "Highest frequency", onchange: () => show() });
  for (const hertz of tops) {
    top.add(new Option(`up to ${compact(hertz, 3)} Hz`, hertz, false, hertz >= Math.min(wanted, highest)));
  }

  const show = () => {
    const { title, unit, time, frequency, level } = spectrogram;
    const heat = {
      times: time,
      places: frequency,
      value: (column, row) => level[column * frequency.length + row],
      range: spectrogram.range,
      unit: `dB re 1 ${unit}`,
      describe: (hertz) => `${compact(hertz, 3)} Hz`,
    };
    const draw = (plot) => {
      veilBeyondBand(plot, spectrogram.band, "y");
      if (names.checked) drawSources(plot, spectrogram);
    };
    chart?.remove();
    chart = heatChart($("#spectrogram .plots"), heat, {
      title,
      unit: "frequency, Hz",
      height: 420,
      span: () => [0, Number(top.value)],
      draw,
    });
  };
  const [label, names] = checkbox("Orders and modes", true, show);
  const channels = choice(
    spectrograms.map(({ title }) => title),
    (index) => ((spectrogram = spectrograms[index]), show()),
  );
  $("#spectrogram .controls").append(channels, label, top);
  show();
}
