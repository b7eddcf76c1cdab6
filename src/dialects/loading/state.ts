/** Which test module is being loaded, as the collector of `test()` calls and the loading of modules tell each other. */

import type { NodeSpec, SetupSpec } from "../../model/nodes.ts";
import type { Project } from "../../model/project.ts";
import type { Outline } from "../../modules/analysis/outline.ts";
import type { FileContext } from "../../plugins/hooks.ts";
import type { DialectName, TestFile } from "../../worker/isolation/test_file.ts";
import type { LateRegistrations } from "../suites/late_registrations.ts";

export interface Loading {
  readonly context: FileContext;
  readonly file: TestFile;
  /** That of the module, with links resolved. */
  readonly realPath: string;
  readonly outline: Outline;
  lateRegistrations?: LateRegistrations;
  /** To put around the file's items, outside its own hooks. */
  readonly setups: SetupSpec[];
}

export interface Registration {
  children: NodeSpec[];
  setups: SetupSpec[];
  /** That of its first test or suite. */
  dialect?: DialectName;
  /** How many tests `.only` left out. Absent if it has not narrowed the file. */
  focused?: number;
}

export const loadings: {
  current?: Loading;
  /** Whether this thread has begun to load any test module. */
  hasBegun?: boolean;
  /** Whether the set-up files are running in the shared registry. */
  isInSetUpFile?: boolean;
  /** The project whose set-up files they are. */
  setUpProject?: Project;
  /** Set by the collector, which the first call loads. Gives nothing for a file that has no suite, test or hook. */
  finish?(loading: Loading): Promise<Registration> | undefined;
} = {};
