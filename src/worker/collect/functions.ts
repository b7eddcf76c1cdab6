/** The collector of test functions, and the way in which any test function or method is called. */

import { isClass } from "../../api/decorators.ts";
import { warnIfValue } from "../../api/returned_value.ts";
import { PlainError } from "../../base/errors.ts";
import { drive, isGenerator, type Routine } from "../../base/maybe_async.ts";
import { isMark, type Mark, marksOf } from "../../model/marks.ts";
import type { ItemContext, ItemSpec, Need, Values } from "../../model/nodes.ts";
import type { ExportContext } from "../../plugins/hooks.ts";
import { needsOf, plainParameterOf, unwrap } from "../fixtures/needs.ts";

export type TestFunction = (fixtures: unknown) => unknown;

/** `test_x`, `testX` and `test1`, but not `testimony`. */
export function isTestName(name: string): boolean {
  return name.length > 4 && name.startsWith("test") && name[4] === name[4].toUpperCase();
}

export function collectFunction(name: string, value: unknown, { line }: ExportContext): ItemSpec[] | undefined {
  if (typeof value !== "function" || !isTestName(name) || isClass(value)) return undefined;
  return [new FunctionItem(name, line, value as TestFunction)];
}

/**
 * The item for a function or method, whose marks and requests are read from `declared`. It is a class, as a run may
 * hold a hundred thousand of them, and closures take more memory.
 */
export class FunctionItem implements ItemSpec {
  readonly marks: readonly Mark[];
  readonly needs: readonly Need[] | undefined;
  readonly problem: Error | undefined;
  readonly #declared: TestFunction;
  readonly #call: ItemSpec["run"] | undefined;

  /** A method needs a `call` that gives it its instance. */
  constructor(
    readonly name: string,
    readonly line: number | undefined,
    declared: TestFunction,
    call?: ItemSpec["run"],
  ) {
    this.#declared = declared;
    this.#call = call;
    this.marks = marksOf(declared);
    try {
      if (isMark(declared)) throw new PlainError(`${name} is a mark with no test inside; call it with a function`);
      this.needs = needsOf(declared);
    } catch (problem) {
      this.problem = problem as Error;
    }
  }

  run(given: Values, context: ItemContext): unknown {
    const test = unwrap(this.#declared);
    const takesArgumentWhole = this.needs?.length === 0 && test.length > 0;
    const fixtures = takesArgumentWhole ? withReminder(given, this.#declared, context) : given;
    const returned = this.#call ? this.#call(fixtures, context) : test(fixtures);
    return isGenerator(returned) ? drive(runYielded(returned, context)) : warnIfValue(returned, context);
  }
}

/** For a test that takes its argument whole. It gets its row of parameters, but it has asked for no fixture. */
function withReminder(values: Values, test: TestFunction, context: ItemContext): Values {
  if (Object.keys(values).length > 0) return values;
  const parameter = plainParameterOf(test);
  // By convention, such a parameter is not used.
  if (parameter && !parameter.startsWith("_")) {
    const { name } = context.spec;
    context.warn(`${name}(${parameter}) gets no fixture; to ask for one, write ${name}({ ${parameter} }), with braces`);
  }
  return new Proxy(values, {
    get(target, name) {
      if (typeof name === "symbol" || name in target || name === "then") return Reflect.get(target, name);
      throw new PlainError(`A test asks for a fixture by destructuring its parameter; write ({ ${name} })`);
    },
  });
}

/** nose's style: the test yields `[check, ...args]`, and each is a sub-test. */
function* runYielded(generator: Generator<unknown> | AsyncGenerator<unknown>, context: ItemContext): Routine<void> {
  const { formatValue } = (yield import("../../values/format.ts")) as typeof import("../../values/format.ts");
  for (;;) {
    const { done, value } = (yield generator.next()) as IteratorResult<unknown>;
    if (done) return;
    const [check, ...args] = Array.isArray(value) ? value : [value];
    if (typeof check !== "function") {
      yield generator.return(undefined);
      throw new TypeError(
        `A test that is a generator must yield [fn, ...args]; this one yielded ${formatValue(value)}`,
      );
    }
    yield context.subTest(`${check.name}(${args.map((arg) => formatValue(arg)).join(", ")})`, () => check(...args));
  }
}
