/** How each runtime is recognized and started, as a program that is installed. */

import { NULL_DEVICE } from "./devices.ts";
import type { HostId } from "./id.ts";

interface Program {
  title: string;
  /** Matches what `--version` prints. */
  version: RegExp;
  /** The oldest version that can run a worker. */
  oldest: string;
  /** They come before the main module, and keep the project's files from configuring the program itself. */
  flags: string[];
}

export const PROGRAMS: Record<HostId, Program> = {
  node: { title: "Node", version: /^v(\d+\.\d+\.\d+)/, oldest: "22.15.0", flags: [] },
  deno: {
    title: "Deno",
    version: /^deno (\d+\.\d+\.\d+)/,
    oldest: "2.8.3",
    flags: ["run", "-A", "--no-config", "--no-lock", "--no-remote", "--node-modules-dir=manual"],
  },
  bun: {
    title: "Bun",
    version: /^(\d+\.\d+\.\d+)/,
    oldest: "1.3.0",
    flags: ["--env-file=", "--no-install", `--config=${NULL_DEVICE}`],
  },
};
