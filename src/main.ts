/** Starts as the coordinator, as a worker process, as a thread or as another machine's agent, loading only that. */

import { startThread } from "./coordinator/pools/thread_start.ts";
import { isAgent } from "./coordinator/remote/role.ts";
import { compileLater } from "./host/jit_policy.ts";
import { isMainThread, onFirstMessage, setEntry } from "./host/thread.ts";
import { PROCESS_FLAG, type ThreadStart } from "./model/protocol.ts";
import type { ToolStart } from "./model/tools.ts";
import type { Watch } from "./worker/orphan_check.ts";

const entry = import.meta.url;
setEntry(entry);
compileLater();

if (!isMainThread) {
  // A thread is a worker, the watcher that a worker process keeps on its parent, or the one for the project's tools.
  onFirstMessage<ThreadStart | Watch | ToolStart>(async (start) => {
    if ("parent" in start) (await import("./worker/orphan_check.ts")).watchParent(start);
    else if ("tools" in start) (await import("./config/tool_thread.ts")).serveTools(start);
    else (await import("./worker/thread.ts")).runThread(start);
  });
} else if (process.argv[2] === PROCESS_FLAG) {
  (await import("./worker/process.ts")).runProcess(process.argv[3]);
} else if (isAgent(process.argv.slice(2))) {
  await (await import("./coordinator/remote/agent/mod.ts")).runAgent(entry);
} else {
  // Nearly every run needs a thread, and it gets ready while the command line is read.
  const spareThreads = [startThread(entry)];
  // Not awaited: under `-n 0` the host would count a module that is still loading as pending work.
  void (await import("./coordinator/mod.ts")).coordinate(process.argv.slice(2), { entry, spareThreads });
}
