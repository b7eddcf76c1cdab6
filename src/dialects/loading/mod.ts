/** Loads a test module as the runner that it was written for would, and takes what it registers by calls. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { setDefaults } from "../../api/file_settings.ts";
import type { Settings } from "../../model/settings.ts";
import type { Outline } from "../../modules/analysis/outline.ts";
import { type CompiledTest, exportsOf, installedLoader } from "../../modules/loader.ts";
import type { FileContext } from "../../plugins/hooks.ts";
import { isolate } from "../../worker/isolation/mod.ts";
import type { DialectName, FileProfile, GlobalsOwner, TestFile } from "../../worker/isolation/test_file.ts";
import { enterFile, startedBy, useProfile } from "../../worker/isolation/test_file.ts";
import { explainOtherHost } from "../other_host.ts";
import { LateRegistrations } from "../suites/late_registrations.ts";
import { detectDialect, dialectOfModule, globalsOwner, PROFILES } from "./detect.ts";
import { runSetUpFiles, setUpSharedModules } from "./set_up_files.ts";
import { type Loading, loadings, type Registration } from "./state.ts";

export interface LoadedModule extends Registration {
  exports: Record<string, unknown>;
  outline: Outline;
  /** Whether it was written for another runner, so that its exports are only helpers. */
  isForeign: boolean;
}

const dom = (): typeof import("../dom/mod.ts") => require("../dom/mod.ts");
const moduleMocks = (): typeof import("../../api/mocks/module_mocks.ts") => require("../../api/mocks/module_mocks.ts");

/** The file is the current one afterwards, whether it could be loaded or not. */
export async function loadTestModule(context: FileContext): Promise<LoadedModule> {
  const { settings } = context;
  const test = installedLoader().compileTest(context.path);
  const { outline } = test;
  const file = await enter(context, test);
  const loading: Loading = loadings.current = { context, file, outline, realPath: test.path, setups: [] };
  loadings.hasBegun = true;
  try {
    const registration = await startedBy.run(file, async () => {
      if (file.profile.isIsolated) await runSetUpFiles(settings, file.registry);
      if (outline.lateCalls.length > 0) loading.lateRegistrations = new LateRegistrations(context, outline.lateCalls);
      file.module = await installedLoader().importTest(test, file.registry);
      await loading.lateRegistrations?.wait();
      return await loadings.finish?.(loading);
    });
    const { children = [], setups = [], focused, dialect = file.profile.dialect } = registration ?? {};
    const isForeign = isForAnotherRunner(outline, dialect, children.length > 0);
    const exports = exportsOf(file.module!);
    return { exports, outline, children, focused, setups: [...loading.setups, ...setups], isForeign };
  } catch (thrown) {
    throw explainOtherHost(thrown);
  } finally {
    // A load that ran out of time may end while another is under way.
    if (loadings.current === loading) loadings.current = undefined;
  }
}

function isForAnotherRunner({ references }: Outline, dialect: DialectName, hasRegistered: boolean): boolean {
  if (dialect === "runner" || references.some(({ specifier }) => specifier === "runner")) return false;
  // A function that is merely named like a runner's does not hide the tests that a module exports.
  return hasRegistered || references.some(({ specifier }) => dialectOfModule(specifier) === dialect);
}

/** Gives the file its modules, its variables and its DOM. */
async function enter({ path, settings }: FileContext, test: CompiledTest): Promise<TestFile> {
  const { outline, code } = test;
  const environment = settings.environment || outline.environment
    ? await dom().environmentOf(settings, test)
    : undefined;
  const profile = profileOf(test, settings, environment?.isUsual === false);
  if (!profile.isIsolated) {
    useProfile(profile);
    await setUpSharedModules(settings);
  }

  const file = enterFile(path, profile);
  let owner: GlobalsOwner | undefined;
  setDefaults({ globalsOwner: () => owner ??= globalsOwner(test.path, outline) });
  if (profile.isIsolated) isolate(file);
  else if (code.mocksModules) file.ownRegistry();
  if (profile.isIsolated && profile.isProgram) file.registry.mainPath = test.path;
  if (environment) dom().enterEnvironment(file, environment);
  if (profile.dialect === "jest" && hasRootMocks(settings.root)) {
    file.ownRegistry().implicitMock = moduleMocks().packageMocks();
  }
  // `@std/testing/bdd` keeps the suites of "the" test file in its own variables.
  if (profile.dialect === "deno") file.registry.forget((key) => /testing[\\/]\w*(bdd|_test_suite)\.[jt]s$/.test(key));
  return file;
}

/** A file that asks for another DOM than the others have cannot share what has been loaded with theirs. */
function profileOf(test: CompiledTest, { sharesModules }: Settings, hasOwnEnvironment: boolean): FileProfile {
  const profile = PROFILES[detectDialect(test)];
  return { ...profile, isIsolated: hasOwnEnvironment || (profile.isIsolated && !sharesModules) };
}

/** Jest puts what lies in that folder in the place of packages, unasked. */
function hasRootMocks(root: string): boolean {
  return installedLoader().manifests.remember("has mocks", root, () => existsSync(join(root, "__mocks__")));
}
