/** Calls hooks so that what they throw names the plugin. */

import { PlainError } from "../base/errors.ts";
import { isThenable } from "../base/maybe_async.ts";
import { clearTimeout, setTimeout } from "../base/originals.ts";
import { ExpectedFailure, Skipped } from "../model/signals.ts";
import type { Hooks, Registered } from "./hooks.ts";

/** Carries what a hook threw to the place that reports it. */
export class HookError extends Error {
  override name = "HookError";
  readonly label: string;

  constructor(label: string, cause: unknown) {
    super(`${label} failed`, { cause });
    this.label = label;
  }
}

export function hookLabel(plugin: Registered, hook: keyof Hooks): string {
  return `the hook ${hook} of ${plugin.name}`;
}

type Hook<K extends keyof Hooks> = NonNullable<Hooks[K]>;

/** Calls a hook if the plugin has it. */
export function callHook<K extends keyof Hooks>(
  plugin: Registered,
  hook: K,
  ...args: Parameters<Hook<K>>
): ReturnType<Hook<K>> | undefined {
  const body = plugin.hooks[hook] as ((...args: unknown[]) => ReturnType<Hook<K>>) | undefined;
  if (!body || plugin.name === undefined) return body?.apply(plugin.hooks, args);
  const rethrow = (thrown: unknown): never => {
    const isOwn = thrown instanceof Skipped || thrown instanceof ExpectedFailure || thrown instanceof HookError;
    throw isOwn ? thrown : new HookError(hookLabel(plugin, hook), thrown);
  };
  try {
    const result = body.apply(plugin.hooks, args);
    return isThenable(result) ? Promise.resolve(result).catch(rethrow) as ReturnType<Hook<K>> : result;
  } catch (thrown) {
    return rethrow(thrown);
  }
}

/** Calls a hook on the coordinator, where no worker's guard bounds the wait. `seconds` of 0 is no limit. */
export function callInTime<K extends keyof Hooks>(
  seconds: number,
  plugin: Registered,
  hook: K,
  ...args: Parameters<Hook<K>>
): unknown {
  const result = callHook(plugin, hook, ...args);
  if (!isThenable(result) || seconds === 0) return result;
  const { promise: overdue, reject } = Promise.withResolvers();
  const fault = new PlainError(`It did not end within ${seconds}s; if it needs longer, raise --timeout`);
  const delay = Math.min(seconds * 1000, 2 ** 31 - 1);
  const timer = setTimeout(() => reject(new HookError(hookLabel(plugin, hook), fault)), delay);
  return Promise.race([result, overdue]).finally(() => clearTimeout(timer));
}
