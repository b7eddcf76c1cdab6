/** Turns a terminal's colour codes into spans. */

import { element } from "./dom.js";

const COLOR_NAMES = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

/** The attributes after one escape sequence. Backgrounds, and colours beyond the first sixteen, are left out. */
function withCodes(before, sequence) {
  let after = { ...before };
  const codes = sequence.split(";").map(Number);
  while (codes.length > 0) {
    const code = codes.shift();
    if (code === 0) after = {};
    else if (code === 1 || code === 2) after.weight = code === 1 ? "bold" : "dim";
    else if (code === 22) after.weight = "";
    else if (code === 7 || code === 27) after.inverse = code === 7 ? "inverse" : "";
    else if (code === 38 || code === 48) codes.splice(0, codes[0] === 5 ? 2 : 4);
    else if ((code >= 30 && code <= 39) || (code >= 90 && code <= 97)) after.color = COLOR_NAMES[code % 10];
  }
  return after;
}

export function coloredBlock(text) {
  const block = element("pre");
  let attributes = {};
  // deno-lint-ignore no-control-regex
  text.split(/\x1b\[([\d;:]*)m/).forEach((piece, index) => {
    if (index % 2 === 1) attributes = withCodes(attributes, piece);
    else if (piece !== "") {
      const className = Object.values(attributes).filter(Boolean).join(" ");
      block.append(className ? element("span", { className }, piece) : piece);
    }
  });
  return block;
}
