/** The errors of loading a module. Code may catch them as it would the host's, and a report shows them in more detail. */

import { lineAt } from "./source.ts";

export type LoadFault =
  | { type: "syntax"; file: string; message: string; source: string; offset?: number }
  | { type: "unresolved"; file: string; specifier: string; reason?: string }
  | { type: "export"; file: string; specifier: string; name: string };

const faults = new WeakMap<object, LoadFault>();

export function faultOf(error: unknown): LoadFault | undefined {
  return faults.get(error as object);
}

function withFault(error: Error, fault: LoadFault): Error {
  faults.set(error, fault);
  return error;
}

export function syntaxErrorIn(
  file: string,
  source: string,
  { message, offset }: { message: string; offset?: number },
): Error {
  const place = offset === undefined ? file : `${file}:${lineAt(source, offset)}`;
  return withFault(new SyntaxError(`${message} (${place})`), { type: "syntax", file, message, source, offset });
}

export function unresolvedError(specifier: string, file: string, kind: "import" | "require", reason?: string): Error {
  const code = kind === "import" ? "ERR_MODULE_NOT_FOUND" : "MODULE_NOT_FOUND";
  const error = Object.assign(new Error(`Cannot find module '${specifier}' from '${file}'`), { code });
  return withFault(error, { type: "unresolved", file, specifier, reason });
}

export function missingExportError(specifier: string, file: string, name: string): Error {
  const error = new SyntaxError(`The requested module '${specifier}' does not provide an export named '${name}'`);
  return withFault(error, { type: "export", file, specifier, name });
}
