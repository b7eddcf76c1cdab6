/** Says so when a test fails for want of another host's API. */

import { hostId } from "../host/id.ts";
import { PROGRAMS } from "../host/programs.ts";
import { explainSetting } from "./hints.ts";

/** Gives the error back, with a fuller message if it is about the missing global `Deno` or `Bun`, or a setting. */
export function explainOtherHost(thrown: unknown): unknown {
  if (!(thrown instanceof ReferenceError)) return explainSetting(thrown);
  const name = /^(?:Can't find variable: )?(Deno|Bun)(?: is not defined)?$/.exec(thrown.message)?.[1];
  if (name) {
    const need = `this code needs an API of ${name}, and the host is ${PROGRAMS[hostId].title}`;
    thrown.message = `${name} is not defined: ${need}; run it with --runtime=${name.toLowerCase()}`;
  }
  return name ? thrown : explainSetting(thrown);
}
