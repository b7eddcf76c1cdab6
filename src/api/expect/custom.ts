/** Runs matchers that are written as `expect.extend` takes them, on a subject or inside an expected value. */

import { AsymmetricMatcher, customMatchers, pluralize } from "@vitest/expect";
import { stringify } from "@vitest/utils/display";
import { isThenable } from "../../base/maybe_async.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { runningItem } from "../../model/running.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { titlesOf } from "../file_settings.ts";
import { added, type CustomMatcher, type MatcherResult } from "./additions.ts";
import { countAssertions, failure } from "./assertion_count.ts";
import { usePresentTesters } from "./library.ts";
import { rulesOf } from "./rules.ts";
import { negatedIf } from "./two_rules.ts";
import type { Flavor, Subject } from "./types.ts";

/** Vitest has written these as custom matchers, so they can stand inside a value too. */
export function customOfLibrary(flavor: Flavor, name: string): CustomMatcher | undefined {
  return flavor !== "jest" && Object.hasOwn(customMatchers, name) ? customMatchers[name] as CustomMatcher : undefined;
}

/** A test's full name as each runner spells it, for custom matchers and in snapshot files. */
export function testName(item: ItemContext, flavor: Flavor): string {
  return (titlesOf(item) ?? item.id.split("::").slice(1)).join(flavor === "vitest" ? " > " : " ");
}

export function stateOf(flavor: Flavor): object {
  const item = runningItem();
  return {
    assertionCalls: countAssertions(),
    currentTestName: item && testName(item, flavor),
    testPath: currentFile().path || undefined,
  };
}

const inOneLine = (value: unknown) => stringify(value, undefined, { min: true });
const PRINTERS_OF_JEST = { stringify: inOneLine, printReceived: inOneLine, printExpected: inOneLine, pluralize };

/** The `this` of a matcher. */
function contextOf({ flavor, isNot = false, promise, isSoft }: Omit<Subject, "actual">): object {
  usePresentTesters();
  const context = Reflect.get(AsymmetricMatcher.prototype, "getMatcherContext").call({});
  if (flavor !== "vitest") Object.assign(context.utils, PRINTERS_OF_JEST);
  context.equals = rulesOf(flavor).equality.equalWith;
  context.customTesters = added("testers");
  return { ...context, ...stateOf(flavor), isNot, promise: promise ?? "", soft: isSoft, expand: false };
}

export function runCustom(subject: Subject, name: string, matcher: CustomMatcher, args: unknown[]): unknown {
  function checkResult(result: MatcherResult): void {
    if (typeof result !== "object" || result === null || !("pass" in result)) {
      throw new TypeError(`The matcher ${name} must return { pass, message }, but returned ${stringify(result)}`);
    }
    const { pass, message = `${subject.isNot ? "not." : ""}${name} does not hold`, actual, expected } = result;
    if (Boolean(pass) !== Boolean(subject.isNot)) return;
    const text = (subject.message ? `${subject.message}: ` : "") +
      (typeof message === "function" ? message() : message);
    throw failure(text, "actual" in result && "expected" in result ? { actual, expected } : undefined);
  }
  const result = matcher.call(contextOf(subject), subject.actual, ...args);
  return isThenable(result) ? Promise.resolve(result as Promise<MatcherResult>).then(checkResult) : checkResult(result);
}

export class CustomAsymmetric extends AsymmetricMatcher<unknown[]> {
  readonly #name: string;
  readonly #matcher: CustomMatcher;
  readonly #flavor: Flavor;

  constructor(flavor: Flavor, name: string, matcher: CustomMatcher, args: unknown[], isNot: boolean) {
    super(args, isNot);
    [this.#flavor, this.#name, this.#matcher] = [flavor, name, matcher];
  }

  asymmetricMatch(other: unknown): boolean {
    const context = contextOf({ flavor: this.#flavor, isNot: this.inverse });
    const result = negatedIf(this.inverse, () => this.#matcher.call(context, other, ...this.sample));
    if (isThenable(result)) throw new TypeError(`expect.${this.#name} is async, so it cannot stand inside a value`);
    return Boolean(result.pass) !== this.inverse;
  }

  toString(): string {
    return `${this.inverse ? "not." : ""}${this.#name}`;
  }

  override toAsymmetricMatcher(): string {
    return `${this}<${this.sample.map((each) => stringify(each)).join(", ")}>`;
  }
}
