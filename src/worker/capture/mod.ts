/** Collects what the running item prints. */

import { writeFully } from "../../base/files.ts";
import { Spool, spoolPath } from "../../base/spool.ts";
import type { OutputSink, Stream } from "../../host/runtime_types.ts";
import type { ItemResult } from "../../model/events.ts";
import type { WorkerSetup } from "../../model/protocol.ts";
import { isFromAbandonedItem } from "../execute/attribution.ts";

export type Output = Pick<ItemResult, "stdout" | "stderr">;

export class Capture implements OutputSink {
  isCapturing: boolean;
  readonly noteChild: OutputSink["noteChild"];
  readonly #spools: Record<Stream, Spool>;

  /** With `ownsDescriptors`, descriptors 1 and 2 are the spools themselves, as in a process worker. */
  constructor({ scratch, id, settings }: WorkerSetup, ownsDescriptors: boolean, noteChild: OutputSink["noteChild"]) {
    this.isCapturing = settings.capture;
    this.noteChild = noteChild;
    this.#spools = { 1: new Spool(spoolPath(scratch, id, 1)), 2: new Spool(spoolPath(scratch, id, 2)) };
    if (ownsDescriptors) { for (const stream of [1, 2] as const) this.descriptorFor(stream); }
  }

  write(stream: Stream, data: string | Uint8Array): void {
    if (!this.isCapturing) writeFully(stream, data);
    else if (!isFromAbandonedItem()) this.#spools[stream].write(data);
  }

  descriptorFor(stream: Stream): number {
    return this.isCapturing ? this.#spools[stream].descriptor : stream;
  }

  /** All output since the last call, added to `earlier`. */
  take(earlier?: Output): Output | undefined {
    const [out, err] = [this.#spools[1].take(), this.#spools[2].take()];
    if (!out && !err) return earlier;
    return { stdout: (earlier?.stdout ?? "") + out || undefined, stderr: (earlier?.stderr ?? "") + err || undefined };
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
