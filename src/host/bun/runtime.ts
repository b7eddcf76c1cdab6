/** Processes and output on Bun. `node:child_process` is built on `Bun.spawn`, so wrapping that covers both. */

import { isStandardInput, NULL_DEVICE } from "../devices.ts";
import { followHomeVariable } from "../home_folder.ts";
import type { OutputSink, Runtime, Stream } from "../runtime_types.ts";
import { redirectEntry, reportCallbackErrors, wrap } from "../wrap.ts";
import { setTimeZone, watchEnvironment } from "./environment.ts";

declare const Bun: {
  version: string;
  CryptoHasher: { hash(algorithm: string, data: string | Uint8Array, encoding: "hex"): string };
  Transpiler: new (options: object) => { transformSync(code: string): string };
  stdin: object;
  stdout: object;
  stderr: object;
  file(target: number | string): object;
};

interface SpawnOptions {
  cmd: string[];
  env?: Record<string, string | undefined>;
  cwd?: string;
  stdio?: unknown[];
  stdin?: unknown;
  stdout?: unknown;
  stderr?: unknown;
}

export function bunRuntime(): Runtime {
  const { chdir, reallyExit } = process as typeof process & { reallyExit(status: number): never };
  let transpiler: InstanceType<typeof Bun.Transpiler> | undefined;
  return {
    id: "bun",
    name: `Bun ${Bun.version}`,
    conditions: [],
    serverFunctions: [[Bun, "serve"], [Bun, "listen"]],
    libraryLoaders: [process],
    digest: (data) => Bun.CryptoHasher.hash("sha1", data, "hex"),
    transpile: (code) => {
      transpiler ??= new Bun.Transpiler({ loader: "js", target: "bun", inline: true });
      return transpiler.transformSync(code);
    },
    selfCommand: () => [process.execPath],
    exit: (status) => reallyExit.call(process, status),
    chdir: (path) => chdir.call(process, path),
    redirect(sink) {
      redirectSpawning(sink);
      redirectWriting(sink);
      followHomeVariable();
    },
    // Bun makes the real stream in order to redefine its property, but not in order to assign to it.
    dropStream: (name) => void Reflect.set(process, name, undefined),
    routeThroughProcess() {},
    separateEnvironment: watchEnvironment,
    setTimeZone,
    emptyInput,
    keepOrigins: (report) => reportCallbackErrors("queueMicrotask", report),
  };
}

function emptyInput(): void {
  Bun.stdin = Bun.file(NULL_DEVICE);
  wrap(Bun, "file", (call, [target, ...rest]) => call(isStandardInput(target) ? NULL_DEVICE : target, ...rest));
  Object.assign(console, { async *[Symbol.asyncIterator]() {} });
}

function descriptorOf(target: unknown): unknown {
  return target === Bun.stdin ? 0 : target === Bun.stdout ? 1 : target === Bun.stderr ? 2 : target;
}

function redirectSpawning(sink: OutputSink): void {
  for (const [name, defaultStderr] of [["spawn", "inherit"], ["spawnSync", "pipe"]]) {
    wrap(Bun, name, (call, [first, second]) => {
      const { stdin, stdout, stderr, ...given } =
        (Array.isArray(first) ? { ...second as object, cmd: first } : first) as SpawnOptions;
      const stdio = [...given.stdio ?? [stdin, stdout, stderr]];
      if (stdio[2] === undefined) stdio[2] = defaultStderr;
      // A test that spawns `process.execPath` wants a JavaScript runtime, and this variable turns the binary into one.
      const wantsRuntime = given.cmd?.some((word) => String(word).includes(process.execPath));
      const env = given.env ?? process.env;
      sink.noteChild();
      const child = call({
        ...given,
        cwd: given.cwd || process.cwd(),
        env: wantsRuntime ? { BUN_BE_BUN: "1", ...env } : { ...env },
        stdio: stdio.map((entry, position) => redirectEntry(descriptorOf(entry), position, sink)),
      }) as { pid: number };
      if (name === "spawn") sink.noteChild(child.pid);
      return child;
    });
  }
}

function redirectWriting(sink: OutputSink): void {
  const write = (stream: Stream, data: string | ArrayBuffer | Uint8Array): number => {
    const bytes = typeof data === "string" ? Buffer.from(data) : new Uint8Array(data);
    sink.write(stream, bytes);
    return bytes.length;
  };
  const writeAny = async (stream: Stream, data: unknown): Promise<number> => {
    if (typeof data === "string" || data instanceof Uint8Array || data instanceof ArrayBuffer) {
      return write(stream, data);
    }
    const body = data instanceof Response ? data : new Blob([data].flat() as string[]);
    return write(stream, await body.arrayBuffer());
  };
  wrap(Bun, "write", (call, args) => {
    const stream = descriptorOf(args[0]);
    return sink.isCapturing && (stream === 1 || stream === 2) ? writeAny(stream, args[1]) : call(...args);
  });
  for (const [file, stream] of [[Bun.stdout, 1], [Bun.stderr, 2]] as const) {
    const writer = {
      write: (data: string) => write(stream, data),
      flush: () => 0,
      end: () => 0,
      start() {},
      ref() {},
      unref() {},
    };
    const methods = { write: (data: unknown) => writeAny(stream, data), writer: () => writer };
    for (const [name, value] of Object.entries(methods)) {
      Object.defineProperty(file, name, { value, configurable: true, writable: true });
    }
  }
}
