/** `assert`, `approx`, `raises` and the assertions of `TestCase`, as a test that catches their errors sees them. */

import nodeAssert from "node:assert";
import { approx, assert, mark, raises, TestCase } from "runner";

/** Does not rest on `raises`, which is under test. */
async function messageOf(check: () => unknown): Promise<string | undefined> {
  try {
    await check();
  } catch (error) {
    return (error as Error).message;
  }
}

const user = { name: "Ada", tags: ["a"], admin: false };
const double = (n: number) => n * 2;
const t = new TestCase();
const throwing = (thrown: unknown) => () => {
  throw thrown;
};

const FAILING: [() => unknown, string][] = [
  [() => assert(user.name === "Bob"), 'assert(user.name === "Bob") where user.name = "Ada"'],
  [() => assert(!user.tags.length), 'assert(!user.tags.length) where user.tags.length = 1, user.tags = ["a"]'],
  [() => assert(double(2) < 1 && double(3)), "assert(double(2) < 1 && double(3)) where double(2) = 4"],
  [
    () => assert(user.admin),
    'assert(user.admin) where user.admin = false, user = { name: "Ada", tags: ["a"], admin: false }',
  ],
  [() => assert(process.env.NOT_SET), "assert(process.env.NOT_SET) where process.env.NOT_SET = undefined"],
  [() => assert(user.admin, "why"), "why"],
  [() => [0].forEach((n) => assert.call(null, n)), "assert(0)"],
  [() => assert.equal({ a: [1] }, { a: [2] }, "why"), "why: at .a[0]: expected 2, got 1"],
  [() => assert.equal(0.31, approx(0.3)), "expected approx(0.3 ± 3e-7), got 0.31"],
  [() => assert.equal([1, 5], approx([1, 2], { abs: 0.5 })), "at [1]: expected approx(2 ± 0.5), got 5"],
  [() => assert.equal(1e9 + 1, approx(1e9, { abs: 0.5 })), "expected approx(1000000000 ± 0.5), got 1000000001"],
  [() => assert.equal("1", approx(1)), 'expected approx(1 ± 1e-6), got "1"'],
  [() => assert.equal(1, approx(Infinity)), "expected approx(Infinity), got 1"],
  [() => approx(1, { rel: -1 }), "Cannot use the tolerance { rel: -1 }: give { rel, abs }, each 0 or more"],
  [() => raises(TypeError, () => 5), "expected TypeError, but nothing was thrown; it returned 5"],
  [() => raises(TypeError, () => Promise.resolve()), "expected TypeError, but nothing was thrown"],
  [
    () => raises(TypeError, throwing(new RangeError("far"))),
    "expected TypeError, but something else was thrown: RangeError: far",
  ],
  [
    () => raises([TypeError, URIError], () => Promise.reject(7)),
    "expected TypeError or URIError, but something else was thrown: 7",
  ],
  [() => raises(Error, throwing(new Error("a")), { match: /b/ }), 'expected the message to match /b/, got "a"'],
  [() => raises(Error, throwing(new Error("a")), { match: "." }), 'expected the message to contain ".", got "a"'],
  [
    () => raises(TypeError, 5 as never),
    "Cannot check for an error: got 5 where a function such as () => parse(text) belongs",
  ],
  [
    () => raises(Error, throwing(new Error()), /b/ as never),
    "Cannot check for an error: got RegExp(/b/) where { match } belongs",
  ],
  [() => raises(Error, () => t.skipTest("not here")), "not here"],
  [() => t.assertEqual(1, 2), "expected 2, got 1"],
  [() => t.assertNotEqual([1], [1]), "expected anything but [1], got [1]"],
  [() => t.assertTrue(0, "why"), "why: expected a truthy value, got 0"],
  [() => t.assertFalse("a"), 'expected a falsy value, got "a"'],
  [() => t.assertIs([1], [1]), "expected the same object, got one that is only deeply equal: [1]"],
  [() => t.assertIsNot(1, 1), "expected two values, got 1 twice"],
  [() => t.assertIsNone(0), "expected null or undefined, got 0"],
  [() => t.assertIsNotNone(null), "expected a value, got null"],
  [() => t.assertIn(0, [1]), "0 is not in [1]"],
  [() => t.assertNotIn("b", "abc"), '"b" is in "abc"'],
  [() => t.assertIsInstance(null, Object), "expected an instance of Object, got null"],
  [() => t.assertNotIsInstance("a", String), 'expected no instance of String, got "a"'],
  [() => t.assertGreater(1, 1), "expected more than 1, got 1"],
  [() => t.assertGreaterEqual(NaN, 1), "expected at least 1, got NaN"],
  [() => t.assertLess(1, 1), "expected less than 1, got 1"],
  [() => t.assertLessEqual(2, 1), "expected at most 1, got 2"],
  [() => t.assertAlmostEqual(1.01, 1, 2), "expected 1 to 2 places, got 1.01"],
  [() => t.assertNotAlmostEqual(1.1, 1, { delta: 0.5 }), "expected anything but 1 within 0.5, got 1.1"],
  [() => t.assertRegex("a", "b+"), 'expected a match for /b+/, got "a"'],
  [() => t.assertNotRegex("a", /a/), 'expected no match for /a/, got "a"'],
  [() => t.assertCountEqual([1, 1, 2], [1, 2, 2]), "missing [2], unexpected [1]"],
  [() => t.assertSequenceEqual(new Set([1]), [2]), "at [0]: expected 2, got 1"],
  [() => t.assertRaises(Error, double, 1), "expected Error, but nothing was thrown; it returned 2"],
  [() => t.assertRaisesRegex(Error, "^b", throwing(new Error("ab"))), 'expected the message to match /^b/, got "ab"'],
  [() => t.fail("why"), "why"],
];

