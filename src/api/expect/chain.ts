/** Follows the words after `expect(value)` to a matcher, and runs it: at once, when a promise settles, or by polling. */

import { isThenable } from "../../base/maybe_async.ts";
import { now, sleep } from "../../base/originals.ts";
import { nearest } from "../../base/text.ts";
import { advanceIfFake } from "../mocks/timer_controls.ts";
import { customMatcher } from "./additions.ts";
import { failure, placedAt, testOf, watched } from "./assertion_count.ts";
import { isBrief } from "./checks.ts";
import { CustomAsymmetric, customOfLibrary, runCustom } from "./custom.ts";
import { assertionOf, builtIn, chai, isMethod } from "./library.ts";
import { ALIASES } from "./mock_checks.ts";
import { builtInAsymmetric, rulesOf } from "./rules.ts";
import { isLarge, show } from "./show.ts";
import { withBothRules } from "./two_rules.ts";
import type { Flavor, Matcher, Subject } from "./types.ts";
import { majorOf } from "./versions.ts";

export { stateOf } from "./custom.ts";
export { chai };

const SNAPSHOT = /^to(Match(Inline|File)?|ThrowErrorMatching(Inline)?)Snapshot$/;
/** The words of Chai that check something when they are merely read. */
const CHECKING_WORD =
  /^(ok|true|false|null|undefined|NaN|exists?|empty|arguments|finite|extensible|sealed|frozen|called(Once|Twice|Thrice)?)$/;

function findMatcher(flavor: Flavor, given: string): Matcher | undefined {
  const custom = customMatcher(given);
  if (custom) return (subject, ...args) => runCustom(subject, given, custom, args);
  const { matchers, lacks } = rulesOf(flavor);
  const name = Object.hasOwn(ALIASES, given) && !lacks(given) ? ALIASES[given] : given;
  if (Object.hasOwn(matchers, name)) return matchers[name];
  if (SNAPSHOT.test(name)) return require("../snapshots/mod.ts").SNAPSHOT_MATCHERS[name];
  // A file with only globals counts as Jest's for want of any other sign, and may have been written for Vitest.
  if (flavor === "jest" && Number.isNaN(majorOf("jest"))) return findMatcher("vitest", given);
  const isOfLibrary = flavor === "vitest" && /^to[A-Z]/.test(name) && isMethod(name);
  return isOfLibrary ? (subject, ...args) => builtIn(subject, name, ...args) : undefined;
}

export function chainOf(subject: Subject): object {
  return new Proxy({}, { get: (_, key) => follow(subject, key) });
}

/** What `expect(value)[key]` is. */
export function follow(subject: Subject, key: string | symbol): unknown {
  if (typeof key === "symbol" || key === "then" || key === "toJSON") return undefined;
  if (key === "not") return chainOf({ ...subject, isNot: true });
  if (key === "resolves" || key === "rejects") return chainOf({ ...subject, promise: key });
  const matcher = findMatcher(subject.flavor, key);
  if (matcher) return (...args: unknown[]) => run(subject, matcher, args);
  if (key in Object.prototype) return Reflect.get(Object.prototype, key);
  if (subject.flavor !== "vitest" || !(key in chai.Assertion.prototype)) throw unknown(subject.flavor, key);
  if (subject.promise || subject.poll || subject.isSoft) return laterWords(subject, [key]);
  const assertion = assertionOf(subject);
  const found = Reflect.get(assertion, key);
  // Some words, such as `include`, can be both called and followed.
  const apply = (method: () => unknown, _: unknown, args: unknown[]) => Reflect.apply(method, assertion, args);
  return typeof found === "function" ? new Proxy(found, { apply }) : found;
}

export function match(subject: Subject, name: string, args: unknown[]): unknown {
  return run(subject, findMatcher(subject.flavor, name)!, args);
}

function unknown(flavor: Flavor, name: string): Error {
  if (Object.hasOwn(ALIASES, name)) {
    return new TypeError(
      `expect(...).${name} does not exist in the project's version of ${flavor}; use ${ALIASES[name]}`,
    );
  }
  const ofLibrary = flavor === "vitest" ? Object.getOwnPropertyNames(chai.Assertion.prototype) : [];
  const near = nearest(
    name,
    [...ofLibrary, ...Object.keys(rulesOf(flavor).matchers)].filter((each) => /^to[A-Z]/.test(each)),
  );
  const hint = near ? `did you mean ${near}?` : "if a set-up file adds it, name that file with --preload";
  return new TypeError(`expect(...).${name} is not a known matcher; ${hint}`);
}

