/** Draws docs/failure.svg: the screen of a terminal in which fixtures/picture has run. It needs tmux. */

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

const top = join(import.meta.dirname, "..");
const tmux = (...args) =>
  spawnSync("tmux", ["-L", `runner-picture-${process.pid}`, ...args], { encoding: "utf8" }).stdout;
const script = 'NO_COLOR= "$0" -q; tmux wait-for -S done; sleep 9';
tmux(
  "new-session",
  "-d",
  "-x",
  "80",
  "-y",
  "24",
  "-c",
  join(top, "fixtures/picture"),
  "sh",
  "-c",
  script,
  join(top, "scripts/runner"),
);
tmux("wait-for", "done");
const screen = tmux("capture-pane", "-e", "-p");
tmux("kill-server");

const COLORS = { 31: "#ff7b72", 32: "#7ee787", 33: "#e3b341", 36: "#79c0ff" };

let [color, weight] = [39, 0];

function draw(line, index) {
  const spans = line.split("\x1b[").map((part, at) => {
    const [, codes, text] = at === 0 ? [part, "", part] : /^([\d;]+)m(.*)/.exec(part);
    for (const code of codes.split(";")) {
      if (/^(0|3\d)$/.test(code)) color = code;
      if (/^(0|1|2|22)$/.test(code)) weight = Number(code);
    }
    const style = `fill="${COLORS[color] ?? "#e6edf3"}"${
      weight === 1 ? ' font-weight="bold"' : weight === 2 ? ' opacity="0.6"' : ""
    }`;
    return text && `<tspan ${style}>${text.replace(/[<&]/g, (character) => `&#${character.charCodeAt(0)};`)}</tspan>`;
  });
  return `<text x="14" y="${26 + 19 * index}" xml:space="preserve">${spans.join("")}</text>`;
}

const lines = ["$ runner -q", ...screen.trimEnd().split("\n")];
writeFileSync(
  join(top, "docs/failure.svg"),
  `<svg xmlns="http://www.w3.org/2000/svg" width="704" height="${
    22 + 19 * lines.length
  }" font-family="monospace" font-size="14">
<rect width="100%" height="100%" rx="6" fill="#0d1117"/>
${lines.map(draw).join("\n")}
</svg>
`,
);
