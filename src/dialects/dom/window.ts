/** Makes windows with the project's own `jsdom` or `happy-dom`. */

// deno-lint-ignore-file no-explicit-any

import { join } from "node:path";
import { PlainError } from "../../base/errors.ts";
import { exportsOf, installedLoader } from "../../modules/loader.ts";
import { keepingChanges } from "../../worker/isolation/mod.ts";

/** The runner has no types of the DOM. */
export type Page = Record<string, any>;

export type OpenWindow = (options: Page) => { page: Page; dom: Page; close(): void };

export const ENVIRONMENTS = ["jsdom", "happy-dom"];
const CONSOLE = ["log", "info", "warn", "error", "debug"] as const;

/** The packages that bring a DOM with them, which a package manager may have put where only they find it. */
const BRINGERS = ["jest-environment-jsdom", "@happy-dom/jest-environment", "vitest/package.json"];

export async function loadDomLibrary(name: string, folder: string): Promise<OpenWindow> {
  const loader = installedLoader();
  const find = (specifier: string, importer: string) =>
    loader.shared.locate({ specifier, importer, kind: "import" }).path;
  const path = loader.manifests.remember(name, folder, () => {
    const own = join(folder, "_");
    // Jest's environment uses the release that it depends on, whichever the project has itself.
    const bringers = BRINGERS.map((bringer) => find(bringer, own));
    return [bringers[0], own, ...bringers].map((importer) => importer && find(name, importer)).find(Boolean);
  });
  if (!path) {
    throw new PlainError(
      `Cannot set up the environment "${name}": the package ${name} is not installed in this project`,
    );
  }
  const library: Page = exportsOf(await keepingChanges(() => loader.import(path, folder)));
  return (options) => name === "happy-dom" ? openHappyDom(library, options) : openJsdom(library, options);
}

function openHappyDom({ GlobalWindow, Window }: Page, options: Page): ReturnType<OpenWindow> {
  const settings = { disableErrorCapturing: true, ...options.settings };
  const page = new (GlobalWindow ?? Window)({ console, ...options, settings });
  return { page, dom: page.happyDOM, close: () => void page.happyDOM.close?.().catch(() => {}) };
}

function openJsdom({ JSDOM, VirtualConsole, ResourceLoader, CookieJar }: Page, options: Page): ReturnType<OpenWindow> {
  const { html = "<!DOCTYPE html>", customExportConditions: _, userAgent, cookieJar, ...rest } = options;
  if (userAgent) rest.resources ??= ResourceLoader ? new ResourceLoader({ userAgent }) : { userAgent };
  if (cookieJar) rest.cookieJar = new CookieJar();
  const virtualConsole = new VirtualConsole().on("jsdomError", (error: Error) => console.error(error));
  for (const method of CONSOLE) virtualConsole.on(method, (...args: unknown[]) => console[method](...args));
  const dom = new JSDOM(html, { pretendToBeVisual: true, runScripts: "dangerously", virtualConsole, ...rest });
  const page = dom.window;
  const observers = trackObservers(page);
  const { close } = page;
  return {
    page,
    dom,
    close() {
      // Closing empties the document, of which an observer would be told during the next file.
      for (const observer of observers) observer.disconnect();
      close.call(page);
    },
  };
}

function trackObservers({ MutationObserver }: Page): Set<Page> {
  const observers = new Set<Page>();
  // The jsdom of an old Jest has none.
  if (!MutationObserver) return observers;
  const { prototype } = MutationObserver;
  const { observe } = prototype;
  prototype.observe = function (...args: unknown[]) {
    observers.add(this);
    return observe.apply(this, args);
  };
  return observers;
}
