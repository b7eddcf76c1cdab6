/** Makes a window with the project's own `jsdom` or `happy-dom`. */

// deno-lint-ignore-file no-explicit-any

import { PlainError } from "../../base/errors.ts";
import { importModule, installedLoader } from "../../load/mod.ts";

/** The runner has no types of the DOM. */
export type Page = Record<string, any>;

export const ENVIRONMENTS = ["jsdom", "happy-dom"];

const CONSOLE = ["log", "info", "warn", "error", "debug"] as const;

export async function createWindow(name: string, folder: string, options: Page): Promise<Page> {
  if (installedLoader().resolve(name, `${folder}/_`, "import").type !== "file") {
    throw new PlainError(
      `Cannot set up the environment "${name}": the package ${name} is not installed in this project`,
    );
  }
  const library: Page = await importModule(name, folder);
  if (name === "happy-dom") {
    const settings = { disableErrorCapturing: true, ...options.settings };
    return new (library.GlobalWindow ?? library.Window)({ console, ...options, settings });
  }
  const { html = "<!DOCTYPE html>", customExportConditions: _, ...rest } = options;
  const { JSDOM, VirtualConsole } = library.JSDOM ? library : library.default;
  const virtualConsole = new VirtualConsole().on("jsdomError", (error: Error) => console.error(error));
  for (const method of CONSOLE) virtualConsole.on(method, (...args: unknown[]) => console[method](...args));
  return new JSDOM(html, { pretendToBeVisual: true, runScripts: "dangerously", virtualConsole, ...rest }).window;
}
