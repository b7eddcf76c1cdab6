/** `--show-config`: each setting, and the file that it came from. */

import { isAbsolute, sep } from "node:path";
import { relativeId } from "../base/paths.ts";
import type { ForeignConfig } from "../config/projects/mod.ts";
import type { Project } from "../model/project.ts";
import type { Settings } from "../model/settings.ts";
import type { RunLocation } from "./location.ts";

export function configText({ config, configName }: RunLocation, settings: Settings, foreign?: ForeignConfig): string {
  const { root, configWarnings } = settings;
  const short = (text: string) => text === root ? "." : text.replaceAll(root + sep, "");
  const nameOf = (origin: string) => isAbsolute(origin) ? relativeId(root, origin) || "." : origin;
  const shown = (value: unknown) =>
    JSON.stringify(
      value,
      (_, part) =>
        typeof part === "string"
          ? short(part)
          : typeof part?.source === "string"
          ? `/${part.source}/${part.flags ?? ""}`
          : part,
    );
  const row = (key: string, value: unknown, origins: string[] = []) =>
    `  ${key}: ${shown(value)}${origins.length > 0 ? `  (${origins.map(nameOf).join(", ")})` : ""}`;
  const isSet = ([, value]: [string, unknown]) => value !== undefined && !["[]", "{}", '""'].includes(shown(value));

  const sections = [[`Root: ${root}`, ...Object.entries(config).map(([key, value]) => row(key, value, [configName!]))]];
  for (const { project, origins } of foreign?.projects ?? []) {
    const { runner, name, ...rest } = project;
    const rows = Object.entries(rest).filter(isSet).map(([key, value]) =>
      row(key, value, origins[key as keyof Project])
    );
    sections.push([`Project${name ? ` "${name}"` : ""}, for ${runner}:`, ...rows]);
  }
  if (foreign?.projects.length === 0) sections.push(["No other runner is configured here."]);
  const passedOver = foreign?.passedOver.map(({ command, file }) => `  ${command}  (${nameOf(file)})`) ?? [];
  if (passedOver.length > 0) {
    sections.push([
      "Commands of the test script that are not understood as a test runner, and are not run:",
      ...passedOver,
    ]);
  }
  if (configWarnings.length > 0) {
    sections.push([
      "Warnings:",
      ...configWarnings.map(({ file, message }) => `  ${file}: ${message}`),
    ]);
  }
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
