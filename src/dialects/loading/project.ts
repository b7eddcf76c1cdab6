/** Puts the settings of a project in force for one of its test files. */

import { add } from "../../api/expect/additions.ts";
import { promiseAssertions } from "../../api/expect/assertion_count.ts";
import { setDefaults } from "../../api/file_settings.ts";
import { jest, resetBeforeTest } from "../../api/mocks/mod.ts";
import { messageOf, PlainError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import type { SetupSpec } from "../../model/nodes.ts";
import type { Project } from "../../model/project.ts";
import { type CompiledTest, exportsOf, installedLoader } from "../../modules/loader.ts";
import type { FileProfile, TestFile } from "../../worker/isolation/test_file.ts";
import type { Environment } from "../dom/mod.ts";

export function profileIn(project: Project, usual: FileProfile, test: CompiledTest, environment?: Environment) {
  const style: FileProfile["style"] = {
    ...usual.style,
    ...project.compilesToCommonJs && { bindings: "commonjs", ignoresEsModuleFlag: "in ES packages" },
    project: installedLoader().modulesOf(project),
    conditions: project.runner === "jest" ? environment?.conditions : undefined,
    inSourcePath: project.includeSource && test.path,
  };
  return { ...usual, style, project, isIsolated: project.isolate ?? usual.isIsolated };
}

/** What holds before the set-up files run. */
export function enterProject(file: TestFile, project: Project): void {
  const { timeout, hookTimeout, retries, maxConcurrency, isConcurrent, fakeTimers } = project;
  setDefaults({ timeout, hookTimeout, retries, maxConcurrency, isConcurrent });
  if (file.profile.isIsolated) defineGlobals(project);
  if (fakeTimers?.enableGlobally) (jest.useFakeTimers as () => void)();
}

const compiled = new Map<string, () => unknown>();

/** Each file gets values of its own, since one may change them. */
export function defineGlobals({ define = {} }: Project): void {
  for (const [name, code] of Object.entries(define)) {
    const keys = name.replace(/^globalThis\./, "").split(".");
    const last = keys.pop()!;
    try {
      const owner = keys.reduce((outer, key) => Object(outer)[key] ??= {}, globalThis as object);
      Reflect.set(owner, last, getOrAdd(compiled, code, () => new Function(`return (${code})`) as () => unknown)());
    } catch (error) {
      const advice = "a text there is code, so a string needs JSON.stringify";
      throw new PlainError(`Cannot set ${name}, which "define" gives as ${code}: ${messageOf(error)}; ${advice}`);
    }
  }
}

/** What follows the set-up files. Gives the setups to put around the file's tests. */
export async function finishSetUp(file: TestFile, project: Project): Promise<SetupSpec[]> {
  // The first that is listed is asked first.
  for (const name of project.snapshotSerializers?.toReversed() ?? []) {
    const exports = exportsOf(await installedLoader().import(name, project.root, file.registry));
    add("serializers", exports.default ?? exports);
  }
  const { clearMocks, resetMocks, restoreMocks, resetModules, unstubEnvs, unstubGlobals, requiresAssertions } = project;
  if (
    !(clearMocks || resetMocks || restoreMocks || resetModules || unstubEnvs || unstubGlobals || requiresAssertions)
  ) {
    return [];
  }
  function run(): void {
    resetBeforeTest(project);
    if (requiresAssertions) promiseAssertions();
  }
  return [{ name: "the project's settings", per: "item", needs: [], run }];
}
