/** The DOM environment: one window that a worker's files take turns in, or one for a file that asks by a comment. */

import { dirname } from "node:path";
import { messageOf, PlainError } from "../../base/errors.ts";
import { parseJson } from "../../base/originals.ts";
import { lineAt } from "../../load/source.ts";
import type { Settings } from "../../model/settings.ts";
import { read, write } from "../file_world_patches.ts";
import { currentWorld, type Part } from "../file_world_state.ts";
import { globalsOf, join } from "./globals.ts";
import { HeldTimers } from "./timers.ts";
import { createWindow, ENVIRONMENTS, type Page } from "./window.ts";

interface Shared {
  page: Page;
  /** The globals as they were without it. */
  hidden: Map<string, PropertyDescriptor | undefined>;
}

let shared: Shared | undefined;

const COMMENT = /^[ \t]*(?:\/\/|\/?\*+)[^\n]*?@(vitest|jest)-environment[ \t]+([^\s*]+)/m;
const OPTIONS = /@(?:vitest|jest)-environment-options[ \t]+(\{.*\})/;

function checked(given: string, place?: { file: string; line: number }): string {
  const name = given.replace(
    /^jest-environment-|^@happy-dom\/jest-environment$/,
    (old) => old[0] === "@" ? "happy-dom" : "",
  );
  if (name === "node" || ENVIRONMENTS.includes(name)) return name;
  throw new PlainError(`The environment "${given}" is not supported; there are "node", "jsdom" and "happy-dom"`, place);
}

/** Sets up the environment of the settings, once. Packages that hold on to a window can then be shared too. */
export async function share({ environment = "node", root }: Settings): Promise<void> {
  if (shared || checked(environment) === "node") return;
  const page = await createWindow(checked(environment), root, { url: "http://localhost:3000/" });
  join(page);
  shared = { page, hidden: new Map() };
  for (const [name, descriptor] of globalsOf(page)) {
    shared.hidden.set(name, read(globalThis, name));
    write(globalThis, name, descriptor);
  }
}

/** Gives the present file its environment, and tells whose window it has, if any. */
export async function enter(settings: Settings, path: string, text: string): Promise<"shared" | "own" | undefined> {
  await share(settings);
  const comment = COMMENT.exec(text);
  const place = { file: path, line: lineAt(text, comment?.index ?? 0) };
  const usual = checked(settings.environment ?? "node");
  const name = comment ? checked(comment[2], place) : usual;
  const options = OPTIONS.exec(text)?.[1];
  if (name === usual && (name === "node" || !options)) {
    if (!shared) return undefined;
    for (const key of shared.hidden.keys()) currentWorld().patches.watch(globalThis, key);
    for (const owner of [shared.page.document, shared.page.navigator]) currentWorld().patches.watchAll(owner);
    currentWorld().part(Turn);
    currentWorld().part(HeldTimers).sparesImmediate = true;
    return "shared";
  }
  const put = (globals: Iterable<[string, PropertyDescriptor | undefined]>) => {
    for (const [key, descriptor] of globals) {
      currentWorld().patches.watch(globalThis, key);
      write(globalThis, key, descriptor);
    }
  };
  put(shared?.hidden ?? []);
  if (name === "node") return "own";
  const url = comment?.[1] === "jest" ? "http://localhost/" : "http://localhost:3000/";
  const page = await createWindow(name, dirname(path), { url, ...optionsOf(options, place) });
  join(page);
  put(globalsOf(page));
  currentWorld().part(HeldTimers);
  return "own";
}

function optionsOf(json = "{}", place: { file: string; line: number }): Page {
  try {
    const options = parseJson(json);
    return options.jsdom ?? options.happyDOM ?? options;
  } catch (error) {
    throw new PlainError(`Cannot read the options of the environment: ${messageOf(error)}`, place);
  }
}

/** What a page holds that a test is likely to change. Gives the function that makes it so again. */
function remember({ document, history, location, localStorage, sessionStorage }: Page): () => void {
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

/** One file's turn in the shared window. */
class Turn implements Part {
  #theirs = remember(shared!.page);
  #own: (() => void) | undefined;

  putAway(): void {
    this.#own = remember(shared!.page);
    this.#theirs();
  }

  bringBack(): void {
    this.#theirs = remember(shared!.page);
    this.#own?.();
  }
}
