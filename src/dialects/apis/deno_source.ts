/** Points a module's uses of `Deno.test` at a stand-in, and leaves all else that it asks of `Deno` as it is. */

import type { ModuleCode } from "../../host/modules_types.ts";
import { libraries } from "../../load/lazy.ts";

const MEMBER = /Deno\s*\.\s*test\b/y;
/** `const { test } = Deno`, with nothing else in the pattern. */
const PATTERN = /\{\s*test\s*(?::\s*[\w$]+\s*)?,?\s*\}\s*=\s*$/;

export function redirectDenoTest({ code, syntax }: ModuleCode, standIn: string): string {
  let result = "";
  for (const { type, value } of libraries().tokenize(code, { jsx: syntax !== "ts" })) {
    const isDeno = type === "IdentifierName" && value === "Deno" && !result.endsWith(".");
    MEMBER.lastIndex = result.length;
    result += isDeno && (MEMBER.test(code) || PATTERN.test(result.slice(-200))) ? standIn : value;
  }
  return result;
}
