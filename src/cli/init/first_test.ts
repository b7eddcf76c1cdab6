/** The first test of a project, and a place where a plain `runner` finds it. */

import { join, posix } from "node:path";
import { statOf } from "../../base/files.ts";
import { loadFilters } from "../../filters/files.ts";
import type { Settings } from "../../model/settings.ts";

const NAMES = ["test_example.ts", "example.test.ts", "example_test.ts", "example.spec.ts"];

/** Relative to the root; nothing if the configuration would collect none of the names. */
export function firstTestPath(settings: Settings): string | undefined {
  const { isIgnored, isTestModule } = loadFilters(settings);
  const folders = settings.testpaths.filter((path) => statOf(join(settings.root, path))?.isDirectory() ?? true);
  return folders.flatMap((folder) => NAMES.map((name) => posix.join(folder, name)))
    .find((file) => isTestModule(file) && !isIgnored(file));
}

/** `typesFile` is relative to the test's folder. */
export function firstTest(typesFile: string): string {
  return `/// <reference types="${typesFile.startsWith("../") ? "" : "./"}${typesFile}" />
import { assert, type Fixtures } from "runner";

// A test is an exported function whose name starts with "test".
export function test_sum() {
  const prices = [3, 4];
  assert(prices.reduce((a, b) => a + b) === 7);
}

// It asks for fixtures by name.
export function test_file({ tmpdir }: Fixtures) {
  tmpdir.write("greeting.txt", "hello");
  assert.equal(tmpdir.read("greeting.txt"), "hello");
}
`;
}
