/** Adds to an error its likely cause: the API of another host, or a setting. */

import { hostId } from "../host/id.ts";
import { PROGRAMS } from "../host/programs.ts";
import { currentFile } from "../worker/isolation/test_file.ts";

const OF_THE_DOM =
  /^(window|document|self|location|history|(local|session)Storage|Node|Element|(HTML|SVG)\w*Element|DOMParser)$/;
const OF_THE_RUNNER = /^(describe|it|test|suite|expect|vi|jest|(before|after)(Each|All))$/;
const hinted = new WeakSet<Error>();

/** Gives the error back, with a fuller message if another runtime or a setting would mend it. */
export function withHint(thrown: unknown): unknown {
  if (!(thrown instanceof ReferenceError || thrown instanceof TypeError) || hinted.has(thrown)) return thrown;
  const hint = hintFor(thrown.message);
  if (hint) hinted.add(Object.assign(thrown, { message: hint }));
  return thrown;
}

function hintFor(message: string): string | undefined {
  const { project } = currentFile().profile;
  const runner = project?.runner;
  const [, unusable = ""] =
    /^(?:undefined is not an object \(evaluating ')?(\w+)(?: is not a function|\.)/.exec(message) ?? [];
  if (project?.hasGlobals === false && OF_THE_RUNNER.test(unusable)) {
    return globalsAdvice(unusable, runner === "vitest");
  }

  const [, name] = /^(?:Can't find variable: )?([\w$]+)(?: is not defined)?$/.exec(message) ?? [];
  if (!name || name === message) return undefined;
  if (name === "Deno" || name === "Bun") {
    const need = `this code needs an API of ${name}, and the host is ${PROGRAMS[hostId].title}`;
    return `${name} is not defined: ${need}; run it with --runtime=${name.toLowerCase()}`;
  }
  const option = (vitest: string, jest: string) => runner === "vitest" ? vitest : runner === "jest" ? jest : undefined;
  if (OF_THE_DOM.test(name) && !("document" in globalThis)) {
    if (project?.needsBrowser) {
      return `${name} is not defined; Vitest's browser mode is not supported, and --project='!${project.name}' leaves it out`;
    }
    const key = option("test.environment", "testEnvironment");
    const way = key ? `set "${key}" to "jsdom" in the configuration` : "run with --environment=jsdom";
    return `${name} is not defined; for a DOM, ${way}`;
  }
  const key = /^__[A-Z_]+__$/.test(name) && option("define", "globals");
  return key
    ? `${name} is not defined; if a build puts it there, give it under "${key}" in the configuration`
    : undefined;
}

function globalsAdvice(name: string, isVitest: boolean): string {
  const [module, option] = isVitest ? ["vitest", "test.globals"] : ["@jest/globals", "injectGlobals"];
  return `${name} is not defined; import it from "${module}", or set "${option}" to true in the configuration`;
}
