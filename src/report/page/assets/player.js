// The bar that plays, scrubs and zooms the page's time.

/** The frame nearest to the cursor. */
const currentFrame = () => nearest(report.motion.time, clock.at);

/** Simulated seconds per real second at which the discs' orbit is easy to follow. */
function watchableSpeed() {
  const { time, angle, geometry, stride } = report.motion;
  const turned = (frame) => Math.abs(Math.sin(angle[frame + 1] - angle[frame]));
  const travel = count(time.length - 1).reduce((sum, frame) => sum + turned(frame), 0);
  const orbits = (travel * (geometry.pins - 1)) / TAU;
  const realSeconds = Math.min(Math.max(3 * orbits, 6), report.samples / stride / 15);
  return Math.min(roundUp(clock.end / realSeconds), 1);
}

function showPlayer() {
  const { time, stride } = report.motion;
  const [play, slider, speed] = [$("#play"), $("#slider"), $("#speed")];

  const usual = watchableSpeed();
  for (const factor of new Set([0.1, 0.3, 1, 3, 10, 1 / usual])) {
    const label =
      factor * usual > 0.999 ? `${compact(factor * usual)}×` : `1/${compact(1 / (factor * usual), 2)}×`;
    if (factor * usual < 1.001) speed.add(new Option(label, factor * usual, false, factor === 1));
  }

  let request = null;
  const stop = () => {
    cancelAnimationFrame(request);
    request = null;
    play.setAttribute("aria-pressed", false);
  };
  const advance = (before) => (now) => {
    // A hidden tab gets no frames, and should not leap when it returns.
    const next = clock.held + (Math.min(now - (before ?? now), 200) / 1000) * speed.value;
    clock.hold(next > clock.to ? clock.from : next);
    request = requestAnimationFrame(advance(now));
  };
  play.onclick = () => {
    if (request !== null) return stop();
    play.setAttribute("aria-pressed", true);
    request = requestAnimationFrame(advance(null));
  };

  slider.max = time.length - 1;
  slider.oninput = () => (stop(), clock.hold(time[slider.value]));
  const decimals = decimalsFor(interval, 1) + 1;
  clock.follow(["move"], () => {
    const frame = currentFrame();
    slider.value = frame;
    slider.ariaValueText = $("#time").value = `${fixed(clock.at, decimals)} s`;
  });

  $("#zoom-in").onclick = () => clock.scale(1 / 3);
  $("#zoom-out").onclick = () => clock.scale(3);
  $("#zoom-reset").onclick = () => clock.zoom();
  clock.follow(["zoom"], () => {
    const share = (clock.to - clock.from) / clock.end;
    Object.assign($("#window").style, {
      left: `${(100 * clock.from) / clock.end}%`,
      width: `${100 * share}%`,
    });
    $("#zoom-out").disabled = $("#zoom-reset").disabled = share > 1 - 1e-9;
  });

  const isThinned = report.motion.map_time.length < report.samples;
  if (isThinned) $("#thinning").append("Where samples crowd, the plots keep their peaks.");
  if (stride > 1) $("#thinning").append(` The drawing shows one sample in ${stride}.`);
}
