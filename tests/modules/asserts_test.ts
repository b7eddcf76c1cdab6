/** The rewrite of `assert(...)`: what it touches, what it records, and that it changes nothing else. */

import fc from "fast-check";
import MagicString from "magic-string";
import { assert, mark } from "runner";
import { rewriteAsserts } from "../../src/modules/transform/asserts/mod.ts";
import { parseSource } from "../../src/modules/parse.ts";

function rewrite(source: string, pdb = false): string {
  const { program } = parseSource(source, "ts");
  const edits = new MagicString(source);
  rewriteAsserts(program, source, edits, { pdb });
  return edits.toString();
}

const isRewritten = (source: string) => rewrite(source).includes("$assert(");

export const test_every_way_to_name_assert_is_rewritten = mark.parametrize("source", [
  'import { assert } from "runner"; assert(x)',
  'import { assert as check } from "runner"; check(x)',
  'import * as runner from "runner"; runner.assert(x)',
  'import assert from "node:assert"; assert.ok(x)',
  'import assert from "assert/strict"; assert(x)',
  'import * as assert from "node:assert"; assert.strict.ok(x)',
  'import { ok } from "node:assert"; ok(x)',
  'import { strict as assert } from "node:assert"; assert(x)',
  'import assert = require("node:assert"); assert(x)',
  'const assert = require("assert").strict; assert(x)',
  'const { assert } = require("runner"); assert(x)',
  'const { ok: holds } = await import("node:assert"); holds(x); export {}',
  'import { assert } from "runner"; function f() { { const assert = 1; } assert(x); }',
])(({ source }) => assert(isRewritten(source)));

export const test_another_assert_is_left_alone = mark.parametrize("body", [
  "function f(assert) { assert(x); }",
  "function f({ a: [assert = 1] }) { assert(x); }",
  "function f() { assert(x); if (y) { var assert; } }",
  "function f() { assert(x); function assert() {} }",
  "(function assert() { assert(x); })",
  "try {} catch (assert) { assert(x); }",
  "for (const assert of all) assert(x);",
  "class A { constructor(private assert: F) { assert(x); } }",
  "other.assert(x); assert.equal(x, 1); assert(...all); assert();",
  "const $assert = 1; assert(x);",
])(({ body }) => assert(!isRewritten(`import { assert } from "runner"; ${body}`)));

export function test_a_suite_for_another_runner_keeps_the_source_of_its_functions() {
  const source = 'app.get("/", ({ query }) => find(query));';
  assert.equal(rewrite(source), source);
  assert.equal(rewrite('it("a", () => check(1));'), 'it("a", () => [check(1)][0]);');
}

/** Expressions over the names of `WORLD`, in which nearly everything has an effect that can be seen. */
const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const part = tie("expression").map((text) => `(${text})`);
  const fill = (template: string) =>
    fc.tuple(part, part, part).map((parts) => template.replace(/_(\d)/g, (_, n) => parts[n]));
  const leaves = String
    .raw`0 | 1 | "" | "a)" | null | undefined | n | n++ | --n | o | none | this | f() | o.m() | o.a.m()
    | o.a.b.length | o.zero | none?.a.b | none?.a.m(f()).b | o?.a.m() | o.none?.() | (o?.a).m() | (o.m)() | (0, o.m)()
    | typeof missing | typeof(n) | missing | none.a | eval("local") | arguments.length | new K().has() | new K | /\)"/
    | delete o.a.b | void"a".at(n) | ({ n }).n | (g = () => f()).name | (g = class {}).name | [1, , n].length | Math.max(n)`;
  const templates =
    `_0 && _1 | _0 || _1 | _0 ?? _1 | _0 === _1 | _0 == _1 | _0 !== _1 | _0 + _1 | _0 < _1 | _0 in o | !_0
    | -_0 | typeof _0 | _0 ? _1 : _2 | (_0, _1) | f(_0, _1) | f(...[_0], _1) | o.m(_0) | o[_0] | o[_0](_1) | _0.a | _0?.a.b
    | _0.m(_1) | _0?.m(_1).a | _0?.[_1] | _0?.(_1) | _0(_1) | _0.length | new K(_0) | (n = _0) | (o.a.b ||= _0)
    | ([n] = [_0]) | await _0 | (await _0).a | (await _0)(_1) | (yield _0) | (yield _0).m() | [_0, _1] | ({ [_0]: _1, ..._2 })
    | \`a\${_0}\` | o.m\`a\${_0}\` | assert(_0) | assert.ok(_0, _1) | [1, 2].map((x) => assert(x > n) ?? f(x)) | _0 instanceof K`;
  const split = (list: string) => list.split(/\s+\| /);
  const lineBreaks = split("_0 // note\n === _1 | f(\n_0,\n) | _0\n.m()");
  return {
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...split(leaves)),
      { weight: 4, arbitrary: fc.oneof(...[...split(templates), ...lineBreaks].map(fill)) },
    ),
  };
});

const WORLD = `
  const names = new WeakMap();
  const show = (v) => typeof v === "function" ? "function" : Object(v) === v ? names.get(v) ?? "object" : v;
  const spy = (name) => {
    const made = new Proxy({}, {
      get(_, key) {
        if (key === "then") return undefined;
        log.push(["get", name, String(key)]);
        if (key === Symbol.toPrimitive) return () => name;
        return key === "m" ? f : key === "zero" ? 0 : key === "none" ? undefined : spy(name + "." + String(key));
      },
      set: (_, key, value) => log.push(["set", name, key, show(value)]),
      has: (_, key) => typeof key === "string" && !key.startsWith("$") && log.push(["has", name, key]),
      deleteProperty: (_, key) => log.push(["delete", name, key]),
    });
    return names.set(made, name), made;
  };
  function f(...args) { log.push(["call", show(this), ...args.map(show)]); return args.length > 0 ? args[0] : o; }
  class K { #p = 1; constructor(...args) { log.push(["new", ...args.map(show)]); } has() { return #p in this; } }
  const o = spy("o"), none = undefined;
  let n = 0, g;
`;

/** Runs the assertion twice at once, and gives all that could be seen of it. */
async function observe(code: string): Promise<unknown[]> {
  const log: unknown[] = [];
  const { test, show, o } = new Function(
    "log",
    "require",
    `"use strict"; ${WORLD}\n${code}\nreturn { test, show, o };`,
  )(
    log,
    () => {
      const check = (...args: unknown[]) => {
        log.push(["assert", ...args.map(show)]);
        if (!args[0]) throw new RangeError("falsy");
      };
      return Object.assign(check, { ok: check });
    },
  );
  await Promise.all([1, 2].map(async (run) => {
    try {
      for await (const value of { [Symbol.asyncIterator]: () => test.call(o, run) }) log.push(["yield", show(value)]);
      log.push(["passed", run]);
    } catch (error) {
      log.push(["threw", run, (error as Error).name]);
    }
  }));
  return log;
}

export async function test_rewritten_and_plain_code_have_the_same_results_and_effects() {
  await fc.assert(
    fc.asyncProperty(expression, fc.boolean(), async (text, pdb) => {
      const plain = `const assert = require("node:assert");
        async function* test() { const local = 5; assert(${text}, f("why")); }`;
      const rewritten = rewrite(plain, pdb);
      assert(rewritten !== plain && rewritten.split("\n").length === plain.split("\n").length);
      assert.equal(await observe(rewritten), await observe(plain), text);
    }),
    { seed: 5, numRuns: 1500 },
  );
}
