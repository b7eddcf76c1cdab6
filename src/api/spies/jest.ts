/** Jest's mock functions, from its own library. */

import type { Mock } from "@vitest/spy";
import { ModuleMocker } from "jest-mock";
import { isNamespace } from "../../modules/registry/interop.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import { stateInForce } from "../file_settings.ts";
import type { MockMaker } from "./types.ts";

/** It holds on to each spy, so it lasts no longer than the file. */
class FileMocker extends ModuleMocker {
  constructor() {
    super(globalThis as never);
  }
}

function automock(original: unknown): unknown {
  const mocker = currentFile().state(FileMocker);
  // The library leaves getters out, but those of a module only pass on its exports.
  const source = isNamespace(original)
    ? Object.defineProperty({ ...original }, "__esModule", { value: true })
    : original;
  const metadata = mocker.getMetadata(source);
  return metadata ? mocker.generateFromMetadata(metadata) : original;
}

export const JEST_MOCKS: MockMaker = {
  fn: (implementation) => currentFile().state(FileMocker).fn(implementation) as unknown as Mock,
  spyOn: (...args) => Reflect.apply(ModuleMocker.prototype.spyOn, currentFile().state(FileMocker), args),
  automock,
  clearAll: () => stateInForce(FileMocker).forEach((mocker) => mocker.clearAllMocks()),
  resetAll: () => stateInForce(FileMocker).forEach((mocker) => mocker.resetAllMocks()),
};
