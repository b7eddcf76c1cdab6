/** The checks beside `assert.equal` and `raises`, and the guards against checks that check nothing. */

import process, { emitWarning } from "node:process";
import { deprecate } from "node:util";
import { assert, importOrSkip, raises, TestCase, warns } from "runner";

export function test_a_promise_is_not_asserted() {
  const ready = () => Promise.resolve(false);
  raises(Error, () => assert(ready()), { match: '"await"' });
  raises(Error, () => assert({ then() {} }, "a query"), { match: '"await"' });
  raises(Error, () => new TestCase().assertTrue(ready()), { match: '"await"' });
  assert(new Proxy({}, { get: () => JSON.parse("{") }));
}

export function test_the_methods_of_other_asserts_point_to_ours() {
  raises(TypeError, () => assert.deepEqual([1], [1]), { match: "no assert.deepEqual; use assert.equal(" });
  raises(TypeError, () => assert.throws(() => {}), { match: "use raises(" });
  assert.equal(Object.keys(assert), ["equal"]);
}

export async function test_warns() {
  const before = [process.emitWarning, console.warn];
  const { name, code } = warns(() => process.emitWarning("old way", { type: "DeprecationWarning", code: "D1" }));
  assert.equal([name, code], ["DeprecationWarning", "D1"]);
  assert(warns(() => emitWarning(new RangeError("far"))) instanceof RangeError);
  warns(deprecate(() => {}, "use another"), { match: "another" });
  const later = () => Promise.resolve().then(() => console.warn("%d left", 2));
  assert((await warns(later, { match: /left/ })).message === "2 left");
  raises(Error, () => warns(() => {}), { match: "none was given" });
  raises(Error, () => warns(() => console.warn("a"), { match: "b" }), { match: 'to contain "b", got ["a"]' });
  raises(SyntaxError, () => warns(() => JSON.parse("{")));
  assert.equal([process.emitWarning, console.warn], before);
}

export async function test_import_or_skip_looks_from_its_caller() {
  assert((await importOrSkip("../../src/base/text.ts")).count(2, "item") === "2 items");
  assert((await importOrSkip("node:path")).default.sep);
}

export async function test_web_objects_are_compared_by_their_contents() {
  // From here on, the runner watches the methods that read a response.
  await (await fetch("data:,a")).text();
  const post = (body) => new Request("http://a.example/", { method: "POST", body });
  const request = post("a");
  assert.equal([request, new Blob(["a"]), new Response("a")], [post("a"), new Blob(["a"]), new Response("a")]);
  assert(!request.bodyUsed);
  raises(Error, () => assert.equal(request, post("b")), { match: 'at .body: expected "b", got "a"' });
  raises(Error, () => assert.equal(new Blob(["a"]), new Blob(["b"])), { match: "at .body" });
  raises(Error, () => assert.equal(new Response(new ReadableStream()), new Response(new ReadableStream())));
  raises(Error, () => assert.equal(new CustomEvent("a", { detail: 1 }), new CustomEvent("a", { detail: 2 })));
}

export async function test_in_a_run({ project }) {
  const result = await project.write({
    "broken.ts": 'import "no-such-dependency";',
    "checks.ts": `
      import { assert } from "runner";
      export const checkTotal = (order) => assert(order.total > 100);`,
    "test_absent.ts": `
      import { importOrSkip } from "runner";
      await importOrSkip("no-such-package");
      export function test_never() {}`,
    "test_a.ts": `
      import { assert, expect, importOrSkip, raises, test, warns } from "runner";
      import { checkTotal } from "./checks.ts";
      class Account { #balance = Math.random(); owner = "a"; }
      class Money { #cents = 1; get cents() { return this.read(); } read() { return this.#cents; } }
      class Half { #shown = 1; #kept = 2; get shown() { return this.#shown; } }
      class Helpful { a = 1; #help() {} static #count = 0; go() { this.#help(); } }
      const make = () => [new Account(), new Money(), new Half(), new Helpful(), new URL("a:b"), new Headers()];
      export function test_private() { assert.equal(make(), make()); }
      export const test_helper = () => checkTotal({ total: 42 });
      export const test_missing = () => importOrSkip("no-such-package");
      export const test_broken = () => importOrSkip("./broken.ts");
      export function test_unawaited() { warns(async () => console.warn("a")); }
      test("returns", async () => 1 + 1 === 3);
      test("raises", () => raises(SyntaxError, () => JSON.parse("{")));
      test("chai", () => expect(1).to.equal(1));`,
  }).run("-n0");
  result.expect(1, { passed: 4, failed: 3, skipped: 2 }).has("no-such-dependency", "never awaited", "order.total = 42");
  const warnings = result.records.filter(({ type }) => type === "warning").map(({ message }) =>
    message.split(/ could|,/)
  );
  assert.equal(warnings.map((words) => words.slice(0, 2).join()).sort(), [
    "Two instances of Account counted as equal, but their private #balance",
    "Two instances of Half counted as equal, but their private #kept",
    "returns returned false, which nothing checks; did you mean to assert it?",
  ]);
}
