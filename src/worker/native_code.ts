/** Notices when a test that shares the coordinator's process first loads native code, which could end that process. */

import { runtime } from "../host/runtime.ts";
import { wrap } from "../host/wrap.ts";
import type { FromWorker } from "../model/protocol.ts";
import { installedLoader } from "../modules/loader.ts";

export function watchNativeCode(send: (message: FromWorker) => void): void {
  let isLoaded = false;
  function note(): void {
    if (isLoaded) return;
    isLoaded = true;
    const { failOnNativeExit }: typeof import("../host/native_exit.ts") = require("../host/native_exit.ts");
    send({ type: "native" });
    failOnNativeExit();
  }
  installedLoader().noteNativeCode = note;
  for (const holder of runtime.libraryLoaders) {
    wrap(holder, "dlopen", (call, args) => {
      note();
      return call(...args);
    });
  }
}
