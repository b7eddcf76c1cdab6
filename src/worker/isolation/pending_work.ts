/**
 * The work that test files leave behind, and waiting for it. The host tells whether there is any. The common kinds are
 * also observed as they start, to name their test, and to keep what is not worth a wait out of the host's answer.
 */

import { nextTurn, now, sleep } from "../../base/originals.ts";
import { becomesIdle, type Handle } from "../../host/event_loop.ts";
import type { ItemContext } from "../../model/nodes.ts";
import { origin } from "../../model/running.ts";
import { currentFile, type DialectName, owningFile, startedBy, type TestFile, workerScope } from "./test_file.ts";

/** Under the other runners, what is pending when a file ends is dropped. */
const WAITING_DIALECTS: readonly DialectName[] = ["runner", "mocha", "node"];
/** Milliseconds. */
const LONGEST_WAIT = 1000;
const SHORTEST_WAIT = 5;
const POLL = 2;

export interface Work {
  /** In a sentence: `a timer`, `a call of fetch`. */
  what: string;
  /** When it will end, if that is known. For an interval, its first tick. */
  due?: number;
  isInterval?: boolean;
  /** It may bring an answer at any time, or stay open for later tests. */
  isConnection?: boolean;
  /** Only a timer has `_destroyed`. */
  handle?: Handle & { hasRef(): boolean; _destroyed?: boolean };
}

interface OwnedWork extends Work {
  /** Absent if nothing waits for it. */
  file: TestFile | undefined;
  /** Absent if the file started it as it loaded. */
  item: ItemContext | undefined;
}

/** What a file has to answer for when it ends, beside its work. */
export class Leftovers {
  readonly exitListeners: { event: "beforeExit" | "exit"; listener: (status: number) => unknown }[] = [];
  /** Whether its work started a timer after the file had ended, which was cleared. */
  hasLostTimer = false;
}

/** By path, the files that the worker has left, and perhaps dropped, while their work may be going on. */
export const filesLeftAtWork = new Map<string, TestFile>();

const observed = new Set<OwnedWork>();
let pruneAt = 1000;
let servers: WeakRef<Pick<Handle, "unref">>[] = [];
/** Whether something has outlasted a whole wait. Until it ends, it would make each later wait last as long. */
let isHeld = false;

export function waitsForWork({ profile }: TestFile): boolean {
  return WAITING_DIALECTS.includes(profile.dialect);
}

/** The file whose loading or whose item started the present code, if it waits. What serves several files is left out. */
export function findOwner(): TestFile | undefined {
  const item = origin.getStore();
  const file = (startedBy.getStore() ?? item) && (owningFile() ?? filesLeftAtWork.get(item!.path));
  return file && file !== workerScope && waitsForWork(file) ? file : undefined;
}

/** A host may lose the async context in a callback. What starts there may be a test's, so it must not be ignored. */
function isOfUnknownOrigin(): boolean {
  const hasBegun = currentFile() !== workerScope || filesLeftAtWork.size > 0;
  return hasBegun && !startedBy.getStore() && !origin.getStore();
}

/** Gives the function that tells of its end. A timer tells by itself. */
export function addWork(work: Work, file: TestFile | undefined = findOwner()): () => void {
  if (!file && isOfUnknownOrigin()) return () => {};
  const added = { ...work, file, item: file && origin.getStore() };
  if (observed.add(added).size >= pruneAt) prune();
  return () => void observed.delete(added);
}

function prune(): void {
  for (const work of observed) if (work.handle?._destroyed) observed.delete(work);
  pruneAt = 2 * observed.size + 1000;
}

/** A server that was left open is not waited for, nor are the connections that it has accepted. */
export function addServer(server: Pick<Handle, "unref">): void {
  servers.push(new WeakRef(server));
}

export function noteListener(event: unknown, listener: unknown): void {
  if (event !== "exit" && event !== "beforeExit") return;
  findOwner()?.state(Leftovers).exitListeners.push({ event, listener: listener as () => unknown });
}

/** What has not ended, and would keep a process of its own alive. */
function aliveWork(): OwnedWork[] {
  prune();
  return [...observed].filter(({ handle }) => !handle || handle.hasRef());
}

function belongsTo(files: ReadonlySet<TestFile>, { file, item }: OwnedWork): boolean {
  return file !== undefined && files.has(file) && !item?.signal.aborted;
}

export function unfinishedWork(file: TestFile): OwnedWork[] {
  const files = new Set([file]);
  return aliveWork().filter((work) => belongsTo(files, work));
}

/** One wait, of a second at most, for the work of some files. */
export class Wait {
  readonly #files: ReadonlySet<TestFile>;
  readonly #start = now();

  constructor(files: Iterable<TestFile>) {
    this.#files = new Set(files);
  }

  /** Waits for the observed work that may end in time. */
  async forObservedWork(): Promise<void> {
    if (!aliveWork().some(this.#isDue)) return;
    do await sleep(POLL); while (aliveWork().some(this.#isDue) && !this.#hasLasted(LONGEST_WAIT));
    // A promise that was rejected and left is noticed only when the event loop turns.
    await nextTurn();
  }

  /** Waits for work of any kind, and gives whether it has ended. No wait follows the last, so that one is not cut short. */
  async forAllWork({ isLast }: { isLast: boolean }): Promise<boolean> {
    const isAwaited = (work: OwnedWork) => work.isConnection ? belongsTo(this.#files, work) : this.#isDue(work);
    isHeld = !await this.#untilIdle(isAwaited, isHeld && !isLast);
    return !isHeld;
  }

  /** Waits for what the files have started as they loaded, but not for connections, which are there for their tests. */
  async forWorkOfLoading(): Promise<void> {
    await this.#untilIdle(this.#isDue, isHeld);
  }

  async #untilIdle(isAwaited: (work: OwnedWork) => boolean, isBrief: boolean): Promise<boolean> {
    // On a busy machine the time may be up before the host has had its turn.
    for (let tries = 0; tries < 3 || !this.#hasLasted(isBrief ? SHORTEST_WAIT : LONGEST_WAIT); tries++) {
      await this.forObservedWork();
      for (const server of servers) server.deref()?.unref();
      servers = [];
      const ignored = aliveWork().flatMap((work) => work.handle && !isAwaited(work) ? [work.handle] : []);
      if (await becomesIdle(ignored, POLL)) return true;
    }
    return false;
  }

  readonly #isDue = (work: OwnedWork): boolean => {
    const { due, isInterval, isConnection } = work;
    if (isConnection || !belongsTo(this.#files, work)) return false;
    return due === undefined || (due <= this.#start + LONGEST_WAIT && !(isInterval && now() > due + POLL));
  };

  #hasLasted(milliseconds: number): boolean {
    return now() >= this.#start + milliseconds + POLL;
  }
}
