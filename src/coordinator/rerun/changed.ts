/** `--changed`: the tests that the changes since a git revision can affect. */

import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../../base/errors.ts";
import { relativeId } from "../../base/paths.ts";
import type { Settings } from "../../model/settings.ts";
import type { Narrowing } from "../select/narrowing.ts";
import { Impact, walkProject } from "./impact.ts";

/** Nothing if that is all of them. */
export function affectedSince(revision: string, settings: Settings): Narrowing | undefined {
  return new Impact(settings).of(changedSince(revision, settings.root), walkProject(settings));
}

/** The files that differ from the revision, staged or not, and those that git does not know. Relative to the root. */
function changedSince(revision: string, root: string): string[] {
  const git = (cwd: string, ...args: string[]): string => {
    const { status, stdout, stderr, error } = spawnSync("git", args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
    if (status === 0) return stdout;
    const reason = error ? `git cannot be run (${error.message})` : `git says "${stderr.trim().split("\n")[0]}"`;
    throw new UsageError(`Cannot tell what has changed since ${revision}: ${reason}; run without --changed`);
  };
  const top = realpathSync(git(root, "rev-parse", "--show-toplevel").replace(/\n$/, ""));
  const names =
    git(top, "diff", "--name-only", "--no-renames", "--no-ext-diff", "-z", "--end-of-options", revision, "--") +
    git(top, "ls-files", "--others", "--exclude-standard", "-z");
  return names.split("\0").filter((name) => name && !/(^|\/)node_modules\//.test(name))
    .map((name) => relativeId(root, join(top, name)));
}
