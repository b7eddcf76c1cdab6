/** `--init`: a first test, and what makes editors and type checkers know "runner". It overwrites nothing of the user's. */

import { createHash } from "node:crypto";
import { lstatSync } from "node:fs";
import { join, posix } from "node:path";
import { messageOf, unlessThrows, UsageError } from "../../base/errors.ts";
import { readIfPresent, writeAtomically } from "../../base/files.ts";
import { relativeId } from "../../base/paths.ts";
import { VERSION } from "../../base/version.ts";
import { ExitCode } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { checkerSetup } from "./checkers.ts";
import { firstTest, firstTestPath } from "./first_test.ts";

export function init(settings: Settings, write: (text: string) => void): ExitCode {
  const { root, cwd } = settings;
  const shown = (file: string) => relativeId(cwd, join(root, file));

  function put(verb: string, file: string, text: string): void {
    try {
      writeAtomically(join(root, file), text);
    } catch (error) {
      throw new UsageError(`Cannot write "${shown(file)}": ${messageOf(error)}`);
    }
    write(`${verb} ${shown(file)}\n`);
  }

  function create(file: string, text: string, note = "it exists already"): void {
    if (isTaken(join(root, file))) write(`kept ${shown(file)}: ${note}\n`);
    else put("wrote", file, text);
  }

  const { typesFile, configs, advice, nodeTypes } = checkerSetup(root);
  const [types, present] = [declarations(nodeTypes), readIfPresent(join(root, typesFile))?.replaceAll("\r\n", "\n")];
  if (present === types) write(`kept ${shown(typesFile)}: it is up to date\n`);
  else if (present && isUntouched(present)) put("updated", typesFile, types);
  else create(typesFile, types, "it is not as --init wrote it; to get this version's types, move it away");

  for (const [file, config] of Object.entries(configs)) create(file, config);

  const test = firstTestPath(settings);
  if (test) create(test, firstTest(posix.relative(`/${posix.dirname(test)}`, `/${typesFile}`)));
  else write(`wrote no test: "files" and "ignore" of the configuration leave none of the usual names\n`);

  for (const line of advice) write(`\n${line}\n`);
  if (test) write(`\nRun it with: runner ${/^[\w./-]+$/.test(shown(test)) ? shown(test) : `"${shown(test)}"`}\n`);
  return ExitCode.ok;
}

/** A link that leads nowhere is the user's too. */
function isTaken(path: string): boolean {
  return unlessThrows(() => lstatSync(path)) !== undefined;
}

const WITH_DIGEST = /^\/\/ .* Seal: (\w+)\n([^]*)$/;

function shortDigestOf(body: string): string {
  return createHash("sha256").update(body).digest("hex").slice(0, 12);
}

/** The text of runner.d.ts. Its digest tells a copy of any version from one that the user has changed. */
function declarations(nodeTypes: string): string {
  // scripts/build makes this file, and the bundler takes it in as text.
  const own: string = require("../../../dist/declarations.txt");
  // A reference counts only before the first statement.
  const body = own.replace(/^(?=\ndeclare module "runner")/m, () => nodeTypes);
  return `// The types of runner ${VERSION}. \`runner --init\` renews them. Seal: ${shortDigestOf(body)}\n${body}`;
}

function isUntouched(text: string): boolean {
  const match = WITH_DIGEST.exec(text);
  return match !== null && match[1] === shortDigestOf(match[2]);
}
