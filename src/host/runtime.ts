/** What differs between the hosts about processes, output and the working directory. */

import { bunRuntime } from "./bun/runtime.ts";
import { denoRuntime } from "./deno/runtime.ts";
import { hostId } from "./id.ts";
import { nodeRuntime } from "./node/runtime.ts";
import type { Runtime } from "./runtime_types.ts";

export const runtime: Runtime = { bun: bunRuntime, deno: denoRuntime, node: nodeRuntime }[hostId]();
