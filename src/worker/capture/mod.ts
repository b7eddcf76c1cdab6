/** Collects what the running item prints. */

import { AsyncLocalStorage } from "node:async_hooks";
import { writeFully } from "../../base/files.ts";
import { Spool, spoolPath } from "../../base/spool.ts";
import type { OutputSink, Stream } from "../../host/runtime_types.ts";
import type { ItemResult } from "../../model/events.ts";
import type { WorkerSetup } from "../../model/protocol.ts";
import { isFromAbandonedItem } from "../execute/attribution.ts";

export type Output = Pick<ItemResult, "stdout" | "stderr">;

/** The two streams of a worker, or of a part of its work. */
class Spools {
  readonly streams: Record<Stream, Spool>;
  /** What has been read from them and not taken. */
  seen: Output | undefined;

  constructor(scratch: string, name: string) {
    this.streams = { 1: new Spool(spoolPath(scratch, name, 1)), 2: new Spool(spoolPath(scratch, name, 2)) };
  }

  take(earlier: Output | undefined): Output | undefined {
    const before = this.seen ? joinOutput(earlier, this.seen.stdout, this.seen.stderr) : earlier;
    this.seen = undefined;
    return joinOutput(before, this.streams[1].take(), this.streams[2].take());
  }
}

function joinOutput(earlier: Output | undefined, out = "", err = ""): Output | undefined {
  if (!out && !err) return earlier;
  return { stdout: (earlier?.stdout ?? "") + out || undefined, stderr: (earlier?.stderr ?? "") + err || undefined };
}

/** Keeps the output of some code, and of all that it starts, apart from the rest. */
export interface Channel extends Disposable {
  run<T>(body: () => T): T;
}

/** The spools of the channel that started the present code, for as long as it is open. */
const channels = new AsyncLocalStorage<{ spools: Spools | undefined }>();

export class Capture implements OutputSink {
  isCapturing: boolean;
  readonly noteChild: OutputSink["noteChild"];
  readonly #setup: WorkerSetup;
  readonly #common: Spools;
  /** Those of channels that have been closed. */
  readonly #spare: Spools[] = [];
  #made = 0;

  /** With `ownsDescriptors`, descriptors 1 and 2 are the spools themselves, as in a process worker. */
  constructor(setup: WorkerSetup, ownsDescriptors: boolean, noteChild: OutputSink["noteChild"]) {
    this.isCapturing = setup.settings.capture;
    this.noteChild = noteChild;
    this.#setup = setup;
    this.#common = new Spools(setup.scratch, setup.id);
    if (ownsDescriptors) { for (const stream of [1, 2] as const) this.descriptorFor(stream); }
  }

  write(stream: Stream, data: string | Uint8Array): void {
    if (!this.isCapturing) writeFully(stream, data);
    else if (!isFromAbandonedItem()) this.#current.streams[stream].write(data);
  }

  descriptorFor(stream: Stream): number {
    return this.isCapturing ? this.#current.streams[stream].descriptor : stream;
  }

  /** All output since the last call, added to `earlier`. In a channel, it includes what no channel has claimed. */
  take(earlier?: Output): Output | undefined {
    const spools = this.#current;
    const common = this.#common.take(earlier);
    return spools === this.#common ? common : spools.take(common);
  }

  /** What `take` would give now. */
  peek(): Output | undefined {
    return this.#current.seen = this.take();
  }

  openChannel(): Channel {
    const { scratch, id } = this.#setup;
    const spools = this.#spare.pop() ?? new Spools(scratch, `${id}.${this.#made++}`);
    const state: { spools: Spools | undefined } = { spools };
    return {
      run: (body) => channels.run(state, body),
      [Symbol.dispose]: () => {
        state.spools = undefined;
        spools.take(undefined);
        this.#spare.push(spools);
      },
    };
  }

  get #current(): Spools {
    return (this.#made > 0 && channels.getStore()?.spools) || this.#common;
  }

  /** Switches capturing on or off until the result is disposed of. */
  switchTo(isCapturing: boolean): Disposable {
    const before = this.isCapturing;
    this.isCapturing = isCapturing;
    return {
      [Symbol.dispose]: () => {
        this.isCapturing = before;
        const unread = before ? undefined : this.take();
        if (unread?.stdout) this.write(1, unread.stdout);
        if (unread?.stderr) this.write(2, unread.stderr);
      },
    };
  }
}
