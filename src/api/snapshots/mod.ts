/** The snapshot matchers. They write nothing: what is new or is to be updated goes to the coordinator. */

import { equals, iterableEquality, subsetEquality } from "@vitest/expect";
import { stripSnapshotIndentation } from "@vitest/snapshot";
import { dirname, resolve } from "node:path";
import { decodeText } from "../../base/files.ts";
import { toJson } from "../../base/originals.ts";
import { relativeId } from "../../base/paths.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { failure, testOf } from "../expect/assertion_count.ts";
import { testName } from "../expect/custom.ts";
import { thrownBy } from "../expect/thrown.ts";
import type { Flavor, Matcher, Subject } from "../expect/types.ts";
import { majorOf } from "../expect/versions.ts";
import { snapshotPathOf } from "../file_settings.ts";
import { failOrRevise, readOnce, type Writes } from "./mismatch.ts";
import { merged, printed } from "./print.ts";
import { entriesOf, matchStored, nextKey, type Stored } from "./stored.ts";

const HEADERS: Record<Flavor, string> = {
  vitest: "// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html",
  jest: "// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing",
  bun: "// Bun Snapshot v1, https://bun.sh/docs/test/snapshots",
};

type Printings = Stored["printings"];

function begin({ flavor, isNot, poll }: Subject, name: string, hint?: string) {
  if (poll) throw new TypeError(`${name} cannot be used with expect.poll`);
  if (isNot) throw new TypeError(`${name} cannot be used with .not`);
  const item = testOf(name);
  const title = testName(item, flavor) + (hint ? (flavor === "vitest" ? " > " : ": ") + hint : "");
  return { item, key: nextKey(item, title) };
}

function ofValue({ actual, flavor }: Subject, properties: object | undefined): Printings {
  if (properties && !equals(actual, properties, [iterableEquality, subsetEquality])) {
    throw failure("The value does not have the properties that were given for its snapshot", {
      actual,
      expected: merged(actual, properties),
    });
  }
  const value = properties ? merged(actual, properties) : actual;
  return [printed(value, flavor), () => printed(value, flavor, true)];
}

function withCauses(error: unknown): string {
  let text = String((error as Error)?.message ?? error);
  for (let { cause } = Object(error), depth = 0; cause && depth < 10; ({ cause } = cause), depth++) {
    if (cause instanceof Error || typeof cause === "string") text += `\nCause: ${(cause as Error).message ?? cause}`;
  }
  return text;
}

/** Vitest keeps the error. The others keep its message, as Vitest once did. */
function ofThrown(subject: Subject): Printings {
  const { flavor } = subject;
  const caught = thrownBy(subject);
  if (!caught) throw failure("expected the function to throw an error, but it did not");
  const [thrown] = caught;
  const message = (thrown as Error | undefined)?.message;
  const value = flavor === "vitest" ? thrown : flavor === "jest" ? withCauses(thrown) : message;
  return [printed(value, flavor), () => printed(message, flavor), () => printed(message, flavor, true)];
}

/** Since version 30, Jest escapes the line ends in a key. A snapshot that is there in either form is found. */
function jestKey(item: ItemContext, path: string, key: string): string {
  const escaped = key.replaceAll("\r", "\\r").replaceAll("\n", "\\n");
  if (escaped === key) return key;
  const entries = entriesOf(readOnce(path), item.settings.root);
  const isOld = majorOf("jest") < 30;
  return [escaped, key].find((each) => each in entries) ?? (isOld ? key : escaped);
}

function stored(subject: Subject, name: string, hint: string | undefined, print: () => Printings): void {
  const { item, key } = begin(subject, name, hint);
  const path = snapshotPathOf(item.path);
  matchStored(item, {
    path,
    key: subject.flavor === "jest" ? jestKey(item, path, key) : key,
    printings: print(),
    header: HEADERS[subject.flavor],
    sorts: subject.flavor !== "bun",
  });
}

function inline(subject: Subject, name: string, args: unknown[], position: number, print: () => Printings): void {
  const { item } = begin(subject, name, subject.flavor === "vitest" ? args[position + 1] as string : undefined);
  const given = args[position];
  if (given !== undefined && typeof given !== "string") throw new TypeError(`The snapshot of ${name} must be a string`);
  const expected = given === undefined ? undefined : stripSnapshotIndentation(given).trim();
  const [actual, ...others] = print();
  if (expected === actual.trim() || (expected !== undefined && others.some((other) => other().trim() === expected))) {
    return;
  }
  const site = subject.site ?? new Error();
  const { inlineEdit }: typeof import("./inline.ts") = require("./inline.ts");
  const revision = () => ({ kind: "text", ...inlineEdit(site, name, position, actual) });
  failOrRevise(item, { what: "The inline snapshot", actual, expected, revision });
}

function matchWholeFile(item: ItemContext, path: string, actual: string, writes?: Writes): void {
  const file = readOnce(path);
  const expected = file.bytes && decodeText(file.bytes).replaceAll("\r\n", "\n");
  if (expected === actual.replaceAll("\r\n", "\n")) return;
  const revision = () => ({ kind: "text", file, change: { start: 0, text: actual } });
  const what = `Snapshot "${relativeId(item.settings.root, path)}"`;
  failOrRevise(item, { what, actual, expected, revision, writes });
}

const propertiesIn = ([first]: unknown[]) => typeof first === "object" && first !== null ? first : undefined;

export const SNAPSHOT_MATCHERS: Record<string, Matcher> = {
  toMatchSnapshot(subject, ...args) {
    const properties = propertiesIn(args);
    stored(subject, "toMatchSnapshot", properties ? args[1] : args[0] ?? args[1], () => ofValue(subject, properties));
  },
  toMatchInlineSnapshot(subject, ...args) {
    const properties = propertiesIn(args);
    inline(subject, "toMatchInlineSnapshot", args, properties ? 1 : 0, () => ofValue(subject, properties));
  },
  toThrowErrorMatchingSnapshot: (subject, hint) =>
    stored(subject, "toThrowErrorMatchingSnapshot", hint, () => ofThrown(subject)),
  toThrowErrorMatchingInlineSnapshot: (subject, ...args) =>
    inline(subject, "toThrowErrorMatchingInlineSnapshot", args, 0, () => ofThrown(subject)),
  toMatchFileSnapshot(subject, path: string, hint?: string) {
    const { item } = begin(subject, "toMatchFileSnapshot", hint);
    const { actual, flavor } = subject;
    const text = typeof actual === "string" ? actual : printed(actual, flavor);
    matchWholeFile(item, resolve(dirname(item.path), path), text);
    return Promise.resolve();
  },
};

type Serializer = (value: unknown) => unknown;

function serialized(value: unknown, serializers: Serializer[] = [(each) => toJson(each, null, 2)]): string {
  return String(serializers.reduce((each, serialize) => serialize(each), value));
}

/** `t.assert.snapshot` of `node:test`. */
export function matchNodeSnapshot(
  value: unknown,
  serializers: Serializer[] | undefined,
  name: string,
  path: string,
): void {
  const item = testOf("t.assert.snapshot");
  const key = nextKey(item, name);
  const printings: Printings = [serialized(value, serializers)];
  matchStored(item, {
    path: resolve(path),
    key,
    printings,
    sorts: true,
    alwaysBreaks: true,
    isExact: true,
    writes: "on request",
  });
}

/** `t.assert.fileSnapshot` of `node:test`. */
export function matchNodeFileSnapshot(value: unknown, path: string, serializers?: Serializer[]): void {
  matchWholeFile(testOf("t.assert.fileSnapshot"), resolve(path), serialized(value, serializers), "on request");
}
