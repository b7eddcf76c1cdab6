/** Small libraries that only some runs need, each loaded on first use. Resolving cannot wait, so this uses `require`. */

export const jsonc = (): typeof import("../base/jsonc.ts") => require("../base/jsonc.ts");
export const picomatch = (): typeof import("picomatch") => require("picomatch");
export const packageExports = (): typeof import("resolve.exports") => require("resolve.exports");
