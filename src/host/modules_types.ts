/** The contract between the loader and a host's module system. */

export type ImportKind = "import" | "require";

export type Resolution =
  /** `path` is absolute, with links resolved. `query` is empty or starts with `?` or `#`, and makes another instance. */
  | { type: "file"; path: string; query: string }
  | { type: "provided"; name: string }
  /** A built-in module, a URL, or a package that was not found: the host may know it. */
  | { type: "foreign"; specifier: string }
  /** It names a file of the project, and there is none. */
  | { type: "missing" };

export type Syntax = "js" | "jsx" | "ts" | "tsx";

export interface ModuleCode {
  code: string;
  syntax: Syntax;
}

/** What the host asks the loader. All are synchronous, as `require` and Deno's hooks are. */
export interface ModuleHooks {
  resolve(specifier: string, importer: string, kind: ImportKind): Resolution;
  /** The code to run in place of a file's text, or nothing if the host is to read the file itself. */
  load(path: string): ModuleCode | undefined;
  /** The exports of a provided module: a promise until they are ready. */
  provided(name: string): object | Promise<object>;
  /** The same for `require`, which cannot wait. */
  providedNow(name: string): object;
  /** The `type` in the nearest package.json. */
  packageType(path: string): string | undefined;
}

/** What a host's error says about a module that could not be loaded. */
export type LoadFault =
  | { type: "unresolved"; specifier: string; importer?: string }
  /** With `suspected`, the error may just as well have been thrown by the file's code. */
  | { type: "syntax"; message: string; file?: string; line?: number; suspected?: boolean }
  /** `module` is a path or a specifier. */
  | { type: "export"; name: string; module: string };

export interface ModuleHost {
  /** The host's own condition in the `exports` of a package. */
  name: "bun" | "deno";
  /** Present if the host runs only JavaScript from a hook. Leaves JSX and decorators. Its map is inline. */
  stripTypes?(code: string, path: string): string;
  install(hooks: ModuleHooks): void;
  importFile(path: string, query?: string): Promise<Record<string, unknown>>;
  faultOf(error: unknown): LoadFault | undefined;
  /** The file that a path in one of the host's stack frames stands for. */
  fileOfFrame(path: string): string;
  /** Whether the host left the inline source map of this module unapplied in stack frames. */
  ignoresMapOf(path: string): boolean;
  digest(data: string | Uint8Array): string;
}
