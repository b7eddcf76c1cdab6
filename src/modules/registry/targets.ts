/** What a specifier names, in the form by which a registry keeps its modules and mocks. */

import { createRequire, isBuiltin } from "node:module";
import { dirname, isAbsolute, resolve as resolvePath } from "node:path";
import { unlessThrows } from "../../base/errors.ts";
import { runtime } from "../../host/runtime.ts";
import type { Manifests } from "../resolve/manifests.ts";
import { type Resolution, resolve } from "../resolve/mod.ts";
import type { ImportKind } from "../resolve/packages.ts";
import type { ModuleStyle } from "./style.ts";

export interface Request {
  specifier: string;
  /** The absolute path of the module that asks. */
  importer: string;
  kind: ImportKind;
  /** The `type` among the attributes of an import. */
  attribute?: string;
}

export interface Target extends Request {
  /** A `host` module is one that only the host can load, such as `bun:sqlite` or a `data:` URL. */
  type: "file" | "provided" | "built-in" | "host" | "missing";
  /** The same however the module is spelt. For a file it starts with the path. */
  key: string;
  path?: string;
  query?: string;
}

export function locate(manifests: Manifests, style: ModuleStyle, request: Request): Target {
  const { specifier, importer, kind, attribute } = request;
  const found = resolveAs(manifests, style, request);
  const target = (type: Target["type"], key: string, path?: string, query?: string): Target => (
    { specifier, importer, kind, attribute, type, key, path, query }
  );
  switch (found.type) {
    case "file": {
      const variant = attribute && attribute !== "json" ? `#${attribute}` : "";
      return target("file", found.path + found.query + variant, found.path, found.query);
    }
    case "provided":
      return target("provided", found.name);
    case "missing":
      return target("missing", specifier.startsWith(".") ? resolvePath(dirname(importer), specifier) : specifier);
  }
  const name = found.specifier;
  if (isBuiltin(name)) return target("built-in", builtInName(name));
  if (/^[a-z][\w+.-]+:/.test(name)) return target(/^(node|https?|jsr|npm):/.test(name) ? "missing" : "host", name);
  const known = resolveByHost(name, importer);
  return known && isAbsolute(known) ? target("file", known, known) : target(known ? "host" : "missing", name);
}

/** Bun has a few packages built in, such as `ws`, whose names take no `node:`. */
export function builtInName(name: string): string {
  return /^(node:|(bun|ws|undici)\b)/.test(name) ? name : `node:${name}`;
}

/** A package that has no entry for one kind of import is taken by the other, since the registry can load both. */
function resolveAs(manifests: Manifests, style: ModuleStyle, { specifier, importer, kind }: Request): Resolution {
  const names = conditionsOf(style, importer);
  const [first, second] = kind === "require" || style.bindings === "commonjs" ? KINDS : KINDS.toReversed();
  function usual(specifier: string, from = importer): Resolution {
    const found = resolve(manifests, specifier, from, { kind: first, names });
    if (found.type !== "foreign" || isBuiltin(found.specifier)) return found;
    return resolve(manifests, specifier, from, { kind: second, names: [...names, "node", runtime.id] });
  }
  return style.project ? style.project.resolve(specifier, importer, [first, ...names], usual) : usual(specifier);
}

const KINDS = ["require", "import"] as const;

function conditionsOf({ conditions = ["node"], hasHostCondition, project }: ModuleStyle, importer: string): string[] {
  const added = project?.project[project.isOwn(importer) ? "conditions" : "packageConditions"] ?? [];
  return [...conditions, ...hasHostCondition ? [runtime.id] : [], ...runtime.conditions, ...added];
}

/** The host knows of `NODE_PATH`, and of the modules that its own plugins add. */
function resolveByHost(name: string, importer: string): string | undefined {
  return unlessThrows(() => createRequire(importer).resolve(name));
}
