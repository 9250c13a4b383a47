// Polar plots of the bearing loads.

/** The most frames of a path that are drawn; beyond that it is the stretch about the cursor. */
const LONGEST_PATH = 3000;

/** Rings out to `top` newtons at `radius` pixels, and the names of the two axes. */
function drawPolarGrid(context, radius, top, step, [across, up]) {
  for (const spoke of count(12)) {
    paint(
      context,
      { stroke: "grid" },
      () => (context.moveTo(0, 0), context.lineTo(...polar(radius, (TAU * spoke) / 12))),
    );
  }
  context.fillStyle = colour("muted");
  for (let ring = step; ring < top + step / 2; ring += step) {
    const isLast = ring > top - step / 2;
    paint(context, { stroke: isLast ? "edge" : "grid" }, () =>
      context.arc(0, 0, (radius * ring) / top, 0, TAU),
    );
    context.fillText(compact(ring) + (isLast ? " N" : ""), ...polar((radius * ring) / top, TAU / 8));
  }
  context.fillText(`${up} ↑`, 0, -radius - 11);
  context.save();
  context.rotate(TAU / 4);
  context.fillText(`${across} ↑`, 0, -radius - 11);
  context.restore();
}

/** A card for the bearings of a `kind`. `bearing(crank)` is the index of the one to show. */
function polarCard(kind, { title, colourName, axes, cranks, bearing }) {
  let crank = 0;
  const [canvas, heading] = [element("canvas"), element("h3")];
  const [[nowEntry, now], [peakEntry, peak]] = [legendEntry("now", "ink"), legendEntry("peak", colourName)];
  peakEntry.firstChild.style.opacity = 0.25;
  const sectors = kind.sectors.length / kind.count;
  const step = roundUp(Math.max(greatest(kind.sectors), 1) / 4);
  const top = step * Math.ceil(Math.max(greatest(kind.sectors), 1) / step);

  const draw = () => {
    const [context, half] = centred(canvas);
    const [radius, index, frame] = [half - 20, bearing(crank), currentFrame()];
    if (radius <= 0) return;
    const pixel = ([x, y]) => [(x * radius) / top, (-y * radius) / top];
    drawPolarGrid(context, radius, top, step, axes);

    const highest = kind.sectors.subarray(index * sectors, (index + 1) * sectors);
    paint(context, { fill: colourName, alpha: 0.16 }, () =>
      highest.forEach((load, sector) => {
        const edges = [-0.5, 0.5].map((side) => (TAU * (sector + side)) / sectors);
        edges.forEach((edge) => context.lineTo(...pixel(polar(load, edge))));
      }),
    );
    const [from, to] = [clock.from, clock.to].map((time) => nearest(report.motion.time, time));
    const first = Math.max(from, Math.min(frame - LONGEST_PATH / 2, to - LONGEST_PATH));
    const frames = count(Math.min(to - first, LONGEST_PATH) + 1).map((offset) => first + offset);
    paint(context, { stroke: colourName, alpha: 0.6 }, () =>
      frames.forEach((at) => context.lineTo(...pixel(bearingForce(kind, at, index)))),
    );
    const force = bearingForce(kind, frame, index);
    arrow(context, [0, 0], pixel(force), "ink", 2.5);

    heading.textContent = title();
    now.textContent = `${fixed(Math.hypot(...force), 0)} N`;
    peak.textContent = `${fixed(greatest(highest), 0)} N`;
  };

  const chooser = choice(
    count(cranks).map((index) => (index ? `${index}` : "Crank 0")),
    (index) => ((crank = index), draw()),
  );
  const legend = element("div.legend", nowEntry, peakEntry);
  $("#polars").append(element("figure.card", element("figcaption", heading, chooser), canvas, legend));
  Object.assign(canvas, { role: "img", ariaLabel: `Polar plot: ${title()}` });
  animate(canvas, draw);
}

function showPolars() {
  const cranks = SUPPORT_BEARINGS.count;
  const onCranks = { axes: ["radial", "tangential"], cranks };
  polarCard(DISC_BEARINGS, {
    ...onCranks,
    title: () => `Disc ${chosen.disc} bearing`,
    colourName: "blue",
    bearing: (crank) => chosen.disc * cranks + crank,
  });
  polarCard(SUPPORT_BEARINGS, {
    ...onCranks,
    title: () => "Support bearing",
    colourName: "orange",
    bearing: (crank) => crank,
  });
  polarCard(MAIN_BEARING, {
    axes: ["x", "y"],
    cranks: 0,
    title: () => "Main bearing",
    colourName: "green",
    bearing: () => 0,
  });
}
