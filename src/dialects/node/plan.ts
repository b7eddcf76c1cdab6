/** `t.plan`, and the assertions that count towards it. */

import { stateInForce } from "../../api/file_settings.ts";
import { keepingChanges } from "../../worker/isolation/mod.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import type { Callback } from "../suites/chain.ts";
import { within } from "./waiting.ts";

const NAMES = [
  ...["ok", "fail", "ifError", "match", "doesNotMatch", "throws", "doesNotThrow", "rejects", "doesNotReject"],
  ...["equal", "notEqual", "strictEqual", "notStrictEqual", "deepEqual", "notDeepEqual"],
  ...["deepStrictEqual", "notDeepStrictEqual", "partialDeepStrictEqual"],
];

type SnapshotOptions = { serializers?: ((value: unknown) => unknown)[] };

const { nextTick } = process;
let loaded: typeof import("../../api/snapshots/mod.ts") | undefined;
/** Its packages keep their state in globals. */
const snapshots = (): NonNullable<typeof loaded> =>
  loaded ??= keepingChanges(() => require("../../api/snapshots/mod.ts"));

/** What a file has set for its own assertions. */
class AssertSettings {
  readonly registered: Record<string, Callback> = {};
  readonly snapshots: SnapshotOptions & { pathOf?(testPath: string): string } = {};
}

function snapshotSettings(own?: SnapshotOptions): AssertSettings["snapshots"] {
  return Object.assign({}, ...stateInForce(AssertSettings).map(({ snapshots }) => snapshots), own?.serializers && own);
}

export function setResolveSnapshotPath(pathOf: (testPath: string) => string): void {
  currentFile().state(AssertSettings).snapshots.pathOf = pathOf;
}

export function registerAssertion(name: string, assertion: Callback): void {
  currentFile().state(AssertSettings).registered[name] = assertion;
}

export function setDefaultSnapshotSerializers(serializers: SnapshotOptions["serializers"]): void {
  currentFile().state(AssertSettings).snapshots.serializers = serializers;
}

/** `t.assert`. `count` is called before each. */
export function createAssertions(
  context: { fullName: string; filePath: string },
  count: () => void,
): Record<string, Callback> {
  const assert = process.getBuiltinModule("node:assert") as unknown as Record<string, Callback>;
  const assertions: Record<string, Callback> = {
    ...Object.fromEntries(NAMES.map((name) => [name, assert[name]])),
    snapshot: (value, options?: SnapshotOptions) => {
      const { fullName, filePath } = context;
      const { serializers, pathOf } = snapshotSettings(options);
      snapshots().matchNodeSnapshot(value, serializers, fullName, pathOf?.(filePath) ?? `${filePath}.snapshot`);
    },
    fileSnapshot: (value, path: string, options?: SnapshotOptions) =>
      snapshots().matchNodeFileSnapshot(value, path, snapshotSettings(options).serializers),
    ...Object.assign({}, ...stateInForce(AssertSettings).map(({ registered }) => registered)),
  };
  const counted = (assertion: Callback): Callback => (...args) => (count(), assertion.apply(context, args));
  return Object.fromEntries(Object.entries(assertions).map(([name, assertion]) => [name, counted(assertion)]));
}

export class Plan {
  readonly #expected: number;
  readonly #wait: boolean | number;
  #actual = 0;
  #onMet: (() => void) | undefined;

  constructor(expected: number, wait: boolean | number = false) {
    if (!Number.isInteger(expected) || expected < 0) throw new TypeError("t.plan takes a whole number");
    this.#expected = expected;
    this.#wait = wait;
  }

  count(): void {
    if (++this.#actual === this.#expected) this.#onMet?.();
  }

  async check(): Promise<void> {
    const wait = this.#wait;
    // Node.js takes some steps of its own before it checks, in which promises that were already settled go on.
    if (this.#actual < this.#expected) await new Promise((resolve) => nextTick(resolve));
    const mismatch = () => new Error(`plan expected ${this.#expected} assertions but received ${this.#actual}`);
    if (wait && this.#actual < this.#expected) {
      const untilMet = () => new Promise<void>((resolve) => this.#onMet = resolve);
      await within(wait === true ? undefined : wait, untilMet, mismatch);
    }
    if (this.#actual !== this.#expected) throw mismatch();
  }
}
