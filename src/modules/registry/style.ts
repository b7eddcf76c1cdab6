/** How modules behave, in the points on which test runners differ. */

import type { ProjectModules } from "../project_modules.ts";

export interface ModuleStyle {
  /**
   * - `native`: as the standard says. An import of a name that is not exported is an error.
   * - `commonjs`: as if compiled to `require` and `exports`. A name follows its module's object, built-in ones too.
   * - `vite`: a missing name is undefined. It has `import.meta.env` and `import.meta.glob`, and mocks spare packages.
   */
  bindings: "native" | "commonjs" | "vite";
  /**
   * Who gets the whole `module.exports` as the default import even if it has `__esModule`: every module, those that
   * Node.js takes for ES modules, those among them that lie in packages, or none.
   */
  ignoresEsModuleFlag: "always" | "in ES modules" | "in ES packages" | "never";
  /** Whether the condition `bun` or `deno` holds in the `exports` of packages. */
  hasHostCondition: boolean;
  /** The export conditions that hold in place of `node`, as `browser` does in Jest's DOM. */
  conditions?: string[];
  project?: ProjectModules;
  /** The module that has `import.meta.vitest`. */
  inSourcePath?: string;
}

export const OWN_STYLE: ModuleStyle = {
  bindings: "native",
  ignoresEsModuleFlag: "in ES packages",
  hasHostCondition: true,
};
