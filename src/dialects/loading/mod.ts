/** Loads a test module as the runner that it was written for would, and takes what it registers by calls. */

import { existsSync } from "node:fs";
import { basename } from "node:path";
import { mockFoldersOf, setDefaults, snapshotPathOf } from "../../api/file_settings.ts";
import { unlessThrows } from "../../base/errors.ts";
import type { NodeSpec, SetupSpec } from "../../model/nodes.ts";
import type { Project } from "../../model/project.ts";
import type { Settings } from "../../model/settings.ts";
import type { Outline } from "../../modules/analysis/outline.ts";
import { type CompiledTest, exportsOf, installedLoader } from "../../modules/loader.ts";
import type { FileContext } from "../../plugins/hooks.ts";
import { isolate } from "../../worker/isolation/mod.ts";
import type { DialectName, FileProfile, GlobalsOwner, TestFile } from "../../worker/isolation/test_file.ts";
import { enterFile, startedBy, useProfile } from "../../worker/isolation/test_file.ts";
import type { Environment } from "../dom/mod.ts";
import { withHint } from "../hints.ts";
import { LateRegistrations } from "../suites/late_registrations.ts";
import { detectDialect, dialectOfModule, globalsOwner, PROFILES, showsOwnTests, usesRunner } from "./detect.ts";
import { runSetUpFiles, setUpSharedModules } from "./set_up_files.ts";
import { type Loading, loadings, type Registration } from "./state.ts";

export interface LoadedModule extends Registration {
  exports: Record<string, unknown>;
  outline: Outline;
  /** Whether it was written for another runner, so that its exports are only helpers. */
  isForeign: boolean;
}

const dom = (): typeof import("../dom/mod.ts") => require("../dom/mod.ts");
const projects = (): typeof import("./project.ts") => require("./project.ts");
const moduleMocks = (): typeof import("../../api/mocks/module_mocks.ts") => require("../../api/mocks/module_mocks.ts");

