// The main module of the portable bundle. Deno spells `~` and `[` in a URL in one way for the command line and in
// another for `require`, and would load each chunk under both. So the program is imported as `require` spells it.
const { fileURLToPath, pathToFileURL } = process.getBuiltinModule("node:url");
await import(pathToFileURL(fileURLToPath(new URL("start.js", import.meta.url))).href);
