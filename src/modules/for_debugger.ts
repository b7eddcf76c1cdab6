/** Compiles a module so that a debugger shows its source as it was written. Loaded only under `--inspect`. */

import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { encodedMappings, presortedDecodedMap, type SourceMapSegment } from "@jridgewell/trace-mapping";
import { toJson } from "../base/originals.ts";
import { mapped, noteMaps } from "./positions.ts";
import type { StepMap } from "./transform/draft.ts";
import { compileText } from "./transform/function_text.ts";

interface ModuleText {
  /** What the engine knows the code by. */
  name: string;
  path: string;
  source: string;
  text: string;
  /** The last one gives the length of what the runner has put in front of the code. */
  maps: StepMap[];
}

const MUST_BREAK = "__runner_must_break__";
/** A statement in front of this directive would take its effect away. */
const STRICT = /^(?:\s|\/\/.*|\/\*[^]*?\*\/)*["']use strict["']/;

const MAP_COMMENT = "//# sourceMappingURL=data:application/json;base64,";

let hasBroken = false;

function mustBreak(): boolean {
  return !hasBroken && (hasBroken = true);
}

/** With `mayBreak`, it stops before its first line, unless another module has done so. */
export function compileForDebugger(module: ModuleText, mayBreak: boolean): { bind: unknown; maps: StepMap[] } {
  const { prefixLength } = module.maps.at(-1) as { prefixLength: number };
  const body = module.text.slice(prefixLength);
  const breaks = mayBreak && !basename(module.path).startsWith("conftest.");
  const stop = breaks ? `${STRICT.test(body) ? '"use strict";' : ""}if(${MUST_BREAK}())debugger;` : "";
  const head = `${MUST_BREAK}=>${module.text.slice(0, prefixLength)}${stop}`;
  const maps = [...module.maps.slice(0, -1), { prefixLength: head.length }];
  noteMaps(module.name, maps);
  const map = Buffer.from(toJson(sourceMapOf({ ...module, text: head + body }, head.length))).toString("base64");
  const make = compileText([head + body, MAP_COMMENT + map].join("\n"), module.name);
  return { bind: (make as (test: () => boolean) => unknown)(mustBreak), maps };
}

/** One map for all the steps, made by following each token of the code back. */
function sourceMapOf({ name, path, source, text }: ModuleText, headLength: number): object {
  const tokensOf = (line: string, index: number) => {
    const starts = [...line.matchAll(/[\w$]+|\S/g)].map((token) => token.index);
    return index === 0 ? starts.filter((start) => start >= headLength) : starts;
  };
  const segments = text.split(/\r\n|[\n\r\u2028\u2029]/).map((line, index) =>
    tokensOf(line, index).map((start): SourceMapSegment => {
      const position = mapped(name, { line: index + 1, column: start + 1 });
      return [start, 0, position.line - 1, Math.max(position.column - 1, 0)];
    })
  );
  const stop = text.lastIndexOf("debugger;", headLength - 1);
  if (stop >= 0) segments[0].unshift([stop, 0, 0, 0]);
  const map = { version: 3 as const, sources: [pathToFileURL(path).href], sourcesContent: [source], names: [] };
  return { ...map, mappings: encodedMappings(presortedDecodedMap({ ...map, mappings: segments })) };
}
