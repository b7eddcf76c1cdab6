/** `fixture`, and the types that carry its values to tests. */

import { didYouMean } from "../base/text.ts";
import type { BuiltInFixtures } from "../worker/fixtures/built_in/types.ts";
import { Fixture, type FixtureOptions, methodFixtures, SCOPES } from "../worker/fixtures/definition.ts";
import type { Param } from "../worker/fixtures/parameters.ts";
import type { FixtureRequest } from "../worker/fixtures/request.ts";
import { readDecoratorCall } from "./decorators.ts";

/** The value that a fixture's function gives: what it yields, resolves to or returns. */
type ValueOf<R> = R extends Generator<infer T> | AsyncGenerator<infer T> ? T : Awaited<R>;

/** The value of a row, whether or not `param` wraps it. */
export type RowValue<R> = R extends Param<infer T> ? T : R;

/** Where modules that are joined by `&` have one name, `infer` takes the last. */
type FixturesIn<M> = {
  [K in keyof M as M[K] extends Fixture ? K : never]-?: M[K] extends { value: () => infer T } ? T : never;
};

/**
 * The type of a test's parameter: the fixtures that the module `M` exports, and those of `Outer` that it does not
 * override. `Outer` is the built-in fixtures by default. In a nested `conftest.ts`, give the type from the folder above.
 *
 * ```ts
 * import { fixture, type Fixtures } from "runner";
 *
 * const answer = fixture(() => 42);
 * function test_answer({ answer: n, tmpdir }: Fixtures<{ answer: typeof answer }>) {
 *   tmpdir.write("answer.txt", n.toFixed());
 * }
 * ```
 */
export type Fixtures<M = unknown, Outer = BuiltInFixtures> = Omit<Outer, keyof FixturesIn<M>> & FixturesIn<M>;

/** What a fixture's function gets unless it says otherwise: other fixtures are there, with no known type. */
type Asked<P> = Omit<BuiltInFixtures, "request"> & { request: FixtureRequest<P> } & Record<string, unknown>;

/** `@fixture(options)`, as a standard or a legacy decorator. */
export interface FixtureDecorator {
  (method: (fixtures: never) => unknown, context: ClassMethodDecoratorContext): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}

/**
 * Makes a fixture: a value that tests ask for by name. Export it from a `conftest.ts` or a test module, or use it to
 * decorate a method. In a generator, the code after `yield` is the teardown.
 *
 * ```ts
 * import { fixture } from "runner";
 *
 * export const answer = fixture(() => 42);
 * export const queue = fixture({ scope: "module", params: [1, 8] }, function* ({ request }) {
 *   const slots = new Array(request.param);
 *   yield slots;
 *   slots.length = 0;
 * });
 * ```
 */
export function fixture<M extends (fixtures: never) => unknown>(method: M, context: { kind: "method" }): void;
export function fixture(prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
export function fixture<R, F = Asked<unknown>>(body: (fixtures: F) => R): Fixture<ValueOf<R>>;
export function fixture<R, P = unknown, F = Asked<RowValue<P>>>(
  options: Omit<FixtureOptions<RowValue<P>>, "params"> & { params?: readonly P[] },
  body: (fixtures: F) => R,
): Fixture<ValueOf<R>>;
export function fixture<P>(options?: FixtureOptions<P>): FixtureDecorator;
export function fixture(...args: unknown[]): unknown {
  const [first = {}, second] = args;
  if (typeof first === "function" && typeof second === "object" && !readDecoratorCall(args)) {
    throw new TypeError("Cannot make the fixture: the options come first, as in fixture({ scope }, fn)");
  }
  if (typeof first === "function" || readDecoratorCall(args)) return make({}, args);
  const options = checked(first as FixtureOptions<never>);
  return args.length < 2 ? (...decorated: unknown[]) => make(options, decorated) : make(options, [second]);
}

function make(options: FixtureOptions<never>, args: unknown[]): Fixture | undefined {
  const call = readDecoratorCall(args);
  const body = call ? call.value : args[0];
  if (typeof body !== "function") throw new TypeError("Cannot make the fixture: it needs a function or a method");
  const made = new Fixture(options, body as Fixture["body"]);
  if (!call) return made;
  if (made.options.scope === "run") {
    throw new TypeError('Cannot make the fixture: a method cannot have the scope "run"; export it from the module');
  }
  methodFixtures.set(body, made);
}

const OPTIONS = ["scope", "params", "ids", "autouse", "exclusive"];

function checked(options: FixtureOptions<never>): FixtureOptions<never> {
  const refuse = (fault: string): never => {
    throw new TypeError(`Cannot make the fixture: ${fault}`);
  };
  if (typeof options !== "object" || options === null) refuse("it needs a function, or options and a function");
  for (const key of Object.keys(options)) {
    if (!OPTIONS.includes(key)) refuse(`there is no option "${key}"${didYouMean(key, OPTIONS)}`);
  }
  if (options.scope !== undefined && !SCOPES.includes(options.scope)) {
    refuse(`there is no scope "${options.scope}"; the scopes are ${SCOPES.join(", ")}`);
  }
  if (options.params !== undefined && !Array.isArray(options.params)) refuse('"params" must be an array');
  if (options.exclusive && options.scope === "run") {
    refuse('a "run" fixture cannot be exclusive, as workers use its values at the same time; use the scope "session"');
  }
  return options;
}
