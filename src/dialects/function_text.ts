/**
 * Makes `String(fn)` give the text that the file's own runner would give. Some libraries read it: Elysia, for one,
 * decides from a handler's text which parts of a request to parse.
 */

import { getOrAdd } from "../base/maps.ts";
import { textOfFunction } from "../base/originals.ts";
import { runtime } from "../host/runtime.ts";
import { currentFile } from "../worker/isolation/test_file.ts";

/** A use of an imported name in a compiled module, as a callee or anywhere else. */
const IMPORTED_NAME = /\(0, __vite_ssr_import_\d+__\.([\w$]+)\)|__vite_ssr_import_\d+__\.([\w$]+)/g;

const RESERVED_WORDS = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

const reprinted = new WeakMap<object, string>();

export function installFunctionText(): void {
  const { toString } = {
    toString(this: object): string {
      const text = textOfFunction(this === toString ? Object.prototype.toString : this);
      const { dialect, style } = currentFile().profile;
      // Vitest and Jest rewrite imports too, and show it.
      if (style.bindings !== "native") return text;
      const withNames = text.replace(IMPORTED_NAME, "$1$2").replaceAll("__vite_ssr_dynamic_import__", "import")
        .replaceAll("__vite_ssr_import_meta__", "import.meta");
      if (dialect !== runtime.id) return withNames;
      return getOrAdd(reprinted, this, () => asHostPrints(withNames));
    },
  };
  Function.prototype.toString = toString;
}

/** `bun test` and `deno test` run the output of their own compilers, so that is the text which their functions have. */
function asHostPrints(text: string): string {
  if (text.includes("[native code]") || /^class\b/.test(text)) return text;
  // The host optimizes only around names that it knows to be declared.
  const names = [...new Set(text.match(/(?<![\w$])[A-Za-z_$][\w$]*/g))].filter((name) => !RESERVED_WORDS.has(name));
  // Oxc has indented the last line by one tab for each level of nesting.
  const depth = /\n(\t*).*$/.exec(text)?.[1].length ?? 0;
  const nested = `${"nest(() => {".repeat(depth)}start(${text}, end)${"})".repeat(depth)}`;
  try {
    const printed = runtime.transpile(`var ${["nest", ...names]};${nested}`);
    return printed.slice(printed.indexOf("start(") + "start(".length, printed.lastIndexOf(", end)"));
  } catch {
    // A method, or a function that uses a private name, cannot stand alone.
    return text;
  }
}
