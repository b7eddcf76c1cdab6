/** The variables of `[env]` sections. */

import { type Section, settingsOf } from "../parse.ts";
import { type DataFile, faultAt } from "../source.ts";

export interface Variable {
  name: string;
  /** Not yet expanded. */
  value: string;
}

const ASSIGNMENT = /^([A-Za-z_]\w*)=([^\0]*)$/;
const REFERENCE = /\\\$|\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)\}/g;

export function variablesOf(file: DataFile, section: Section): Variable[] {
  return settingsOf(section).map(({ text, line }) => {
    const [, name, value] = ASSIGNMENT.exec(text) ?? [];
    if (name === undefined) {
      throw faultAt(file, line, `does not set a variable; under [env], write NAME=value with no space around the "="`);
    }
    if (/\$[{(]/.test(value.replace(REFERENCE, ""))) {
      throw faultAt(file, line, "has shell syntax, but [env] expands only $NAME and ${NAME}; write \\$ for a plain $");
    }
    return { name, value };
  });
}

/** Each value sees the variables before it. One that is not set is empty, as in a shell. */
export function withVariables(base: NodeJS.ProcessEnv, variables: readonly Variable[]): NodeJS.ProcessEnv {
  if (variables.length === 0) return base;
  const env = { ...base };
  const valueOf = (name: string) => Object.hasOwn(env, name) ? env[name] ?? "" : "";
  for (const { name, value } of variables) {
    env[name] = value.replace(REFERENCE, (_, bare, braced) => bare ?? braced ? valueOf(bare ?? braced) : "$");
  }
  return env;
}
