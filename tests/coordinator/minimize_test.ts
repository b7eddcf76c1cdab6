import fc from "fast-check";
import { assert } from "runner";
import { minimize } from "../../src/coordinator/rerun/bisect.ts";

const all = Array.from({ length: 64 }, (_, index) => index);

export async function test_finds_exactly_the_culprits_with_few_questions() {
  await fc.assert(
    fc.asyncProperty(fc.subarray(all, { minLength: 1, maxLength: 4 }), async (culprits) => {
      let questions = 0;
      const found = await minimize(
        all,
        (some) => (questions++, Promise.resolve(culprits.every((each) => some.includes(each)))),
      );
      assert.equal(found, culprits);
      assert(questions <= 7 * culprits.length);
    }),
    { seed: 1 },
  );
}
