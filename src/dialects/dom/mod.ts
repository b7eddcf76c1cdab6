/** The DOM environment: a new window for each isolated file, and one window for all the files that share modules. */

import { dirname } from "node:path";
import { messageOf, type Place, PlainError } from "../../base/errors.ts";
import { parseJson } from "../../base/originals.ts";
import type { Settings } from "../../model/settings.ts";
import type { CompiledTest } from "../../modules/loader.ts";
import { type Descriptor, read, write } from "../../worker/isolation/properties.ts";
import type { TestFile } from "../../worker/isolation/test_file.ts";
import { connect, globalsOf } from "./globals.ts";
import { ENVIRONMENTS, loadDomLibrary, type OpenWindow, type Page } from "./window.ts";

export interface Environment {
  /** Absent for `node`. */
  open?: OpenWindow;
  options: Page;
  /** Whether it is the one that the settings give to every file. */
  isUsual: boolean;
}

const USUAL_URL = "http://localhost:3000/";

/** With the globals as they were without it. */
let shared: { page: Page; hidden: Map<string, Descriptor> } | undefined;

/** What the settings or the file's own comment ask for. Its package is loaded, once on a worker. */
export async function environmentOf(settings: Settings, { path, outline }: CompiledTest): Promise<Environment> {
  const comment = outline.environment;
  const place = { file: path, line: comment?.line };
  const usual = checkedName(settings.environment ?? "node");
  const name = comment?.name ? checkedName(comment.name, place) : usual;
  const isUsual = name === usual && (name === "node" || !comment?.options);
  const url = !isUsual && comment?.isForJest ? "http://localhost/" : USUAL_URL;
  const open = name === "node" ? undefined : await loadDomLibrary(name, isUsual ? settings.root : dirname(path));
  return { open, isUsual, options: { url, ...optionsOf(comment?.options, place) } };
}

export async function openSharedWindow({ environment = "node", root }: Settings): Promise<void> {
  const name = checkedName(environment);
  if (name === "node") return;
  const { page } = (await loadDomLibrary(name, root))({ url: USUAL_URL });
  const globals = globalsOf(page);
  shared = { page, hidden: new Map([...globals.keys()].map((key) => [key, read(globalThis, key)])) };
  connect(page);
  putGlobals(globals);
}

export function enterEnvironment(file: TestFile, { open, options }: Environment): void {
  if (!file.profile.isIsolated) return shared && file.onLeave(rememberContent(shared.page));
  // Isolation puts the globals back.
  putGlobals(shared?.hidden ?? []);
  if (!open) return;
  const { page, close } = open(options);
  connect(page);
  putGlobals(globalsOf(page));
  file.onLeave(close);
  if (file.profile.variables?.SSR === process.env.SSR) process.env.SSR &&= "";
}

function putGlobals(globals: Iterable<[string, Descriptor]>): void {
  for (const [name, descriptor] of globals) write(globalThis, name, descriptor);
}

function checkedName(given: string, place?: Place): string {
  const name = given === "@happy-dom/jest-environment" ? "happy-dom" : given.replace(/^jest-environment-/, "");
  if (name === "node" || ENVIRONMENTS.includes(name)) return name;
  throw new PlainError(`The environment "${given}" is not supported; there are "node", "jsdom" and "happy-dom"`, place);
}

function optionsOf(json = "{}", place: Place): Page {
  try {
    const options = parseJson(json);
    return options.jsdom ?? options.happyDOM ?? options;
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