/** A chain of Chai's words, kept until there is a value to say them of. */
function laterWords(subject: Subject, words: string[]): unknown {
  const say = (args?: unknown[]): Matcher => (settled) => {
    const owner = words.slice(0, -1).reduce((chain, word) => Reflect.get(chain, word), assertionOf(settled));
    const last = Reflect.get(owner, words.at(-1)!);
    if (args) last.apply(owner, args);
  };
  if (CHECKING_WORD.test(words.at(-1)!)) return run(subject, say(), []);
  return new Proxy(() => {}, {
    get: (_, key) => typeof key === "symbol" || key === "then" ? undefined : laterWords(subject, [...words, key]),
    apply: (_, __, args) => run(subject, say(args), []),
  });
}

function run(subject: Subject, given: Matcher, args: unknown[]): unknown {
  const matcher = withBothRules(given);
  const item = subject.isSoft ? testOf("expect.soft") : undefined;
  let result: unknown;
  try {
    result = subject.poll || subject.promise ? later(subject, matcher, args) : matcher(subject, ...args);
  } catch (thrown) {
    if (!item) throw hideNeedlessDiff(subject, thrown);
    return item.addFailure(hideNeedlessDiff(subject, thrown));
  }
  if (!(result instanceof Promise)) return undefined;
  const mustBeAwaited = subject.flavor === "vitest" && majorOf("vitest") >= 5;
  return watched(item ? result.catch((thrown) => item.addFailure(thrown)) : result, mustBeAwaited);
}

function later(given: Subject, matcher: Matcher, args: unknown[]): Promise<unknown> {
  const { promise, poll } = given;
  if (poll && promise) throw new TypeError(`expect.poll() awaits what it is given, and takes no .${promise}`);
  const subject = { ...given, site: new Error() };
  const check = (actual: unknown) => matcher({ ...subject, actual }, ...args);
  const ending = poll ? polled(subject, check) : settled(subject, promiseOf(subject), check);
  return ending.then(() => {}, (thrown) => Promise.reject(placedAt(subject.site, hideNeedlessDiff(subject, thrown))));
}

/** Whether a function may stand for the promise that it returns. */
function takesFunction({ flavor, promise }: Subject): boolean {
  if (flavor === "bun") return true;
  return promise === "rejects" || !(flavor === "jest" ? majorOf("jest") < 30 : majorOf("vitest") >= 0);
}

function promiseOf(subject: Subject): PromiseLike<unknown> {
  const { actual, promise: word } = subject;
  const value = typeof actual === "function" && !isThenable(actual) && takesFunction(subject) ? actual() : actual;
  if (isThenable(value)) return value;
  throw new TypeError(`expect(...).${word} needs a promise, but was given ${show(value)}`);
}

function settled({ promise, message }: Subject, value: PromiseLike<unknown>, check: (actual: unknown) => unknown) {
  const failBecause = (did: string, wanted: string) => (result: unknown) => {
    const shown = result instanceof Error ? result : isLarge(result) ? show(result) : chai.util.inspect(result);
    const text = `promise ${did} "${shown}" instead of ${wanted}`;
    const error = failure(message ? `${message}: ${text}` : text);
    throw result instanceof Error ? Object.assign(error, { cause: result }) : error;
  };
  return promise === "resolves"
    ? Promise.resolve(value).then(check, failBecause("rejected", "resolving"))
    : Promise.resolve(value).then(failBecause("resolved", "rejecting"), check);
}

async function polled({ actual, poll }: Subject, check: (actual: unknown) => unknown): Promise<void> {
  const { interval = 50, timeout = 1000 } = poll!;
  const end = now() + timeout;
  for (;;) {
    try {
      return void await check(await (actual as () => unknown)());
    } catch (thrown) {
      if (now() >= end) {
        if (thrown instanceof Error) Reflect.set(thrown, "message", `${thrown.message} (polled for ${timeout} ms)`);
        throw thrown;
      }
    }
    await sleep(interval);
    advanceIfFake(interval);
  }
}

/** Keeps the report from showing a diff that would mislead, or say the message again. */
function hideNeedlessDiff({ isNot }: Subject, thrown: unknown): unknown {
  if (!(thrown instanceof chai.AssertionError)) return thrown;
  const { actual, expected, message } = thrown as Error & { actual?: unknown; expected?: unknown };
  const isNoComparison = /to be (truthy|falsy|defined|NaN)$/.test(message);
  if (isNot || isNoComparison || (isBrief(actual) && isBrief(expected))) Object.assign(thrown, { showDiff: false });
  return thrown;
}

/** What `expect[name]` is, beyond the members that need no package. */
export function staticOf(flavor: Flavor, name: string, isNot = false): unknown {
  if (name === "not" && !isNot) return new Proxy({}, { get: (_, key) => staticOf(flavor, String(key), true) });
  if (name === "assert") return chai.assert;
  const custom = customMatcher(name) ?? customOfLibrary(flavor, name);
  if (custom) return (...args: unknown[]) => new CustomAsymmetric(flavor, name, custom, args, isNot);
  if (name === "resolvesTo" || name === "rejectsTo") throw new TypeError(`expect.${name} is not supported`);
  return builtInAsymmetric(flavor, name, isNot);
}
