/** The text of runner.d.ts, with a seal that tells a copy of any version from one that the user has changed. */

import { createHash } from "node:crypto";
import { VERSION } from "../../base/version.ts";

const SEALED = /^\/\/ .* Seal: (\w+)\n([^]*)$/;

function sealOf(body: string): string {
  return createHash("sha256").update(body).digest("hex").slice(0, 12);
}

export function declarations(): string {
  // scripts/build makes this file, and the bundler takes it in as text.
  const body: string = require("../../../dist/declarations.txt");
  return `// The types of runner ${VERSION}. \`runner --init\` renews them. Seal: ${sealOf(body)}\n${body}`;
}

export function isUntouched(text: string): boolean {
  const match = SEALED.exec(text);
  return match !== null && match[1] === sealOf(match[2]);
}
