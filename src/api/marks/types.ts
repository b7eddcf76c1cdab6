/** The types of marks. */

import type { Mark } from "../../model/marks.ts";
import type { BuiltInFixtures } from "../../worker/fixtures/built_in/types.ts";
import type { Ids } from "../../worker/fixtures/definition.ts";
import type { RowValue } from "../fixture.ts";

type AnyClass = abstract new (...args: never[]) => object;
type AnyFunction = (...args: never[]) => unknown;

/** A mark at work as a standard or a legacy decorator. */
interface Decorator extends Mark {
  <C extends AnyClass>(cls: C, context?: ClassDecoratorContext): C;
  <F extends AnyFunction>(method: F, context: ClassMethodDecoratorContext): F;
  (field: undefined, context: ClassFieldDecoratorContext): void;
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void;
}

/** A mark that is ready to decorate a class or method, or to wrap a function. */
export interface MarkDecorator extends Decorator {
  <F extends (fixtures: BuiltInFixtures) => unknown>(test: F): F;
  <F extends AnyFunction>(test: F): F;
}

/** A mark that may be used bare, or be given arguments first. */
export type OpenMark<Args extends unknown[] = unknown[]> = MarkDecorator & ((...args: Args) => MarkDecorator);

/**
 * What `mark.parametrize` gives. The rows type the test's argument, beside the built-in fixtures or those that are
 * named, as in `mark.parametrize(rows)<Use>(test)`. `Indirect` names the values that come through a fixture.
 */
export interface ParametrizeMark<Row, Indirect extends PropertyKey = never> extends Decorator {
  <M extends AnyFunction>(method: M, context: { kind: "method" }): M;
  <F = BuiltInFixtures>(test: (values: WithRow<NoInfer<F>, Row, Indirect>) => unknown): (values: F) => unknown;
  <F, R>(test: ((values: F) => R) & Accepts<Row, NoInfer<F>>): (values: Omit<F, keyof Row>) => R;
}

type WithRow<F, Row, Indirect extends PropertyKey> =
  & Omit<F, keyof Row>
  & Row
  & Record<Exclude<Indirect, keyof F>, unknown>;

/** The mark for rows of which `indirect` sends all values, some or none to fixtures. */
type Parametrized<Row, I> = I extends true ? ParametrizeMark<unknown, keyof Row>
  : I extends readonly (infer Name extends string)[] ? ParametrizeMark<Omit<Row, Name>, Name>
  : ParametrizeMark<Row>;

type Indirection = boolean | readonly string[];

/** Holds if every name that both have fits the type that the test declares for it. */
type Accepts<Row, F> = Pick<Row, keyof Row & keyof F> extends Pick<F, keyof Row & keyof F> ? unknown : never;

/** The options of `mark.parametrize`. */
export interface ParametrizeOptions<V, I extends Indirection = Indirection> {
  /** Names for the rows, as a list or as a function of the row. */
  ids?: Ids<V>;
  /** The names whose values go to the fixture of that name, as `request.param`. `true` means all. */
  indirect?: I;
}

/** The options of `mark.xfail`. */
export interface XfailOptions {
  /** Whether the mark applies; true by default. */
  condition?: boolean;
  /** Whether the test is run at all; true by default. */
  run?: boolean;
  /** The only kinds of error that count as the expected failure. */
  raises?: AnyClass | readonly AnyClass[];
  /** Whether a pass makes the test fail. */
  strict?: boolean;
}

interface BuiltInMarks {
  /** Does not run the test. */
  skip: OpenMark<[reason?: string]>;
  /** Does not run the test if the condition holds. */
  skipIf(condition: unknown, reason?: string): MarkDecorator;
  /** Expects the test to fail. */
  xfail: OpenMark<[reason?: string, options?: XfailOptions] | [options: XfailOptions]>;
  /** Runs the test once for each value, which it gets under `name`. */
  parametrize<Name extends string, V, const I extends Indirection = false>(
    name: Name,
    values: readonly V[],
    options?: ParametrizeOptions<RowValue<V>, I>,
  ): Parametrized<Record<Name, RowValue<V>>, I>;
  /** Runs the test once for each row, whose properties it gets. */
  parametrize<R extends object, const I extends Indirection = false>(
    rows: readonly R[],
    options?: ParametrizeOptions<RowValue<R>, I>,
  ): Parametrized<RowValue<R>, I>;
  /** Sets fixtures up for the test without passing their values. */
  usefixtures(...names: string[]): MarkDecorator;
  /** Replaces the time limit; 0 is none. */
  timeout(seconds: number): MarkDecorator;
  /** Runs a test that failed again, up to `retries` times (once by default). */
  flaky: OpenMark<[retries?: number]>;
  /** Lets the functions of a module run on different workers. */
  parallel: MarkDecorator;
  /** Runs the test while no other runs. */
  serial: MarkDecorator;
  /** Never runs the test while another that holds the same lock runs. */
  lock(name: string): MarkDecorator;
}

/** The type of `mark`: the built-in marks, and any other name as a custom one. */
export type Marks = BuiltInMarks & { readonly [custom: string]: OpenMark };
