// Loads the chunks of the portable bundle, which all lie in this folder. It runs before any test can have changed a thing.
const { getBuiltinModule } = process;
const Module = getBuiltinModule("node:module");
const require = Module.createRequire(import.meta.url);
const isNode = !("Deno" in globalThis || "Bun" in globalThis);

// Node's loader calls the very functions that tests replace, such as `fs.readFileSync`.
const holders = isNode
  ? [getBuiltinModule("node:fs"), getBuiltinModule("node:path"), Module, Module.prototype, Module._extensions]
  : [];
const originals = holders.flatMap((holder) =>
  Object.entries(Object.getOwnPropertyDescriptors(holder))
    .filter(([, { value }]) => typeof value === "function")
    .map(([name, { value }]) => ({ holder, name, value }))
);

function withOriginals(load) {
  const replaced = originals.filter(({ holder, name, value }) => holder[name] !== value);
  const replacements = replaced.map(({ holder, name }) => ({ holder, name, value: holder[name] }));
  const put = ({ holder, name, value }) => Reflect.set(holder, name, value);
  replaced.forEach(put);
  try {
    return load();
  } finally {
    replacements.forEach(put);
  }
}

// Deno and Bun keep compiled code by themselves. Node writes it when it exits, which a worker is not left to do.
const { enableCompileCache, flushCompileCache } = isNode ? Module : {};
enableCompileCache?.(getBuiltinModule("node:path").join(import.meta.dirname, "compiled"));

const loaded = Object.create(null);

export function requireChunk(specifier) {
  if (specifier in loaded) return loaded[specifier];
  loaded[specifier] = withOriginals(() => require(specifier));
  flushCompileCache?.();
  globalThis[Symbol.for("runner.afterRequire")]?.();
  return loaded[specifier];
}

export async function importChunk(specifier) {
  return await (isNode ? requireChunk(specifier) : import(specifier));
}
