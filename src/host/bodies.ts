/** Reads the bytes of a blob, a request or a response at once, which the standard only lets async code do. */

import { Blob } from "node:buffer";
import { Worker } from "node:worker_threads";
import { unlessThrows } from "../base/errors.ts";

type Message = Request | Response;

interface Peeking {
  peek(promise: unknown): unknown;
  readableStreamToArrayBuffer(stream: unknown): ArrayBuffer | Promise<ArrayBuffer>;
}

const bun = Reflect.get(globalThis, "Bun") as Peeking | undefined;
const known = new WeakMap<object, Uint8Array | undefined>();

/** Bun gives bytes that are in memory at once. */
function peek(stream: unknown): Uint8Array | undefined {
  const bytes = bun!.readableStreamToArrayBuffer(stream);
  Promise.resolve(bytes).catch(() => {});
  const result = bun!.peek(bytes);
  return result instanceof ArrayBuffer ? new Uint8Array(result) : undefined;
}

const READER = `
  require("node:worker_threads").parentPort.on("message", ({ blob, state, bytes }) => {
    blob.arrayBuffer()
      .then((buffer) => (bytes.set(new Uint8Array(buffer)), 1), () => 2)
      .then((outcome) => (Atomics.store(state, 0, outcome), Atomics.notify(state, 0)));
  });`;
const READER_LIMIT = 10_000;

let reader: Worker | undefined;

/** Another thread can wait for the bytes while this one is blocked. It is kept, as it takes long to start. */
function readInThread(blob: Blob): Uint8Array | undefined {
  if (!reader) {
    reader = new Worker(READER, { eval: true, execArgv: [] }).on("error", () => reader = undefined);
    reader.unref();
  }
  const [state, bytes] = [new Int32Array(new SharedArrayBuffer(4)), new Uint8Array(new SharedArrayBuffer(blob.size))];
  reader.postMessage({ blob, state, bytes });
  if (Atomics.wait(state, 0, 0, READER_LIMIT) === "timed-out") reader = undefined;
  return state[0] === 1 ? bytes.slice() : undefined;
}

/** Nothing if it cannot be read, as may be so for a blob that stands for a file. */
export function bytesOfBlob(blob: Blob): Uint8Array | undefined {
  if (blob.size === 0) return new Uint8Array();
  if (!known.has(blob)) known.set(blob, unlessThrows(() => bun ? peek(blob.stream()) : readInThread(blob)));
  return known.get(blob);
}

/** Only the inspector can read a private field. A session on the same thread answers at once. */
function privateField(object: object, name: string): unknown {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  function ask<Answer>(method: string, parameters: object): Answer {
    let answer: unknown;
    session.post(method, parameters, (_, result) => answer = result);
    return answer as Answer;
  }
  type Remote = { objectId: string };
  const key = "runner.inspected";
  const box: { object: object; field?: unknown } = { object };
  Reflect.set(globalThis, Symbol.for(key), box);
  session.connect();
  try {
    const place = `globalThis[Symbol.for("${key}")]`;
    const { result } = ask<{ result: Remote }>("Runtime.evaluate", { expression: `${place}.object` });
    type Fields = { privateProperties: { name: string; value: Remote }[] };
    const { privateProperties } = ask<Fields>("Runtime.getProperties", { objectId: result.objectId });
    const { objectId } = privateProperties.find((field) => field.name === name)!.value;
    ask("Runtime.callFunctionOn", { objectId, functionDeclaration: `function () { ${place}.field = this; }` });
    return box.field;
  } finally {
    session.disconnect();
    Reflect.deleteProperty(globalThis, Symbol.for(key));
  }
}

/** Deno and Node keep what a body was made from in a record: under a symbol, or since Node 24 in a private field. */
function sourceOfBody(message: Message): unknown {
  const underSymbol = (name: string) => {
    const key = Object.getOwnPropertySymbols(message).find(({ description }) => description === name);
    return key && Reflect.get(message, key);
  };
  const state = underSymbol("state") ?? underSymbol("request") ?? underSymbol("response") ??
    unlessThrows(() => privateField(message, "#state"));
  return state?.body?.source;
}

/** Nothing for a body that is a stream, or on Bun for one that has been used. The body can still be read afterwards. */
export function bytesOfBody(message: Message): Uint8Array | undefined {
  if (message.body === null) return new Uint8Array();
  if (bun) return message.bodyUsed ? undefined : unlessThrows(() => peek(message.clone().body));
  const source = sourceOfBody(message);
  if (typeof source === "string") return new TextEncoder().encode(source);
  if (source instanceof Blob) return bytesOfBlob(source);
  if (source instanceof URLSearchParams) return new TextEncoder().encode(String(source));
  return source instanceof Uint8Array ? source : undefined;
}
