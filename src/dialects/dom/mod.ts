/** The DOM environment: a new window for each isolated file, and one window for all the files that share modules. */

import { dirname } from "node:path";
import { messageOf, type Place, PlainError } from "../../base/errors.ts";
import { parseJson } from "../../base/originals.ts";
import { relativeId } from "../../base/paths.ts";
import type { Project } from "../../model/project.ts";
import type { Settings } from "../../model/settings.ts";
import { picomatch } from "../../modules/libraries.ts";
import type { CompiledTest } from "../../modules/loader.ts";
import { type Descriptor, read } from "../../worker/isolation/properties.ts";
import type { TestFile } from "../../worker/isolation/test_file.ts";
import type { CustomEnvironment } from "./custom.ts";
import { connect, globalsOf, putGlobals, showWindow } from "./globals.ts";
import { ENVIRONMENTS, loadDomLibrary, type OpenWindow, type Page } from "./window.ts";

export interface Environment {
  /** Absent for `node` and for a custom environment. */
  open?: OpenWindow;
  custom?: CustomEnvironment;
  options: Page;
  /** Whether it is the one that the settings give to every file. */
  isUsual: boolean;
  /** The export conditions that Jest has in it. */
  conditions?: string[];
}

const VITEST_URL = "http://localhost:3000/";
const JEST_URL = "http://localhost/";

/** With the globals as they were without it. */
let shared: { page: Page; hidden: Map<string, Descriptor> } | undefined;

/** What the settings or the file's own comment ask for. Its package is loaded, once on a worker. */
export async function environmentOf(settings: Settings, test: CompiledTest, project?: Project): Promise<Environment> {
  const { path, outline: { environment: comment } } = test;
  const place = { file: path, line: comment?.line };
  const usual = plainName(settings.environment ?? project?.environment ?? "node");
  const byFile = project?.environmentByFile?.find(([glob]) =>
    picomatch().isMatch(relativeId(project.root, path), glob, { dot: true })
  );
  const name = plainName(comment?.name ?? byFile?.[1] ?? usual);
  const isUsual = name === usual && (name === "node" || !comment?.options);
  const isForJest = project ? project.runner === "jest" : !isUsual && comment?.isForJest === true;
  const stated = {
    ...optionsFor(name, project?.environmentOptions),
    ...optionsFor(name, parsed(comment?.options, place)),
  };
  const options = { url: isForJest ? JEST_URL : VITEST_URL, ...stated };
  const folder = isUsual ? project?.root ?? settings.root : dirname(path);
  if (name !== "node" && !ENVIRONMENTS.includes(name)) {
    const { loadCustomEnvironment } = await import("./custom.ts");
    const custom = await loadCustomEnvironment({ name, folder, options, place, project });
    return { custom, options, isUsual: false, conditions: custom.conditions };
  }
  const open = name === "node" ? undefined : await loadDomLibrary(name, folder);
  return { open, isUsual, options, conditions: stated.customExportConditions ?? (open && ["browser"]) };
}

export async function openSharedWindow(settings: Settings, project?: Project): Promise<void> {
  const name = plainName(settings.environment ?? project?.environment ?? "node");
  if (shared || !ENVIRONMENTS.includes(name)) return;
  const open = await loadDomLibrary(name, project?.root ?? settings.root);
  const url = project?.runner === "jest" ? JEST_URL : VITEST_URL;
  const { page } = open({ url, ...optionsFor(name, project?.environmentOptions) });
  const globals = globalsOf(page);
  shared = { page, hidden: new Map([...globals.keys()].map((key) => [key, read(globalThis, key)])) };
  connect(page);
  putGlobals(globals);
}

/** Gives the teardown of a custom environment. */
export function enterEnvironment(
  file: TestFile,
  { open, custom, options }: Environment,
): void | Promise<() => unknown> {
  if (!file.profile.isIsolated) return shared && file.onLeave(rememberContent(shared.page));
  // Isolation puts the globals back.
  putGlobals(shared?.hidden ?? []);
  if (open) showWindow(file, open(options));
  return custom?.enter(file);
}

function plainName(given: string): string {
  const name = given.replace(/.*[\\/]node_modules[\\/](jest-environment-(?:jsdom|node))[\\/].*/, "$1");
  return name === "@happy-dom/jest-environment" ? "happy-dom" : name.replace(/^jest-environment-(?=(jsdom|node)$)/, "");
}

/** Vitest keeps the options of each DOM under its name. */
function optionsFor(name: string, options: Page = {}): Page {
  if (!ENVIRONMENTS.includes(name)) return options;
  const { jsdom, happyDOM, ...rest } = options;
  return { ...rest, ...name === "jsdom" ? jsdom : happyDOM };
}

function parsed(json = "{}", place: Place): Page {
  try {
    return parseJson(json);
  } catch (error) {
    throw new PlainError(`Cannot read the options of the environment: ${messageOf(error)}`, place);
  }
}

/** What a page holds that a test is likely to change. Gives the function that makes it so again. */
function rememberContent({ document, history, location, localStorage, sessionStorage }: Page): () => void {
  const { href } = location;
  const elements = [document.documentElement, document.head, document.body].filter(Boolean).map((element) => ({
    element,
    children: [...element.childNodes],
    attributes: [...element.attributes].map(({ name, value }) => [name, value]),
  }));
  const stores = [localStorage, sessionStorage].map((store) => ({ store, entries: Object.entries(store) }));
  return () => {
    for (const { element, children, attributes } of elements) {
      const isSame = element.childNodes.length === children.length &&
        children.every((each, i) => element.childNodes[i] === each);
      if (!isSame) element.replaceChildren(...children);
      for (const name of element.getAttributeNames()) element.removeAttribute(name);
      for (const [name, value] of attributes) element.setAttribute(name, value);
    }
    for (const { store, entries } of stores) {
      store.clear();
      for (const [key, value] of entries) store.setItem(key, value);
    }
    if (location.href !== href) history.replaceState(null, "", href);
  };
}
