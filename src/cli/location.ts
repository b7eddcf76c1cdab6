/** Decides from the arguments where a run takes place: its root and its configuration. */

import { basename, dirname } from "node:path";
import { type Config, findConfig, readConfig, readOverrides } from "../config/file.ts";
import { Root, ROOT_FILES, runnerOfFile } from "../config/root.ts";
import type { Flags } from "./flags.ts";
import { type Bases, basesFrom, existing, locate } from "./targets.ts";

export interface RunLocation {
  /** Absolute, with links resolved. */
  cwd: string;
  root: Root;
  config: Config;
  /** The file that holds `config`, for messages. */
  configName?: string;
  /** Set if `-c` has named the configuration of another runner. */
  foreignFile?: string;
  bases: Bases;
}

/** Paths that lead nowhere are passed over here. */
export function findLocation(flags: Flags, paths: readonly string[], cwd: string): RunLocation {
  const [rootdir, named] = [flags.last("rootdir"), flags.last("config")];
  const path = named && existing("file", named, cwd, "-c");
  const [file, foreignFile] = path && runnerOfFile(path) ? [undefined, path] : [path];
  const holder = file && ROOT_FILES.includes(basename(file)) ? dirname(file) : undefined;
  const chosen = rootdir ? existing("folder", rootdir, cwd, "--rootdir") : holder;
  const bases = basesFrom(cwd, chosen);
  const folders = paths.flatMap((text) => locate(text, bases) ?? [])
    .map(({ path, isDirectory }) => isDirectory ? path : dirname(path));
  const root = chosen ? new Root(chosen) : Root.find(folders, cwd);
  const found = file ? readConfig(file, cwd) : findConfig(root.path, cwd);
  const overrides = readOverrides(flags.all("override"));
  const configName = [found?.name, flags.has("override") && "-o"].filter(Boolean).join(" or ") || undefined;
  return { cwd, root, bases, config: { ...found?.config, ...overrides }, configName, foreignFile };
}
