/** What each worker ran and when, on a canvas, where 100,000 bars cost little. */

import { element, formatTime, isFailing } from "./dom.js";

const AXIS_HEIGHT = 20;
const MOST_LANES_OF_WORKER = 64;
/** Milliseconds by which the rounded times of two items in a row may overlap. */
const SLACK = 0.5;
/** Pixels that the pointer must move for a click to be a drag. */
const LEAST_DRAG = 4;

/** A worker has several lanes where its items overlap: concurrent tests, or the same name in several shards. */
function lanesOf(items) {
  const workers = new Map();
  for (const item of items.toSorted((a, b) => a.start - b.start)) {
    if (!workers.has(item.worker)) workers.set(item.worker, []);
    const lanes = workers.get(item.worker);
    let lane;
    for (const other of lanes) if (other.end <= item.start + SLACK && !(lane?.end >= other.end)) lane = other;
    if (!lane && lanes.length < MOST_LANES_OF_WORKER) lanes.push({ worker: item.worker, items: [], busy: 0, end: 0 });
    lane ??= lanes.at(-1);
    lane.items.push(item);
    lane.busy += item.duration;
    lane.end = item.start + item.duration;
  }
  const names = [...workers.keys()].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return names.flatMap((name) => workers.get(name));
}

/** A round number of milliseconds that cuts `span` into at most `most` parts. */
function tickStep(span, most) {
  const power = 10 ** Math.floor(Math.log10(span / most));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => span / step <= most);
}

export class Timeline {
  #lanes;
  #laneHeight;
  #whole;
  #range;
  #dragStart;
  #canvas = element("canvas", { role: "img", ariaLabel: "The tests of each worker over time" });
  #selection = element("div", { className: "selection", hidden: true });
  #caption = element("p", { className: "caption dim" });

