import { assert, raises } from "runner";
import { providedExports, providedExportsNow, provideModule } from "../../src/load/provided.ts";

export async function test_a_module_is_loaded_once_and_on_first_use() {
  let loads = 0;
  provideModule("slow", () => Promise.resolve({ loads: ++loads }));
  assert.equal(loads, 0);
  raises(Error, () => providedExportsNow("slow"), { match: /Cannot require "slow"/ });
  await providedExports("slow");
  assert.equal(providedExportsNow("slow"), { loads: 1 });
}

export async function test_a_failed_load_is_thrown_at_each_later_use() {
  provideModule("broken", () => Promise.reject(new RangeError("no")));
  await raises(RangeError, async () => await providedExports("broken"));
  raises(RangeError, () => providedExportsNow("broken"));
}
