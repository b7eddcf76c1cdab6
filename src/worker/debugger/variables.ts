/** Keeps the scopes that each item has entered, so that `-l` and `--pdb` can read its variables after any error. */

import { getOrAdd } from "../../base/maps.ts";
import { relativeId } from "../../base/paths.ts";
import type { Frame } from "../../model/events.ts";
import type { ItemContext, Values } from "../../model/nodes.ts";
import { origin, SCOPE_LISTENER } from "../../model/running.ts";

/** As `modules/transform/scopes.ts` writes them. */
type Place = [path: string, offset: number, firstLine: number, lastLine: number];
type Reader = [name: string, read: () => unknown];

interface Entered {
  place: Place;
  readers: Reader[];
  evaluate?(code: string): unknown;
}

interface History {
  /** The latest entry into each, oldest first. */
  scopes: Map<string, Entered>;
  /** The body of the test function: the first scope of its call. */
  test?: Entered;
}

export interface FrameVariables extends Pick<Entered, "evaluate"> {
  /** Of the function. */
  name: string;
  values: Values;
}

const histories = new WeakMap<ItemContext, History>();

export function listenForScopes(): void {
  const value = (place: Place, readers: Reader[], evaluate?: Entered["evaluate"]): void => {
    const attempt = origin.getStore() as (ItemContext & { phase: string }) | undefined;
    if (!attempt) return;
    const history = getOrAdd(histories, attempt, (): History => ({ scopes: new Map() }));
    const [key, entered] = [`${place[1]} ${place[0]}`, { place, readers, evaluate }];
    history.scopes.delete(key);
    history.scopes.set(key, entered);
    if (attempt.phase === "call" && place[0] === attempt.path) history.test ??= entered;
  };
  Object.defineProperty(globalThis, SCOPE_LISTENER, { value, configurable: true });
}

/** For each of the frames that lies in a test module, outermost first. The test function is there even without one. */
export function variablesAt(item: ItemContext, frames: readonly Frame[], phase: string): FrameVariables[] {
  const { scopes, test } = histories.get(item) ?? {};
  const entered = [...scopes?.values() ?? []];
  const holds = ({ place: [path, , first, last] }: Entered, { file, line = 0 }: Frame) =>
    first <= line && line <= last && relativeId(item.settings.root, path) === file;
  const found = new Map<Entered, string>();
  if (test && phase === "call" && !frames.some((frame) => holds(test, frame))) found.set(test, item.spec.name);
  for (const frame of frames) {
    const scope = entered.findLast((each) => holds(each, frame));
    if (scope) found.set(scope, frame.name);
  }
  return [...found].map(([{ readers, evaluate }, name]) => ({ name, values: read(readers), evaluate }));
}

function read(readers: Reader[]): Values {
  const values: Values = Object.create(null);
  for (const [name, reader] of readers) {
    try {
      values[name] = reader();
    } catch { /* Its declaration had not been reached. */ }
  }
  return values;
}
