// What plots along one axis share: the window that they show, and one cursor.

/** Sends `zoom` when its window changes, and `move` when its cursor does. */
class Ruler extends EventTarget {
  /** Spans `start` to `end`, and zooms in no further than `finest`. */
  constructor(label, start, end, finest) {
    super();
    Object.assign(this, { label, start, end, finest, from: start, to: end, held: start, pointed: null });
  }

  /** The place under the pointer, or else the one that is held. */
  get at() {
    return this.pointed ?? this.held;
  }

  /** Calls `listener` now, and at each of the `events`, until `signal` aborts. */
  follow(events, listener, signal) {
    events.forEach((event) => this.addEventListener(event, listener, { signal }));
    listener();
  }

  /** Shows `from` to `to`, or the nearest window that is allowed. */
  zoom(from = this.start, to = this.end) {
    const width = Math.min(Math.max(to - from, this.finest), this.end - this.start);
    this.from = clamp((from + to - width) / 2, this.start, this.end - width);
    this.to = this.from + width;
    this.dispatchEvent(new Event("zoom"));
    if (this.held < this.from || this.held > this.to) this.hold((this.from + this.to) / 2);
  }

  /** Widens the window by `factor` about the cursor. */
  scale(factor) {
    this.zoom(this.at + factor * (this.from - this.at), this.at + factor * (this.to - this.at));
  }

  /** Keeps the cursor at `place`. The window follows it. */
  hold(place) {
    this.held = clamp(place, this.start, this.end);
    const beyond = this.held - clamp(this.held, this.from, this.to);
    // A little further than needed, so that rounding cannot leave the cursor outside.
    const shift = beyond + Math.sign(beyond) * 1e-3 * (this.to - this.from);
    if (beyond) this.zoom(this.from + shift, this.to + shift);
    this.point(null);
  }

  /** Lends the cursor to the pointer, or with `null` takes it back. */
  point(place) {
    this.pointed = place;
    this.dispatchEvent(new Event("move"));
  }
}

/** Lets mouse and finger move the cursor of `ruler` over the plotting `area`, and zoom by dragging. */
function operate(area, ruler) {
  const SHORTEST_DRAG = 6;
  const band = area.appendChild(element("div.band"));
  const pixel = (event) => clamp(event.clientX - area.getBoundingClientRect().left, 0, area.clientWidth);
  const place = (x) => ruler.from + ((ruler.to - ruler.from) * x) / area.clientWidth;
  let anchor = null;
  const release = () => {
    anchor = null;
    band.style.width = 0;
    ruler.point(null);
  };
  area.onpointerdown = (event) => {
    if (event.button !== 0) return;
    anchor = pixel(event);
    area.setPointerCapture(event.pointerId);
  };
  area.onpointermove = (event) => {
    const x = pixel(event);
    ruler.point(place(x));
    if (anchor === null) return;
    Object.assign(band.style, { left: `${Math.min(anchor, x)}px`, width: `${Math.abs(x - anchor)}px` });
  };
  area.onpointerup = (event) => {
    if (anchor === null) return;
    const [left, right] = [anchor, pixel(event)].sort((a, b) => a - b);
    if (right - left < SHORTEST_DRAG) ruler.hold(place(right));
    else ruler.zoom(place(left), place(right));
    release();
  };
  area.onpointerleave = area.onpointercancel = release;
  area.ondblclick = () => ruler.zoom();
}

const interval = report.duration / Math.max(report.samples - 1, 1);

/** Time, for the whole page. A run of one sample gets a millisecond to be drawn in. */
const clock = new Ruler(undefined, 0, report.duration || 1e-3, 4 * interval * report.motion.stride);