/** The file is the current one afterwards, whether it could be loaded or not. */
export async function loadTestModule(context: FileContext): Promise<LoadedModule> {
  const { settings } = context;
  const { test, dialect: detected, project } = compile(context);
  const { outline } = test;
  const { file, setups } = await enter(context, test, detected, project);
  const loading: Loading = loadings.current = { context, file, outline, realPath: test.path, setups };
  loadings.hasBegun = true;
  try {
    const registration = await startedBy.run(file, async () => {
      if (file.profile.isIsolated) await runSetUpFiles(settings, file.registry, project);
      if (project) setups.push(...await projects().finishSetUp(file, project));
      if (outline.lateCalls.length > 0) loading.lateRegistrations = new LateRegistrations(context, outline.lateCalls);
      file.module = await installedLoader().importTest(test, file.registry);
      await loading.lateRegistrations?.wait();
      return await loadings.finish?.(loading);
    });
    const { children = [], setups: hooks = [], focused, dialect = file.profile.dialect } = registration ?? {};
    const isForeign = isForAnotherRunner(outline, dialect, children.length > 0);
    const exports = exportsOf(file.module!);
    if (isForeign && focused === undefined) setups.unshift(...obsoleteSnapshotCheck(context, file, children));
    return { exports, outline, children, focused, setups: [...setups, ...hooks], isForeign };
  } catch (thrown) {
    throw withHint(thrown);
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

/** For a file that the patterns of other runners leave out. One that cannot be parsed is told by its name. */
export function isWrittenForRunner({ path, request: { file }, warn }: FileContext): boolean {
  const test = unlessThrows(() => installedLoader().compileTest(path));
  if (test) return showsOwnTests(test);
  if (basename(path).startsWith("test_")) return true;
  warn({ file, message: "this file is left out: no project includes it, and it cannot be parsed to tell whose it is" });
  return false;
}

/** The configuration of other runners has no say in a file that is written for this one alone. */
function compile({ path, settings, request }: FileContext) {
  const loader = installedLoader();
  const project = request.project === undefined ? undefined : settings.projects[request.project];
  const test = loader.compileTest(path, project);
  const detected = detectDialect(test, project?.runner);
  const isMixed = detected === "runner" && project !== undefined && usesRunner(test, project.runner);
  const dialect = isMixed ? project.runner : detected;
  return project && dialect === "runner" ? { test: loader.compileTest(path), dialect } : { test, dialect, project };
}

/** Gives the file its modules, its variables and its DOM. */
async function enter(context: FileContext, test: CompiledTest, dialect: DialectName, project?: Project) {
  const { path, settings } = context;
  const { outline, code } = test;
  const setups: SetupSpec[] = [];
  const environment = settings.environment || outline.environment || project?.environment || project?.environmentByFile
    ? await dom().environmentOf(settings, test, project)
    : undefined;
  const usual = project ? projects().profileIn(project, PROFILES[dialect], test, environment) : PROFILES[dialect];
  const profile = { ...usual, isIsolated: mustBeIsolated(usual, settings, environment) };
  if (project?.cwd && project.cwd !== process.cwd()) process.chdir(project.cwd);
  if (!profile.isIsolated) {
    useProfile(profile);
    await setUpSharedModules(settings, project);
  }

  const file = enterFile(path, profile);
  setDefaults({ globalsOwner: ownerOnFirstUse(test.path, outline, project) });
  if (profile.isIsolated) isolate(file);
  else if (code.mocksModules) file.ownRegistry();
  if (profile.isIsolated && profile.isProgram) file.registry.mainPath = test.path;
  const teardown = environment && await startedBy.run(file, () => dom().enterEnvironment(file, environment));
  if (teardown) {
    setups.push({
      name: "the environment",
      per: "group",
      needs: [],
      run: (_, setup) => setup.addFinalizer(teardown),
    });
  }
  if (environment?.custom?.warning) context.warn({ message: environment.custom.warning });
  if (project) projects().enterProject(file, project);
  if (dialect === "jest" && (project?.automock || hasRootMocks(project?.roots ?? [project?.root ?? settings.root]))) {
    file.ownRegistry().implicitMock = moduleMocks().implicitMocks(project);
  }
  // `@std/testing/bdd` keeps the suites of "the" test file in its own variables.
  if (dialect === "deno") file.registry.forget((key) => /testing[\\/]\w*(bdd|_test_suite)\.[jt]s$/.test(key));
  return { file, setups };
}

/** It stands apart so that its result, which outlives a dropped file, does not hold on to the file's code. */
function ownerOnFirstUse(path: string, outline: Outline, project: Project | undefined): () => GlobalsOwner {
  let owner: GlobalsOwner | undefined;
  return () => owner ??= globalsOwner(path, outline, project?.runner);
}

/** Modules that were loaded with one DOM, or with the aliases and plugins of one project, cannot serve another. */
function mustBeIsolated({ isIsolated, project }: FileProfile, settings: Settings, environment?: Environment): boolean {
  const hasOwnModules = settings.projects.length > 1 && (project?.runner === "vitest" || project?.runner === "jest");
  return hasOwnModules || environment?.isUsual === false || (isIsolated && !settings.sharesModules);
}

/** Jest puts what lies in that folder in the place of packages, unasked. */
function hasRootMocks(roots: string[]): boolean {
  const { manifests } = installedLoader();
  return roots.some((root) => manifests.remember("has mocks", root, () => mockFoldersOf(root).some(existsSync)));
}

function obsoleteSnapshotCheck({ request }: FileContext, file: TestFile, children: NodeSpec[]): SetupSpec[] {
  // Each project may take other snapshots of one file.
  if (request.isInSeveral || !existsSync(snapshotPathOf(file.path))) return [];
  const { obsoleteCheck }: typeof import("../../api/snapshots/obsolete.ts") = require(
    "../../api/snapshots/obsolete.ts",
  );
  return obsoleteCheck(file, children);
}
