/** `os.homedir()`, which Bun reads once, and Deno from the environment of the whole process. */

import { wrap } from "./wrap.ts";

const VARIABLE = process.platform === "win32" ? "USERPROFILE" : "HOME";

/** Makes it follow `process.env`, as on Node. */
export function followHomeVariable(): void {
  const os = process.getBuiltinModule("node:os");
  const { userInfo } = os;
  wrap(os, "homedir", () => process.env[VARIABLE] ?? userInfo().homedir);
}
