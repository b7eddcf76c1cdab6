/** Holds paths against the globs and regular expressions of a project. */

import { isAbsolute, posix } from "node:path";
import { relativeId, toPosix } from "../base/paths.ts";
import { type PathPattern, regExpOf } from "../model/project.ts";
import { picomatch } from "./libraries.ts";

/** A glob as it is spelt from the root, whose own name may hold characters that mean something in a glob. */
export function globFrom(root: string, glob: string): string {
  return posix.normalize(isAbsolute(glob) ? relativeId(root, glob) : glob).replace(/\/$/, "");
}

/** Gives a test of absolute paths. With `takesFolders`, a glob that matches a folder takes all that is in it. */
export function pathMatcher(root: string, patterns: PathPattern[], { dot = true, takesFolders = false } = {}) {
  const expressions = patterns.filter((pattern) => typeof pattern !== "string").map(regExpOf);
  const globs = patterns.filter((pattern) => typeof pattern === "string").map((glob) => globFrom(root, glob))
    .flatMap((glob) => takesFolders && !glob.endsWith("**") ? [glob, `${glob}/**`] : glob);
  const matchesGlob = globs.length > 0 ? picomatch()(globs, { dot }) : () => false;
  return (path: string): boolean =>
    matchesGlob(relativeId(root, path)) || expressions.some((each) => each.test(toPosix(path)));
}
