/** Takes a file through the steps that apply to it, and caches the result. */

import { dirname } from "node:path";
import { toJson } from "../base/originals.ts";
import { moduleHost } from "../host/modules.ts";
import type { LoadFault, ModuleCode } from "../host/modules_types.ts";
import type { Cache } from "./cache.ts";
import type { Outline } from "./outline.ts";
import type { Manifests } from "./resolve/manifests.ts";
import { type CompilerOptions, compilerOptions } from "./resolve/tsconfig.ts";
import { readSource, syntaxOf } from "./source.ts";

/** Leads from the code after a step back to the code before it. */
export interface StepMap {
  /** As in a source map. */
  mappings: string;
  /** The step only moved text along its lines, and the map has a segment only where it cut. */
  keepsLines?: true;
}

export interface Draft extends ModuleCode {
  /** In the order of the steps. */
  maps: StepMap[];
  outline?: Outline;
}

/** A file on its way to the host. It is not read until a step looks at its text. */
export class SourceFile {
  #text?: string;

  /** `isTest` holds for test modules, conftest files and doctests. */
  constructor(readonly manifests: Manifests, readonly path: string, readonly isTest: boolean, text?: string) {
    this.#text = text;
  }

  get text(): string {
    return this.#text ??= readSource(this.path);
  }

  get options(): CompilerOptions {
    return compilerOptions(this.manifests, dirname(this.path));
  }
}

export interface Step<Plan = unknown> {
  /**
   * Everything beside the file's path and text that the result depends on, as JSON, or nothing to pass the file by.
   * It is called on every run, so it must be quick.
   */
  plan(file: SourceFile): Plan | undefined;
  /** Called only if the cache does not hold the result. */
  run(draft: Draft, plan: Plan, file: SourceFile): void;
}

/** A syntax error that a step found. */
export class SourceFault extends SyntaxError {
  readonly fault: LoadFault;

  constructor(message: string, file: string, line: number) {
    super(`${message} (${file}:${line})`);
    this.fault = { type: "syntax", message, file, line };
  }
}

export function untouched(file: SourceFile): Draft {
  return { code: file.text, syntax: syntaxOf(file.path), maps: [] };
}

/** Nothing if no step applies. */
export function transform(steps: readonly Step[], cache: Cache, file: SourceFile): Draft | undefined {
  const plans = steps.map((step) => step.plan(file));
  if (plans.every((plan) => plan === undefined)) return undefined;
  return cache.get(`${moduleHost.name} ${file.path}`, toJson(plans) + file.text, () => {
    const draft = untouched(file);
    steps.forEach((step, i) => plans[i] !== undefined && step.run(draft, plans[i], file));
    return draft;
  });
}
