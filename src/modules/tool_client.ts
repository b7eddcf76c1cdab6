/** Starts the tool thread, and calls it. */

import { PlainError } from "../base/errors.ts";
import { startOwnThread } from "../host/thread.ts";
import type { ToolCalls, ToolReply, ToolStart } from "../model/tools.ts";

type Result<Name extends keyof ToolCalls> = ReturnType<ToolCalls[Name]>;

const { MessageChannel, receiveMessageOnPort } = process.getBuiltinModule("node:worker_threads");

export class ToolClient {
  readonly #port: import("node:worker_threads").MessagePort;
  readonly #signal = new Int32Array(new SharedArrayBuffer(8));
  readonly #thread: ReturnType<typeof startOwnThread>;

  constructor(root: string, { tracesScript = false } = {}) {
    const { port1, port2 } = new MessageChannel();
    const tools = port2 as unknown as MessagePort;
    const start: ToolStart = { tools, signal: this.#signal, root, tracesScript, variables: { ...process.env } };
    this.#port = port1;
    this.#thread = startOwnThread(start, [tools]);
    this.#thread.unref();
  }

  /** Blocks, since `require` cannot wait. The coordinator's time limit on the worker covers a tool that hangs. */
  callNow<Name extends keyof ToolCalls>(name: Name, ...args: Parameters<ToolCalls[Name]>): Result<Name> {
    Atomics.store(this.#signal, 0, 0);
    this.#port.postMessage({ name, args });
    Atomics.wait(this.#signal, 0, 0);
    return valueOf(receiveMessageOnPort(this.#port)!.message) as Result<Name>;
  }

  /** One call at a time. */
  async call<Name extends keyof ToolCalls>(name: Name, ...args: Parameters<ToolCalls[Name]>): Promise<Result<Name>> {
    const replied = new Promise<ToolReply>((resolve) => this.#port.once("message", resolve));
    this.#port.postMessage({ name, args });
    return valueOf(await replied) as Result<Name>;
  }

  /** With `tracesScript`, the line of the last statement that the script has begun. */
  get lineReached(): number | undefined {
    return Atomics.load(this.#signal, 1) || undefined;
  }

  close(): void {
    this.#port.close();
    this.#thread.terminate();
  }
}

function valueOf({ value, error, output }: ToolReply): unknown {
  if (output) process.stderr.write(output);
  if (error) throw new PlainError(error.message, error.place);
  return value;
}
