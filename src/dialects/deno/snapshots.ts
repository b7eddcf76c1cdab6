/** `t.assertSnapshot` of `Deno.test`, and `@std/testing/snapshot`, which keeps the same files. */

import { basename, dirname, resolve } from "node:path";
import { testOf } from "../../api/expect/assertion_count.ts";
import { matchStored, nextKey } from "../../api/snapshots/stored.ts";
import { withHint } from "../hints.ts";

interface Named {
  name: string;
  parent?: Named;
}

export interface SnapshotOptions {
  dir?: string;
  path?: string;
  name?: string;
  msg?: string;
  mode?: string;
  serializer?(actual: unknown): string;
}

const optionsOf = (given?: string | SnapshotOptions) => typeof given === "string" ? { msg: given } : given ?? {};
const fullName = ({ name, parent }: Named): string => parent ? `${fullName(parent)} > ${name}` : name;

/** Only Deno prints values as its snapshots have them. */
function serialize(actual: unknown): string {
  const whole = { depth: Infinity, iterableLimit: Infinity, strAbbreviateSize: Infinity, breakLength: Infinity };
  const style = { sorted: true, trailingComma: true, compact: false, escapeSequences: false };
  try {
    return Deno.inspect(actual, { ...whole, ...style }).replaceAll("\r", "\\r");
  } catch (thrown) {
    throw withHint(thrown);
  }
}

function match(context: Named, actual: unknown, options: SnapshotOptions): void {
  const { dir = "__snapshots__", name, msg, mode, serializer = serialize } = options;
  const item = testOf("assertSnapshot");
  if (mode === "update") throw new Error('The mode "update" of assertSnapshot is not supported by this runner; use -u');
  const path = resolve(dirname(item.path), options.path ?? `${dir}/${basename(item.path)}.snap`);
  try {
    matchStored(item, {
      path,
      key: nextKey(item, name ?? fullName(context), path),
      printings: [serializer(actual)],
      header: "export const snapshot = {};",
      holder: "snapshot",
      sorts: false,
      isExact: true,
      writes: mode === "assert" ? "never" : "on request",
    });
  } catch (thrown) {
    if (msg && thrown instanceof Error) thrown.message = `${msg}: ${thrown.message}`;
    throw thrown;
  }
}

export function assertSnapshot(context: Named, actual: unknown, options?: string | SnapshotOptions): Promise<void> {
  return new Promise((resolve) => resolve(match(context, actual, optionsOf(options))));
}

function createAssertSnapshot(common: SnapshotOptions, base = assertSnapshot): typeof assertSnapshot {
  return (context, actual, options) => base(context, actual, { ...common, ...optionsOf(options) });
}

export const snapshotModule = { assertSnapshot, createAssertSnapshot, serialize };
