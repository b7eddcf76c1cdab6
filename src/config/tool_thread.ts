/** The tool thread: answers the calls of `ToolCalls`, one at a time. */

import { format } from "node:util";
import { changeEnvironment } from "../base/environment.ts";
import { messageOf, type Place, PlainError } from "../base/errors.ts";
import { runtime } from "../host/runtime.ts";
import type { Project } from "../model/project.ts";
import type { ToolCalls, ToolReply, ToolRequest, ToolStart } from "../model/tools.ts";
import { installLoader } from "../modules/loader.ts";
import { userFrames } from "../modules/positions.ts";
import { isInPackage } from "../modules/source.ts";
import { evaluateScript, observed, type ProjectTools, traceNextScript } from "./tools/scripts.ts";

type Answers = {
  [Name in keyof ToolCalls]: (...args: Parameters<ToolCalls[Name]>) => Promise<ReturnType<ToolCalls[Name]>>;
};

const opened: ProjectTools[] = [];

async function openTools(project: Project): Promise<ProjectTools> {
  return project.vite
    ? await (await import("./tools/vite_plugins.ts")).openViteTools(project)
    : await (await import("./tools/jest_tools.ts")).openJestTools(project);
}

const ANSWERS: Answers = {
  evaluate: (file, variables, isBabel) => observed(variables, () => evaluateScript(file, isBabel)),
  evaluateVite: (source, variables) =>
    observed(variables, async () => (await import("./tools/vite_config.ts")).describeViteConfig(source)),
  async open(project) {
    changeEnvironment(project.variables ?? {});
    const tools = await openTools(project);
    return { id: opened.push(tools) - 1, resolvesFirst: tools.resolvesFirst, resolvesLast: tools.resolvesLast };
  },
  resolve: (id, request) => opened[id].resolve(request),
  transform: (id, ...args) => opened[id].transform(...args),
  snapshotPath: (id, testPath) => opened[id].snapshotPath(testPath),
};

export function serveTools({ tools: port, signal, root, variables, tracesScript }: ToolStart): void {
  runtime.separateEnvironment();
  changeEnvironment(variables as Record<string, string>);
  process.argv.splice(2);
  installLoader({ root });
  if (tracesScript) traceNextScript((line) => Atomics.store(signal, 1, line));
  const takeOutput = captureOutput();
  let fail: (thrown: unknown) => void = () => {};
  process.on("uncaughtException", (thrown) => fail(thrown)).on("unhandledRejection", (thrown) => fail(thrown));
  process.exit = (status) => {
    throw new Error(`process.exit(${status ?? ""}) was called`);
  };

  port.onmessage = async ({ data: { name, args } }: MessageEvent<ToolRequest>) => {
    const answer = ANSWERS[name] as (...args: unknown[]) => Promise<unknown>;
    const outcome = await new Promise((resolve, reject) => {
      fail = reject;
      answer(...args).then(resolve, reject);
    }).then((value) => ({ value }), (thrown) => ({ error: { message: messageOf(thrown), place: placeOf(thrown) } }));
    port.postMessage({ ...outcome, output: takeOutput() } satisfies ToolReply);
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  };
}

function placeOf(thrown: unknown): Place | undefined {
  if (thrown instanceof PlainError && thrown.place) return thrown.place;
  const frame = thrown instanceof Error ? userFrames(thrown).find(({ file }) => !isInPackage(file)) : undefined;
  return frame && { file: frame.file, line: frame.line };
}

/** The caller shows it, so that it lands in a test's captured output and never among the ids of `--collect-only`. */
function captureOutput(): () => string {
  const parts: string[] = [];
  for (const method of ["log", "info", "warn", "error", "debug"] as const) {
    console[method] = (...args) => void parts.push(`${format(...args)}\n`);
  }
  return () => parts.splice(0).join("");
}