  /** `items` all have a start. `choose` is called with the one that is clicked. */
  constructor(items, duration, choose) {
    this.#lanes = lanesOf(items);
    this.#laneHeight = this.#lanes.length > 16 ? 14 : 24;
    // The clock of another machine may be ahead or behind.
    const from = Math.min(0, ...this.#lanes.map((lane) => lane.items[0].start));
    this.#range = this.#whole = [from, Math.max(duration, from + 1, ...this.#lanes.map((lane) => lane.end))];
    const labels = this.#lanes.map(({ worker, busy }) => {
      const share = Math.round(100 * busy / (this.#whole[1] - from));
      const label = element("div", {}, worker, element("span", { className: "dim" }, ` ${share}% busy`));
      label.style.height = label.style.lineHeight = `${this.#laneHeight}px`;
      return label;
    });
    this.#canvas.style.height = `${this.#lanes.length * this.#laneHeight + AXIS_HEIGHT}px`;
    const plot = element("div", { className: "plot" }, this.#canvas, this.#selection);
    const chart = element("div", { id: "timeline" }, element("div", { className: "lanes" }, ...labels), plot);
    this.element = element("div", {}, chart, this.#caption);
    this.#describe(undefined);
    this.#listen(choose);
  }

  #listen(choose) {
    const canvas = this.#canvas;
    new ResizeObserver(() => this.#draw()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.#draw();
    canvas.onpointerdown = (event) => {
      this.#dragStart = event.offsetX;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      this.#describe(this.#itemAt(event));
      if (this.#dragStart === undefined) return;
      const [left, right] = this.#draggedTo(event);
      this.#selection.hidden = false;
      Object.assign(this.#selection.style, { left: `${left}px`, width: `${right - left}px` });
    };
    canvas.onpointerleave = () => this.#describe(undefined);
    canvas.onpointercancel = () => this.#endDrag();
    canvas.onpointerup = (event) => {
      if (this.#dragStart === undefined) return;
      const [left, right] = this.#draggedTo(event);
      const item = this.#itemAt(event);
      this.#endDrag();
      if (right - left >= LEAST_DRAG) this.#zoom([this.#timeAt(left), this.#timeAt(right)]);
      else if (item) choose(item);
    };
  }

  #draggedTo({ offsetX }) {
    const x = Math.min(Math.max(offsetX, 0), this.#canvas.clientWidth);
    return [Math.min(x, this.#dragStart), Math.max(x, this.#dragStart)];
  }

  #endDrag() {
    this.#dragStart = undefined;
    this.#selection.hidden = true;
  }

  #zoom([from, to]) {
    this.#range = [from, Math.max(to, from + 1)];
    this.#draw();
    this.#describe(undefined);
  }

  #timeAt(x) {
    const [from, to] = this.#range;
    return from + (to - from) * x / this.#canvas.clientWidth;
  }

  /** Of the items within a pixel or two of the pointer, a failure, or else the longest. */
  #itemAt({ offsetX, offsetY }) {
    const [from, to] = [this.#timeAt(offsetX - 2), this.#timeAt(offsetX + 2)];
    const lane = this.#lanes[Math.floor(offsetY / this.#laneHeight)];
    const near = lane?.items.filter(({ start, duration }) => start <= to && start + duration >= from) ?? [];
    return near.find(isFailing) ?? near.sort((a, b) => b.duration - a.duration)[0];
  }

  #describe(item) {
    if (item) return this.#caption.replaceChildren(`${formatTime(item.duration)} · ${item.outcome} · ${item.title}`);
    this.#caption.replaceChildren("In a gap, the worker was starting, loading a file or idle. Drag to zoom. ");
    if (this.#range[0] === this.#whole[0] && this.#range[1] === this.#whole[1]) return;
    this.#caption.append(element("button", { onclick: () => this.#zoom(this.#whole) }, "Show the whole run"));
  }

  #draw() {
    const canvas = this.#canvas;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (width === 0) return;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(canvas);
    const colors = Object.fromEntries(
      ["bar", "other-bar", "red", "yellow", "line", "dim"].map((name) => [name, style.getPropertyValue(`--${name}`)]),
    );
    const [from, to] = this.#range;
    const xOf = (time) => (time - from) / (to - from) * width;

    const step = tickStep(to - from, Math.max(1, width / 90));
    context.font = "11px system-ui, sans-serif";
    for (let time = Math.ceil(from / step) * step; time < to; time += step) {
      context.fillStyle = colors.line;
      context.fillRect(Math.round(xOf(time)), 0, 1, height);
      context.fillStyle = colors.dim;
      const label = step >= 100 ? `${+(time / 1000).toFixed(1)} s` : `${+time.toFixed(2)} ms`;
      if (xOf(time) + 4 + context.measureText(label).width <= width) context.fillText(label, xOf(time) + 4, height - 4);
    }
    this.#lanes.forEach((lane, row) => this.#drawLane(context, lane.items, row * this.#laneHeight, xOf, colors));
  }

  /** The shade changes from file to file. Failures come last, so that no neighbour covers one. */
  #drawLane(context, items, top, xOf, colors) {
    const width = this.#canvas.clientWidth;
    let [file, isOtherShade, drawnTo] = [undefined, true, -1];
    const drawBar = (item, color, leastWidth) => {
      const [left, right] = [Math.max(xOf(item.start), -2), Math.min(xOf(item.start + item.duration), width + 2)];
      if (right < 0 || left > width || right <= drawnTo) return;
      // A wide bar leaves a hairline before the next.
      const size = right - left > 4 ? right - left - 1 : Math.max(right - left, leastWidth);
      context.fillStyle = color;
      context.fillRect(left, top + 2, size, this.#laneHeight - 4);
      drawnTo = left + size;
    };
    for (const item of items) {
      if (item.file !== file) [file, isOtherShade] = [item.file, !isOtherShade];
      drawBar(item, isOtherShade ? colors["other-bar"] : colors.bar, 1);
    }
    for (const [isMarked, color] of [[(item) => item.outcome === "flaky", colors.yellow], [isFailing, colors.red]]) {
      drawnTo = -1;
      for (const item of items) if (isMarked(item)) drawBar(item, color, 2);
    }
  }
}
