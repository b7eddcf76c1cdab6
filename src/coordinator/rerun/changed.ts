/** `--changed`: the tests that the changes since a git revision can affect. */

import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { messageOf, unlessThrows, UsageError } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import type { Settings } from "../../model/settings.ts";
import type { Narrowing } from "../select/narrowing.ts";
import { Impact, walkTree } from "./impact.ts";

const DIFF = ["diff", "--name-only", "--no-renames", "--no-ext-diff", "--ignore-submodules=none", "-z"];

/** Nothing if that is all of them. */
export function affectedSince(revision: string, settings: Settings): Narrowing | undefined {
  return new Impact(settings).of(changedSince(revision, settings.root), walkTree(settings));
}

/** The files that differ from the revision, staged or not, and those that git does not know. Relative to the root. */
function changedSince(revision: string, root: string): string[] {
  try {
    const top = realpathSync(git(root, "rev-parse", "--show-toplevel").replace(/\n$/, ""));
    return changesIn(top, revision).map((path) => relativeId(root, path))
      .filter((file) => !/(^|\/)node_modules\//.test(file));
  } catch (error) {
    throw new UsageError(`Cannot tell what has changed since ${revision}: ${messageOf(error)}; run without --changed`);
  }
}

/** Absolute paths. Git names a submodule, or another repository inside this one, only as a whole. */
function changesIn(top: string, revision: string | undefined): string[] {
  const list = (...args: string[]) => git(top, ...args).split("\0").filter(Boolean);
  const names = [
    ...revision === undefined ? list("ls-files", "-z") : list(...DIFF, "--end-of-options", revision, "--"),
    ...list("ls-files", "--others", "--exclude-standard", "-z"),
  ];
  return names.flatMap((name) => {
    const path = join(top, name);
    if (!existsSync(join(path, ".git"))) return path;
    // If the revision does not have the submodule, or that no longer has the commit, all of its files count.
    const commit = revision && unlessThrows(() => git(top, "rev-parse", "--verify", `${revision}:${name}`).trim());
    return (commit ? unlessThrows(() => changesIn(path, commit)) : undefined) ?? changesIn(path, undefined);
  });
}

function git(cwd: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync("git", args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status === 0) return stdout;
  throw new Error(error ? `git cannot be run (${error.message})` : `git says "${stderr.trim().split("\n")[0]}"`);
}
