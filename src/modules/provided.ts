/** Modules that the runner provides, such as "runner" and "vitest". They win over anything that is installed. */

const providers = new Map<string, () => object>();

/**
 * Makes `import` and `require` of a specifier give what `load` returns. It is called once, on first use. To make
 * `require` give something other than the whole object, put that under the key `"module.exports"`.
 */
export function provideModule(specifier: string, load: () => object): void {
  let exports: object | undefined;
  providers.set(specifier, () => exports ??= load());
}

export function isProvided(specifier: string): boolean {
  return providers.has(specifier);
}

export function providedExports(specifier: string): object {
  return providers.get(specifier)!();
}
