/**
 * The heavy parts of loading, each fetched on first use. Module hooks cannot wait for `import()`, so this uses
 * `require`, which the build turns into a chunk of its own as well.
 */

export const analysis = (): typeof import("./analysis.ts") => require("./analysis.ts");
export const compiler = (): typeof import("./compile.ts") => require("./compile.ts");
export const diagnosis = (): typeof import("./diagnose.ts") => require("./diagnose.ts");
export const functionMaker = (): typeof import("./to_function.ts") => require("./to_function.ts");
export const instrumenter = (): typeof import("./instrument.ts") => require("./instrument.ts");
export const libraries = (): typeof import("./libraries.ts") => require("./libraries.ts");
