/** Virtual modules, such as "runner", which win over anything that is installed. */

import { PlainError } from "../base/errors.ts";

/** Each gives the exports, or a promise while they are on their way, or throws why they never came. */
const providers = new Map<string, () => object | Promise<object>>();

/**
 * Makes `import` and `require` of a specifier give what `load` returns. It is called once, on first use. To make
 * `require` give something other than the whole object, put that under the key `"module.exports"`.
 */
export function provideModule(specifier: string, load: () => object | Promise<object>): void {
  providers.set(specifier, () => {
    const exports = load();
    providers.set(specifier, () => exports);
    if (exports instanceof Promise) {
      exports.then((ready) => providers.set(specifier, () => ready), (error) =>
        providers.set(specifier, () => {
          throw error;
        }));
    }
    return exports;
  });
}

export function isProvided(specifier: string): boolean {
  return providers.has(specifier);
}

/** The exports of a provided module, or a promise while they are not ready. */
export function providedExports(specifier: string): object | Promise<object> {
  return providers.get(specifier)!();
}

export function providedExportsNow(specifier: string): object {
  const exports = providedExports(specifier);
  if (!(exports instanceof Promise)) return exports;
  throw new PlainError(`Cannot require "${specifier}" here, as it is not loaded yet: import it in the test module too`);
}
