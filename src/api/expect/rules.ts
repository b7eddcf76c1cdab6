/** Gives what `expect` means in a flavour, and the matchers that stand inside an expected value there. */

import { AsymmetricMatcher } from "@vitest/expect";
import { chai } from "./library.ts";
import { show } from "./show.ts";
import { negatedIf } from "./two_rules.ts";
import type { Flavor, Rules } from "./types.ts";
import { VITEST_RULES } from "./vitest/mod.ts";

const loaded: Partial<Record<Flavor, Rules>> = { vitest: VITEST_RULES };

export function rulesOf(flavor: Flavor): Rules {
  return loaded[flavor] ??= flavor === "jest" ? require("./jest/mod.ts").JEST_RULES : require("./bun/mod.ts").BUN_RULES;
}

/** Vitest has no such class. */
class ArrayOf extends AsymmetricMatcher<unknown> {
  asymmetricMatch(): boolean {
    return false;
  }

  toString(): string {
    return `${this.inverse ? "Not" : ""}ArrayOf`;
  }

  override toAsymmetricMatcher(): string {
    return `${this}<${show(this.sample)}>`;
  }
}

/** `expect[name]`. The objects are Vitest's in every flavour, since snapshots know how to print those. */
export function builtInAsymmetric(flavor: Flavor, name: string, isNot: boolean): unknown {
  const { asymmetric, lacks } = rulesOf(flavor);
  if (lacks(name)) return undefined;
  const owner = isNot ? Reflect.get(chai.expect, "not") : chai.expect;
  const found = name === "arrayOf" ? (sample: unknown) => new ArrayOf(sample, isNot) : Reflect.get(owner, name);
  const make = typeof found === "function" ? (...args: unknown[]) => Reflect.apply(found, owner, args) : found;
  if (!Object.hasOwn(asymmetric, name)) return make;
  return (...args: unknown[]) => {
    const test = asymmetric[name](...args);
    const value = (other: unknown, testers = []) => negatedIf(isNot, () => test(other, testers)) === !isNot;
    return Object.defineProperty(make(...args), "asymmetricMatch", { value });
  };
}
