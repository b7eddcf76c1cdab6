/** Processes and output on Deno. */

import { followHomeVariable } from "../home_folder.ts";
import { PROGRAMS } from "../programs.ts";
import type { OutputSink, Runtime } from "../runtime_types.ts";
import { noteVariable, threadZone } from "../thread_zone.ts";
import { reportCallbackErrors, wrap } from "../wrap.ts";
import { pointToInstalledNode } from "./compiled.ts";
import { deletedVariables, redirectSpawning } from "./spawning.ts";

export function denoRuntime(): Runtime {
  const { chdir, exit } = Deno;
  const realEnvironment = { ...Deno.env };
  const { hash } = process.getBuiltinModule("node:crypto");
  const { fileURLToPath } = process.getBuiltinModule("node:url");
  return {
    id: "deno",
    name: `Deno ${Deno.version.deno}`,
    conditions: [],
    serverFunctions: [[Deno, "serve"], [Deno, "listen"], [Deno, "listenTls"]],
    libraryLoaders: [process, Deno],
    digest: (data) => hash("sha1", data, "hex"),
    transpile: (code) => process.getBuiltinModule("node:module").stripTypeScriptTypes(code, { mode: "transform" }),
    selfCommand: (entry) =>
      Deno.build.standalone
        ? [Deno.execPath()]
        : [Deno.execPath(), ...PROGRAMS.deno.flags, fileURLToPath(new URL("main.js", entry))],
    exit(status) {
      // `exit` first dispatches "unload", from which a test's listener could set another status.
      globalThis.dispatchEvent = () => true;
      return exit(status);
    },
    chdir,
    redirect(sink) {
      redirectSpawning(sink);
      redirectWriting(sink);
      followHomeVariable();
      if (Deno.build.standalone) pointToInstalledNode();
    },
    // The named exports of `node:process` keep the real streams, which write through `Deno.stdout` and `Deno.stderr`.
    dropStream() {},
    routeThroughProcess() {
      Deno.exit = (status) => process.exit(status);
      Deno.chdir = (path) => process.chdir(path instanceof URL ? fileURLToPath(path) : path);
    },
    separateEnvironment,
    setTimeZone: (zone) => zone === undefined ? realEnvironment.delete("TZ") : realEnvironment.set("TZ", zone),
    emptyInput,
    keepOrigins,
  };
}

/** `process.stdout` writes through these too. */
function redirectWriting(sink: OutputSink): void {
  for (const [file, stream] of [[Deno.stdout, 1], [Deno.stderr, 2]] as const) {
    const write = (data: unknown): number => {
      sink.write(stream, data as Uint8Array);
      return (data as Uint8Array).length;
    };
    wrap(file, "writeSync", (_, [data]) => write(data));
    wrap(file, "write", (_, [data]) => Promise.resolve(write(data)));
    wrap(file, "isTerminal", (call) => !sink.isCapturing && call());
    Object.defineProperty(file, "writable", { get: () => new WritableStream({ write: (data) => void write(data) }) });
  }
}

/** The real environment belongs to the process. `process.env` reads and writes through `Deno.env`. */
function separateEnvironment(): void {
  const key = (name: string) => Deno.build.os === "windows" ? name.toUpperCase() : name;
  const variables = new Map(Object.entries(Deno.env.toObject()).map((entry) => [key(entry[0]), entry]));
  const own: Deno.Env = {
    get: (name) => variables.get(key(name))?.[1],
    set(name, value) {
      variables.set(key(name), [name, String(value)]);
      noteVariable(key(name), String(value));
    },
    delete(name) {
      if (variables.delete(key(name))) deletedVariables.add(name);
      noteVariable(key(name), undefined);
    },
    has: (name) => variables.has(key(name)),
    toObject: () => Object.fromEntries(variables.values()),
  };
  Object.assign(Deno.env, own);
  threadZone.value = own.get("TZ");
  const { tmpdir } = process.getBuiltinModule("node:os");
  for (const name of ["makeTempDir", "makeTempDirSync", "makeTempFile", "makeTempFileSync"]) {
    wrap(Deno, name, (call, [options]) => call({ ...options as object, dir: Object(options).dir ?? tmpdir() }));
  }
}

function emptyInput(): void {
  wrap(Deno.stdin, "readSync", () => null);
  wrap(Deno.stdin, "read", () => Promise.resolve(null));
  wrap(Deno.stdin, "isTerminal", () => false);
  Object.defineProperty(Deno.stdin, "readable", { get: () => ReadableStream.from([]) });
}

function keepOrigins(report: (thrown: unknown) => void, watchOwner: () => () => boolean): void {
  const owners = new Map<unknown, (() => boolean)[]>([["error", []], ["unhandledrejection", []]]);
  const isHeard = (type: string) => owners.get(type)!.some((isAtWork) => isAtWork());
  // What no listener has prevented goes on to the listeners of `process`.
  addEventListener("unhandledrejection", (event) => isHeard(event.type) || event.stopImmediatePropagation());
  wrap(globalThis, "addEventListener", (call, args) => {
    const known = owners.get(args[0]);
    if (known) owners.set(args[0], [...known.filter((isAtWork) => isAtWork()), watchOwner()]);
    return call(...args);
  });
  for (const name of ["setTimeout", "setInterval", "setImmediate"]) {
    reportCallbackErrors(name, (error) => {
      if (!isHeard("error") || dispatchEvent(new ErrorEvent("error", { error, cancelable: true }))) report(error);
    });
  }
}
