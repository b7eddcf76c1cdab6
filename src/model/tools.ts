/**
 * The calls that the tool thread answers. It runs the project's own tools: configuration scripts, Vite plugins, and
 * Jest's transformers and resolvers. There they are safe from what tests do to globals, and a caller can block on them.
 */

import type { EnvironmentChanges } from "../base/environment.ts";
import type { Place } from "../base/errors.ts";
import type { Project, ViteSource } from "./project.ts";

/** Stands for a function in a configuration, which cannot leave its thread. */
export const A_FUNCTION = "[function]";

/** What a configuration script exports. */
export interface Evaluated {
  value: unknown;
  /** What the script did to the environment. */
  variables: EnvironmentChanges;
  /** The project's files that it imported, and itself. */
  files: string[];
}

/** A module's code as the project's tools have made it. */
export interface Transformed {
  code: string;
  /** The `mappings` of each step that moved anything, in order. */
  maps: string[];
  syntax: "js" | "jsx" | "ts" | "tsx";
}

export interface ResolveRequest {
  specifier: string;
  importer: string;
  /** Whether the usual rules have been tried, and found nothing. */
  isLastResort: boolean;
  conditions: string[];
}

export interface ToolCalls {
  /** With `isBabel`, an exported function gets the `api` object that Babel would give it. */
  evaluate(file: string, variables: EnvironmentChanges, isBabel?: boolean): Evaluated;
  evaluateVite(source: ViteSource, variables: EnvironmentChanges): Evaluated;
  /** Starts the tools of a project. Gives the number by which the other calls name it, and when to ask `resolve`. */
  open(project: Project): { id: number; resolvesFirst: boolean; resolvesLast: boolean };
  /** Gives a path, which may have a query, or a specifier for the usual rules. */
  resolve(id: number, request: ResolveRequest): string | undefined;
  /** Gives nothing if no tool changes the file. `source` is absent if no such file exists. */
  transform(id: number, path: string, query: string, source: string | undefined): Transformed | undefined;
  snapshotPath(id: number, testPath: string): string;
}

export interface ToolRequest {
  name: keyof ToolCalls;
  args: unknown[];
}

export interface ToolReply {
  value?: unknown;
  error?: { message: string; place?: Place };
  /** What the tools have printed since the last reply. */
  output: string;
}

/** What the tool thread is sent first. */
export interface ToolStart {
  tools: MessagePort;
  /** If set, the first script that is run tells which of its lines it has reached. */
  tracesScript?: boolean;
  /** The first number is set to 1 after each reply. The second is that line. */
  signal: Int32Array<SharedArrayBuffer>;
  root: string;
  variables: Record<string, string | undefined>;
}
