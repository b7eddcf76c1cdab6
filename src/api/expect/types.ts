/** The types of `expect`. */

import type { Assertion, ExpectStatic, Tester } from "@vitest/expect";

export type Flavor = "vitest" | "jest" | "bun";

/** A value under test, with all that was said between `expect` and the matcher. */
export interface Subject {
  readonly actual: unknown;
  readonly flavor: Flavor;
  readonly message?: string;
  readonly isNot?: boolean;
  readonly promise?: "resolves" | "rejects";
  readonly isSoft?: boolean;
  readonly poll?: PollOptions;
  /** Holds the stack of the matcher's call, where the matcher itself runs later. */
  readonly site?: Error;
}

/** Throws, or gives a promise that rejects, if the subject does not match. */
// deno-lint-ignore no-explicit-any
export type Matcher = (subject: Subject, ...args: any[]) => unknown;

/** A runner's ways to compare two values. */
export interface Equality {
  equal(actual: unknown, expected: unknown): boolean;
  /** Does not look inside sets, maps and other iterables. */
  equalByProperties(actual: unknown, expected: unknown): boolean;
  strictlyEqual(actual: unknown, expected: unknown): boolean;
  matchesObject(actual: unknown, subset: unknown): boolean;
  /** `this.equals` of a custom matcher. */
  equalWith(actual: unknown, expected: unknown, testers?: Tester[], isStrict?: boolean): boolean;
}

/** Whether a value fits `expect.name(...)`. Nothing means that it fits `expect.not.name(...)` no better. */
// deno-lint-ignore no-explicit-any
type AsymmetricTest = (other: any, testers: Tester[]) => boolean | undefined;

/** Makes the test from the arguments of `expect.name(...)`. */
// deno-lint-ignore no-explicit-any
export type Asymmetric = (...args: any[]) => AsymmetricTest;

/** What `expect` means in one flavour. */
export interface Rules {
  equality: Equality;
  matchers: Record<string, Matcher>;
  /** Those that differ from the ones in Vitest's library. */
  asymmetric: Record<string, Asymmetric>;
  /** Whether the project's version of the runner has no matcher of a name that another version has. */
  lacks(name: string): boolean;
}

export interface PollOptions {
  /** Milliseconds; 50 by default. */
  interval?: number;
  /** Milliseconds; 1000 by default. */
  timeout?: number;
  message?: string;
}

interface SnapshotMatchers<R> {
  toMatchSnapshot(hint?: string): R;
  toMatchSnapshot(properties: object, hint?: string): R;
  toMatchInlineSnapshot(snapshot?: string): R;
  toMatchInlineSnapshot(properties: object, snapshot?: string): R;
  toThrowErrorMatchingSnapshot(hint?: string): R;
  toThrowErrorMatchingInlineSnapshot(snapshot?: string): R;
  toMatchFileSnapshot(path: string): Promise<void>;
}

type Matchers<R extends void | Promise<void>, T> = { not: Matchers<R, T> } & SnapshotMatchers<R> & Assertion<R, T>;

/** What `expect(value)` gives. */
export type Expectation<T> = {
  resolves: Matchers<Promise<void>, Awaited<T>>;
  rejects: Matchers<Promise<void>, unknown>;
} & Matchers<void, T>;

/** The type of `expect`. */
export interface Expect extends Omit<ExpectStatic, "fail"> {
  <T>(actual: T, message?: string): Expectation<T>;
  /** Fails the test without stopping it. */
  soft<T>(actual: T, message?: string): Expectation<T>;
  /** Asks again and again, until the matcher holds or the time is up. */
  poll<T>(ask: () => T, options?: PollOptions): Matchers<Promise<void>, Awaited<T>>;
  /** Fails the test unless it makes exactly so many assertions. */
  assertions(count: number): void;
  /** Fails the test unless it makes at least one assertion. */
  hasAssertions(): void;
  /** Fails the test at once. */
  fail(message?: string): never;
  /** Fails the test if it is reached. */
  unreachable(message?: string): never;
  /** Adds functions that decide whether two values are equal, for the present file. */
  addEqualityTesters(testers: Tester[]): void;
  /** Adds a way to print values in snapshots, for the present file. */
  addSnapshotSerializer(serializer: { test(value: unknown): boolean }): void;
}
