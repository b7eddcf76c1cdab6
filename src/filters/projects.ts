/** Which projects take a file for one of their test files. */

import { basename, dirname, join } from "node:path";
import { readIfPresent } from "../base/files.ts";
import { isWithin, relativeId } from "../base/paths.ts";
import { type Project, regExpOf } from "../model/project.ts";
import { picomatch } from "../modules/libraries.ts";
import { globFrom, pathMatcher } from "../modules/path_patterns.ts";

class ProjectMatcher {
  readonly project: Project;
  readonly #isIncluded: (path: string) => boolean;
  readonly #isExcluded: (path: string) => boolean;
  readonly #mayHoldTests: (path: string) => boolean;

  constructor(project: Project) {
    const { root, include, exclude, includeSource = [], runner } = project;
    this.project = project;
    this.#isIncluded = pathMatcher(root, include, { dot: runner !== "mocha" && runner !== "node" });
    this.#isExcluded = pathMatcher(root, exclude, { takesFolders: true });
    this.#mayHoldTests = pathMatcher(root, includeSource);
  }

  takes(path: string): boolean {
    const { root, cwd = root, roots, runner, filters, setUpFiles } = this.project;
    // The others' globs may lead out of the root.
    const folders = roots ?? (runner === "jest" ? [root] : undefined);
    if (folders?.some((folder) => isWithin(folder, path)) === false) return false;
    // Jest's globs hold in each of its roots, wherever that lies.
    const fromRoots = runner === "jest" && !isWithin(root, path) &&
      this.#isIncluded(join(root, basename(dirname(path)), basename(path)));
    // Vitest, too, takes a source file by these words alone.
    const isWanted = fromRoots || this.#isIncluded(path) ||
      (this.#mayHoldTests(path) && readIfPresent(path)?.includes("import.meta.vitest"));
    if (!isWanted || this.#isExcluded(path) || (runner === "mocha" && setUpFiles?.includes(path))) return false;
    return filters?.some((pattern) => regExpOf(pattern).test(`/${relativeId(cwd, path)}`)) ?? true;
  }

  mayTakeFrom(folder: string): boolean {
    const { root, roots, include } = this.project;
    const overlaps = (other: string) => isWithin(other, folder) || isWithin(folder, other);
    const baseOf = (glob: string) => join(root, picomatch().scan(globFrom(root, glob)).base);
    const bases = include.map((pattern) => typeof pattern === "string" ? baseOf(pattern) : root);
    return (roots ?? bases).some(overlaps) && bases.some((base) => roots || overlaps(base)) &&
      !this.#isExcluded(join(folder, "_.js"));
  }
}

/** Files and folders are relative to the root of the run. Projects are given by their positions. */
export class ProjectFiles {
  readonly #root: string;
  readonly #matchers: ProjectMatcher[];

  constructor(root: string, projects: Project[]) {
    this.#root = root;
    this.#matchers = projects.map((project) => new ProjectMatcher(project));
  }

  taking(file: string): number[] {
    const path = join(this.#root, file);
    return this.#matchers.flatMap((matcher, index) => matcher.takes(path) ? index : []);
  }

  /** Other runners also look into folders that are hidden, or that git ignores. */
  mayTakeFrom(folder: string): boolean {
    return this.#matchers.some((matcher) => matcher.mayTakeFrom(join(this.#root, folder)));
  }

  /** For a file that is run although no project takes it: the innermost one around it. */
  around(file: string): number[] {
    const path = join(this.#root, file);
    const depths = this.#matchers.map(({ project: { root, isLeftOut } }) =>
      !isLeftOut && isWithin(root, path) ? root.length : 0
    );
    return Math.max(...depths) > 0 ? [depths.indexOf(Math.max(...depths))] : [];
  }
}
