/** Matchers and mocks against the real runners. scripts/compare-matchers is the long form of the first test. */

import { join } from "node:path";
import { assert, mark } from "runner";
import { matcherCalls } from "../../scripts/differential/matchers.ts";
import { mockSequences } from "../../scripts/differential/mocks.ts";
import { Random } from "../../scripts/differential/random.ts";
import { Comparison } from "../../scripts/differential/run.ts";

export const marks = [mark.parallel];

export const test_generated_calls_end_as_in_the_original = mark.parametrize("peer", ["jest", "vitest", "bun"])(
  async ({ peer, tmpdir, config }) => {
    const random = new Random(7);
    const cases = [...matcherCalls(random, peer, 1200), ...mockSequences(random, 150)];
    const comparison = await Comparison.start(tmpdir.path, peer, join(config.root, "node_modules"), cases);
    const passes = comparison.theirs.filter((result) => result === "passed").length;
    assert(passes > 300 && passes < 900);
    const found = await comparison.disagreements(["runner", "-q", "-n0"]);
    // Bun lets `.not.toThrow(expect.any(Error))` pass whatever is thrown. Here it is checked.
    const isMeant = ({ kind, code }) =>
      kind === "contents" || kind === "by Node" || (kind === "false failure" && /not\.toThrow\w*\(expect/.test(code));
    assert.equal(found.filter((each) => !isMeant(each)), []);
  },
);

/** An assertion, and the versions in which it holds, as the real ones have shown. */
const BY_VERSION = {
  jest: {
    "const m = jest.fn(); m(); expect(m).toBeCalled()": [27, 28, 29],
    "expect(fail(new Error('a'))).toThrowError('a')": [27, 28, 29],
    "expect(fail(new Error('a', { cause: new Error('b') }))).toThrow(new Error('a'))": [27, 28],
    "expect(fail(new Error('a'))).toThrow(new TypeError('a'))": [27, 28, 29],
    "expect([1]).toEqual(expect.objectContaining({ length: 1 }))": [27, 28, 29],
    "expect({ a: 1 }).not.toContain('a')": [27, 28, 29],
    "expect([1, undefined]).toEqual([1])": [28, 29, 30],
    "expect([1]).toEqual(expect.arrayOf(1))": [30],
    "expect(1).toBeTypeOf('number')": [],
  },
  vitest: {
    "const m = vi.fn(); m(); vi.restoreAllMocks(); expect(m).not.toHaveBeenCalled()": [3],
    "const m = vi.fn(() => 1); m.mockReset(); expect(m()).toBe(1)": [3, 4, 5],
    "expect(new (vi.fn(() => ({ a: 1 })))().a).toBe(1)": [3],
    "const o = { a() {} }; vi.spyOn(o, 'a'); new o.a()": [3],
    "expect(fail({})).not.toThrow('a')": [4, 5],
    "expect(vi.fn().getMockName()).toBe('spy')": [3],
    "expect([new Set([1])]).toContainEqual(new Set([2]))": [3, 4],
    "expect(fail(new Error('a'))).toThrow('')": [5],
    "expect(Promise.resolve(1)).resolves.toBe(1)": [3, 4],
  },
};

export async function test_the_version_of_each_package_decides({ project }) {
  const wanted = {};
  for (const [peer, versions] of [["jest", [27, 28, 29, 30]], ["vitest", [3, 4, 5]]]) {
    const head = `import { expect, test, ${peer === "jest" ? 'jest } from "@jest/globals"' : 'vi } from "vitest"'};`;
    for (const version of versions) {
      const tests = Object.entries(BY_VERSION[peer]).map(([code, holdsIn]) => {
        wanted[`${version}: ${code}`] = holdsIn.includes(version) ? "passed" : "failed";
        return `test(${JSON.stringify(`${version}: ${code}`)}, () => { ${code}; });`;
      });
      // The installed version wins over the range, which counts where there is none.
      const manifests = version % 2
        ? { [`${version}/package.json`]: `{ "devDependencies": { "${peer}": "^${version}.1.0" } }` }
        : { [`${version}/node_modules/${peer}/package.json`]: `{ "version": "${version}.0.1" }` };
      const text = [head, "const fail = (error) => () => { throw error; };", ...tests].join("\n");
      project.write({ ...manifests, [`${version}/a.test.js`]: text });
    }
  }
  assert.equal((await project.run("-n0", "--tb=no")).outcomes, wanted);
}

export async function test_messages_about_huge_values_stay_small({ project }) {
  const checks = [
    "expect(shared(1)).toEqual({})",
    "expect(shared(1)).toStrictEqual(shared(2))",
    "expect(shared(1)).toBe(shared(1))",
    "expect(shared(1)).toMatchObject(shared(2))",
    "expect({ a: 1, b: shared(1), c: 1 }).toEqual({ a: 2, b: shared(1), c: 1 })",
    "expect(shared(1)).not.toStrictEqual(shared(1))",
    "expect(shared(1)).not.toMatchObject(shared(1))",
    "expect(shared(1)).toBeNull()",
    "expect([shared(1)]).toContain(1)",
    "expect(shared(1)).toHaveProperty('a', 1)",
    "expect(shared(1)).toEqual(expect.objectContaining({ a: shared(2) }))",
    "expect(shared(1)).toHaveBeenCalled()",
    "expect(called(shared(1))).toHaveBeenCalledWith(shared(2))",
    "expect(called(shared(1))).not.toHaveBeenCalled()",
    "expect(called({ b: bytes() })).toHaveBeenCalledWith({ b: bytes() })",
    "expect(called({ b: bytes() })).toHaveReturnedWith({ b: bytes() })",
    "expect(() => { throw shared(1); }).not.toThrow()",
    "await expect(Promise.reject(shared(1))).resolves.toBe(1)",
    "await expect(shared(1)).resolves.toBe(1)",
  ];
  const body = `
    import { randomBytes } from "node:crypto";
    const bytes = () => randomBytes(2e5);
    const shared = (v, depth = 30) => { const o = depth && shared(v, depth - 1); return o ? { a: o, b: o } : { v }; };
    const called = (value) => { const mock = mocks.fn((x) => x); mock(value); return mock; };
    ${checks.map((code, at) => `test("${at}", async () => { ${code}; });`).join("\n")}`;
  const result = await project.write({
    "jest.test.js": `import { expect, jest as mocks, test } from "@jest/globals";${body}`,
    "vitest.test.js": `import { expect, test, vi as mocks } from "vitest";${body}`,
    "bun.test.js": `import { expect, jest as mocks, test } from "bun:test";${body}`,
  }).run("-n1", "--timeout=20");
  result.expect(1, { failed: 3 * checks.length }).lacks("Timeout");
  assert(result.output.length < 3 * checks.length * 4000);
}

/** For each runner, assertions that hold by the contents of web objects but fail there. */
const ON_WEB_OBJECTS = {
  "bun:test": [
    'expect(post("a")).not.toEqual(post("b"))',
    "expect([blob('a')]).toEqual(expect.not.arrayContaining([blob('b')]))",
  ],
  "@jest/globals": [
    'expect(new URL("a:b")).not.toMatchObject(new URL("a:c"))',
    "expect(blob('a')).not.toEqual(blob('b'))",
  ],
  vitest: ['expect(post("a")).not.toMatchObject(post("b"))', "expect(signal()).toEqual(signal())"],
};

export async function test_web_objects_have_to_pass_by_contents_and_in_the_original({ project }) {
  const head = `
    const post = (body) => new Request("http://a.example/", { method: "POST", body });
    const blob = (text) => new Blob([text]);
    const signal = () => new AbortController().signal;
    const event = (detail) => new CustomEvent("a", { detail });
    test("equal", () => expect(post("a")).toEqual(post("a")));
    test("detail", () => expect(() => expect(event(1)).toEqual(event(2))).toThrow());
    test("stream", () => expect(new Response(new ReadableStream())).toEqual(new Response(new Uint8Array(1))));`;
  Object.entries(ON_WEB_OBJECTS).forEach(([module, checks], at) => {
    const tests = checks.map((code) => `test(${JSON.stringify(code)}, () => { ${code}; });`);
    project.write({ [`${at}.test.js`]: [`import { expect, test } from "${module}";`, head, ...tests].join("\n") });
  });
  const result = await project.run("-n1");
  result.expect(1, { passed: 9, failed: 6 });
  const failures = result.items.filter(({ outcome }) => outcome === "failed").map(({ failures }) => failures);
  assert.equal(failures.filter((failure) => !/so this fails in \w+ too/.test(JSON.stringify(failure))), []);
  const warnings = result.records.filter(({ type }) => type === "warning").map(({ message }) => message);
  assert.equal(warnings.map((text) => text.includes("a body could not be compared")), [true, true, true]);
}
