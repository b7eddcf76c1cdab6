/** Tells when failures look like a difference between the embedded runtime and the one that the project uses. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent } from "../../base/files.ts";
import type { HostId } from "../../host/id.ts";
import { PROGRAMS } from "../../host/programs.ts";
import type { Failure, ThrownValue } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";

/** How V8 words the faults that tests most often expect. */
const V8_TEXTS = [
  /Cannot (read|set) propert|Cannot destructure property|Cannot assign to read only property/,
  /is not valid JSON|in JSON at position|Unexpected end of JSON input|Unexpected token .{1,5} in JSON/,
  /Converting circular structure|Do not know how to serialize a BigInt|Invalid time value|Invalid array length/,
];

/** The same for JavaScriptCore. */
const JSC_TEXTS = [
  /is not an object \(evaluating|is not a function\. \(In |Attempted to assign to readonly/,
  /JSON Parse error|JSON\.stringify cannot serialize/,
];

/** What a runtime says where it lacks a part of another. */
const GAPS = [
  /ERR_(NOT_IMPLEMENTED|METHOD_NOT_IMPLEMENTED|DLOPEN_FAILED|UNKNOWN_BUILTIN_MODULE|OSSL|CRYPTO_\w*(UNSUPPORTED|UNKNOWN))/,
  /not (yet )?(implemented|supported) in (Bun|Deno)|Not implemented: \w+\.\w|No such built-in module/,
  /NODE_MODULE_VERSION|\bgc is not (defined|a function)|Can't find variable: gc\b/,
];

export function runtimeHint(failures: readonly Failure[], host: HostId, settings: Settings): string | undefined {
  const wanted = runtimeOfProject(settings.root);
  if (wanted === host) return undefined;
  // The engine at work does not say what the other one does, so such a text is what a test has expected.
  const foreignTexts = host === "bun" ? V8_TEXTS : wanted === "bun" ? JSC_TEXTS : [];
  const signs = [...foreignTexts, ...GAPS];
  const isSuspect = ({ error }: Failure) => {
    const text = error ? textOf(error) : "";
    return signs.some((sign) => sign.test(text));
  };
  if (!failures.some(isSuspect)) return undefined;
  const [here, there] = [host, wanted].map((id) => PROGRAMS[id].title);
  return `The tests ran on ${here}, and a failure looks like a difference from ${there}. Try --runtime=${wanted}.`;
}

function textOf({ message, stack = "", details = [] }: ThrownValue): string {
  // The first line of a stack has the error's code.
  return [message, stack.split("\n", 1)[0], ...details.map(({ text }) => text)].join("\n");
}

function runtimeOfProject(root: string): HostId {
  const has = (...names: string[]) => names.some((name) => existsSync(join(root, name)));
  const script = scriptOf(readIfPresent(join(root, "package.json")));
  // Many projects install with Bun and run on Node, so the script counts for more than the files.
  if (script !== undefined) {
    return /\bbun (--bun|test)\b/.test(script) ? "bun" : /\bdeno\b/.test(script) ? "deno" : "node";
  }
  return has("deno.json", "deno.jsonc") ? "deno" : has("bunfig.toml", "bun.lock", "bun.lockb") ? "bun" : "node";
}

function scriptOf(manifest: string | undefined): string | undefined {
  try {
    return JSON.parse(manifest ?? "{}").scripts?.test?.toString();
  } catch {
    return undefined;
  }
}
