// The top of the page: the title, the verdict and the key figures. Also the table of ranges.

const LEVEL_WORDS = { pass: "OK", caution: "Caution", fail: "Exceeded", moot: "" };

function showHeader() {
  const { title, file, samples, duration, summary, motion, version } = report;
  const { pins, disc_leads: discs, crank_sites: cranks } = motion.geometry;
  const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
  document.title = $("h1").textContent = title || file;
  const { output_pins: outputPins, housing_turns: housingTurns } = motion.geometry;
  const carried = outputPins.length > 0 ? counted(outputPins.length, "output pin") : counted(cranks.length, "crank");
  const facts = [
    file,
    summary && `ratio ${compact(summary.ratio, 6)}`,
    [counted(pins, "pin"), counted(discs.length, "disc"), carried].join(", "),
    housingTurns && "housing output",
    summary && `${summary.model} model`,
    `${compact(duration, 6)} s in ${counted(samples, "sample")}`,
  ];
  $("#facts").textContent = facts.filter(Boolean).join(" · ");
  $("footer").textContent = `Made by rvdyn ${version} from ${file}. Plots by uPlot, under the MIT licence.`;
}

function checkCard({ label, level, value, unit, used, detail }) {
  const meter = element("i");
  meter.style.width = `${100 * clamp(used ?? 1, 0, 1)}%`;
  return element(
    `div.card.check.${level}`,
    element("div.label", element("h3", label), element("span.tag", LEVEL_WORDS[level])),
    element("div.value", value, element("small", unit)),
    element("div.meter", meter),
    // A number stays on one line with its unit.
    element("p.note", detail.replace(/(\d) (?=(MPa|N|rpm|h)\b|%)/g, "$1\u00a0")),
  );
}

/** Each figure's label, value, unit and remark, and the time that it occurs at if it has one. */
function keyFigures(run) {
  const span = run.steady ?? run.whole_run;
  const over = run.steady ? "steady part" : "whole run";
  const { min, max } = span.transmission_error_arcsec;
  const { force_n: force, pin, disc, time_s: time } = run.peak_pin_force;
  const { forward_percent: forward, back_driven_percent: backward } = run.efficiency;
  const [efficiency, direction] = forward === null ? [backward, "back-driven"] : [forward, "forward"];
  const isLoaded = force >= 0.05;
  const largest = (spread) => fixed(spread.max, 0);
  const stiffness = span.mesh_stiffness_nm_per_rad.mean / 1e6;
  return [
    [
      "Peak pin force",
      fixed(force, 1),
      "N",
      isLoaded ? `pin ${pin} of disc ${disc}` : "no load",
      isLoaded && { time, disc },
    ],
    [
      "Peak bearing load",
      largest(run.whole_run.disc_bearing_n),
      "N",
      `disc; support ${largest(run.whole_run.support_bearing_n)} N`,
    ],
    ["Transmission error", fixed(max - min, max - min < 0.1 ? 3 : 2), "arcsec", `peak to peak, ${over}`],
    ["Mesh stiffness", fixed(stiffness, 2), "MN·m/rad", `mean, ${over}`],
    ["First mode", fixed(run.first_mode_hz, run.first_mode_hz < 100 ? 1 : 0), "Hz", "estimated, under load"],
    [
      "Efficiency",
      fixed(efficiency, 1),
      efficiency === null ? "" : "%",
      efficiency === null ? "no power passes" : direction,
    ],
    ...(run.motor ? motorFigures(run.motor) : []),
  ];
}

function motorFigures(motor) {
  return [
    ["Peak motor torque", fixed(motor.peak_torque_nm, 2), "N·m", `RMS ${fixed(motor.rms_torque_nm, 2)} N·m`],
    ["Peak motor speed", fixed(motor.peak_speed_rpm, 0), "rpm", `RMS ${fixed(motor.rms_speed_rpm, 0)} rpm`],
  ];
}

/** `visit({ time, disc })` shows an instant. */
function showVerdict(visit) {
  const { verdict, summary } = report;
  $("#banner").className = verdict.level;
  $("#headline").textContent = verdict.headline;
  $("#warnings").append(...verdict.warnings.map((warning) => element("li", warning)));
  $("#checks").append(...verdict.checks.map(checkCard));
  for (const [label, value, unit, remark, instant] of summary ? keyFigures(summary) : []) {
    const link = Object.assign(element("a", remark), { href: "#motion", onclick: () => visit(instant) });
    const parts = [
      element("dd.value", value, element("small", unit)),
      element("dd.note", instant ? link : remark),
    ];
    $("#figures").append(element("div", element("dt", label), ...parts));
  }
  if (summary?.estimated_ratings?.length) {
    $("#estimates").textContent =
      "Limits and lives rest partly on estimated ratings, which the scenario below marks.";
  }
}

function showRanges() {
  const { ranges, summary } = report;
  if (!ranges) return $("#ranges").remove();
  const { steady } = summary;
  const span = steady
    ? `is steady from ${compact(steady.from_s)} to ${compact(steady.to_s, 6)} s`
    : "has no steady part";
  $("#ranges .note").textContent = `From every step of the solver, not only the samples. The run ${span}.`;
  $("#ranges .scroll").append(quantityTable(ranges));
}

/** A table whose rows start with a quantity's name and unit. */
function quantityTable({ header, rows }) {
  const typeset = rows.map((row) => row.map((cell) => cell.replace(/^-/, "−")));
  return table(header[0], typeset, [0, 1]);
}

function showVerification() {
  if (!report.verification) return $("#verification").remove();
  const { finer_step_s: step, tolerance_percent: tolerance } = report.summary.verification;
  const models = report.summary.model === "planar" ? "" : ", in both models";
  $("#verification .note").textContent =
    `The run was repeated in steps of ${compact(step * 1e6, 3)} µs${models}. ` +
    `A value that moves by more than ${tolerance} % is uncertain.`;
  $("#verification .scroll").append(quantityTable(report.verification));
}
