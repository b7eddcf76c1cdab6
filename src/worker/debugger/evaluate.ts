/** Evaluates what is typed at the prompt, in the scope of the failure. */

import type { Values } from "../../model/nodes.ts";

type Evaluate = (code: string) => unknown;

const NAME = /^[A-Za-z_$][\w$]*$/;
const DECLARATION = /^\s*(?:const|let|var)\s+([A-Za-z_$][\w$]*)\s*=([^]*?);?\s*$/;

export class Scope {
  /** `error`, the fixtures, and what is declared at the prompt. */
  readonly names: Map<string, unknown>;
  #evaluate: Evaluate;

  /** `evaluate` runs code where the failure happened. Without it, code runs in the global scope. */
  constructor(evaluate: Evaluate | undefined, extras: Values) {
    this.#evaluate = evaluate ?? ((code) => (0, eval)(code));
    // The test's own variables come first. A global, such as `name` or `location`, does not.
    const isLocal = (name: string) => evaluate !== undefined && !(name in globalThis) && this.has(name);
    this.names = new Map(Object.entries(extras).filter(([name]) => this.#isName(name) && !isLocal(name)));
  }

  /** Whether code in the scope can read a variable. */
  has(name: string): boolean {
    return NAME.test(name) && this.#accepts(name);
  }

  /** The value is boxed, so that a promise is only awaited where the code says `await`. */
  async run(code: string): Promise<[unknown]> {
    const [, declared, initial] = DECLARATION.exec(code) ?? [];
    const [value] = await this.#compile(initial ?? code)(...this.names.values());
    if (!declared) return [value];
    this.names.set(declared, value);
    return [undefined];
  }

  #compile(code: string): (...values: unknown[]) => Promise<[unknown]> {
    const head = `async (${[...this.names.keys()].join(", ")}) =>`;
    try {
      return this.#evaluate(`${head} [(${code.replace(/;\s*$/, "")}\n)]`) as never;
    } catch {
      // Not an expression. If it is no statement either, this throws the error that the user should see.
      return this.#evaluate(`${head} { ${code}\n; return []; }`) as never;
    }
  }

  #isName(name: string): boolean {
    return NAME.test(name) && this.#accepts(`"use strict"; async (${name}) => {}`);
  }

  #accepts(code: string): boolean {
    try {
      this.#evaluate(code);
      return true;
    } catch {
      return false;
    }
  }
}
