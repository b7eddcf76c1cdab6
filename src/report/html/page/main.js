/** Reads the results that the page holds, and puts its parts together. `Row` in ../rows.ts gives their form. */

import { element, formatCount, formatTime } from "./dom.js";
import { ResultList } from "./list.js";
import { Timeline } from "./timeline.js";

const SLOWEST_FILES = 5;

function slowestFiles(items, list) {
  const files = new Map();
  for (const { file, duration } of items) {
    if (!files.has(file)) files.set(file, { file, duration: 0, count: 0 });
    files.get(file).duration += duration;
    files.get(file).count++;
  }
  files.delete("");
  const slowest = [...files.values()].sort((a, b) => b.duration - a.duration).slice(0, SLOWEST_FILES);
  const rows = slowest.map(({ file, duration, count }) => {
    const cells = [
      formatTime(duration),
      element("meter", { max: slowest[0].duration, value: duration }),
      element("button", { onclick: () => list.find(file) }, file),
      `${formatCount(count)} ${count === 1 ? "test" : "tests"}`,
    ];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  });
  return element("table", { id: "files" }, element("caption", {}, "Slowest files"), ...rows);
}

function showReport({ run, rows }) {
  const items = rows.map(([title, outcome, duration, start, file, line, worker, message = "", blocks = []]) => {
    return {
      title,
      outcome,
      duration,
      start,
      file: run.files[file],
      line,
      worker: run.workers[worker],
      message,
      blocks,
    };
  });
  const main = document.querySelector("main");
  if (items.length === 0) return main.replaceChildren();
  const list = new ResultList(items);
  const times = element("details", { id: "times", open: true }, element("summary", {}, "Where the time went"));
  const timed = items.filter(({ start }) => start !== null);
  if (timed.length > 0) times.append(new Timeline(timed, run.duration, (item) => list.find(item.title, item)).element);
  times.append(slowestFiles(items, list));
  main.replaceChildren(times, list.element);
}

showReport(JSON.parse(document.getElementById("data").textContent));