export const test_a_failing_check_says_why = mark.parametrize(FAILING.map(([check, message]) => ({ check, message })))(
  async ({ check, message }) => nodeAssert.strictEqual(await messageOf(check), message),
);

export async function test_checks_that_hold() {
  assert.equal({ a: new Map([[1, [0.1 + 0.2]]]), b: "x" }, approx({ a: new Map([[1, [0.3]]]), b: "x" }));
  assert.equal(new Float32Array([1.001]), approx(new Float32Array([1]), { rel: 0.01 }));
  const error = new RangeError("far");
  const global = /far/g;
  assert(raises(Error, throwing(error), { match: global }) === error);
  assert(await raises(RangeError, () => Promise.reject(error), { match: global }) === error);
  assert(await t.assertRaises(Error, (e) => Promise.reject(e), error) === error);
  for (const container of [[{ a: 1 }], new Set([{ a: 1 }]), new Map([[{ a: 1 }, 0]])]) t.assertIn({ a: 1 }, container);
  t.assertIn("a", { a: undefined });
  t.assertAlmostEqual(0.1 + 0.2, 0.3);
  t.assertCountEqual([[2], 1], new Set([1, [2]]));
}

export async function test_assertions_that_overlap_keep_their_own_values() {
  const check = async (n: number, turns: number) => {
    const later = async () => {
      for (let i = 0; i < turns; i++) await null;
      assert(turns > 0);
      return -n;
    };
    assert(n === await later() + n * 0);
  };
  const messages = await Promise.all([messageOf(() => check(1, 5)), messageOf(() => check(2, 1))]);
  assert.equal(messages.map((message) => message!.split(" where ")[1]), [
    "n = 1, await later() + n * 0 = -1, await later() = -1, n * 0 = 0",
    "n = 2, await later() + n * 0 = -2, await later() = -2, n * 0 = 0",
  ]);
}

export function test_node_assert_still_throws_its_own_error() {
  raises(nodeAssert.AssertionError, () => nodeAssert(user.admin));
  const own = new RangeError("mine");
  assert(raises(RangeError, () => nodeAssert.ok(user.admin, own)) === own);
}

export function test_a_passing_assertion_does_not_touch_its_values() {
  const touched: PropertyKey[] = [];
  const handler = new Proxy({}, { get: (_, trap) => void touched.push(trap) });
  const watched = new Proxy({}, handler);
  assert([watched].includes(watched));
  assert.equal(watched, watched);
  assert.equal(touched, []);
}
