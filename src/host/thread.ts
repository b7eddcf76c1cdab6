/** Threads that run this program. Bun and Deno have the web's `Worker`, which loads sooner than `node:worker_threads`. */

import { hostId } from "./id.ts";

declare const Bun: { isMainThread: boolean };

const { getBuiltinModule } = process;
const nodeThreads = () => getBuiltinModule("node:worker_threads");
// Taken now, since a DOM or a test may put its own in this place.
const WebWorker = globalThis.Worker;

export const isMainThread: boolean = hostId === "node"
  ? nodeThreads().isMainThread
  : hostId === "bun"
  ? Bun.isMainThread
  : !("WorkerGlobalScope" in globalThis);

export interface OwnThread {
  terminate(): void;
  /** Lets the event loop run empty while the thread lives. */
  unref(): void;
  onError(listener: (error: unknown) => void): void;
}

let entry = "";

/** Takes the URL of the main module, which only that module knows. */
export function setEntry(url: string): void {
  entry = url;
}

/** Starts this program on a new thread, whose `onFirstMessage` gets the message. */
export function startOwnThread(message: unknown, transfer: Transferable[] = []): OwnThread {
  if (hostId === "node") {
    const worker = new (nodeThreads().Worker)(new URL(entry));
    worker.postMessage(message, transfer as []);
    return {
      terminate: () => void worker.terminate(),
      unref: () => worker.unref(),
      onError: (listener) => void worker.on("error", listener),
    };
  }
  const worker: Worker & { unref?(): void } = new WebWorker(entry, { type: "module" });
  worker.postMessage(message, transfer);
  return {
    terminate: () => worker.terminate(),
    unref: () => worker.unref ? worker.unref() : unrefOnDeno(worker),
    onError: (listener) =>
      worker.addEventListener("error", (event) => {
        event.preventDefault();
        listener(event.error ?? new Error(event.message));
      }),
  };
}

/** Deno has the method for its `node:worker_threads`, under a symbol without a name. */
function unrefOnDeno(worker: Worker): void {
  const setRef = Object.getOwnPropertySymbols(WebWorker.prototype).find(({ description }) => !description);
  if (setRef) Reflect.get(worker, setRef).call(worker, false);
}

export function onFirstMessage<Message>(listener: (message: Message) => void): void {
  if (hostId === "node") nodeThreads().parentPort!.once("message", listener);
  else addEventListener("message", (event) => listener((event as MessageEvent<Message>).data), { once: true });
}
