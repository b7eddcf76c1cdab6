/** Reads a command line in a scratch folder, for the tests of src/cli. */

import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fixture, type Fixtures, raises } from "runner";
import { UsageError } from "../../src/base/errors.ts";
import { type Input, type Invocation, readInvocation } from "../../src/cli/mod.ts";
import type { Settings } from "../../src/model/settings.ts";

type Extra = Partial<Omit<Input, "args">>;

export class Scratch {
  readonly root: string;

  constructor(folder: string) {
    this.root = realpathSync(folder);
    this.write({ "package.json": "{}" });
  }

  write(files: Record<string, string | Uint8Array>): this {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.root, name)), { recursive: true });
      writeFileSync(join(this.root, name), content);
    }
    return this;
  }

  /** `cwd` is relative to the scratch folder. */
  read(args: string[], { cwd = ".", ...rest }: Extra = {}): Promise<Invocation> {
    const defaults = { env: {}, isTerminal: false, pluginOptions: () => Promise.resolve([]) };
    return readInvocation({ ...defaults, ...rest, args, cwd: join(this.root, cwd) });
  }

  async settings(args: string[], extra?: Extra): Promise<Settings> {
    return (await this.read(args, extra)).settings;
  }

  async refusal(args: string[], extra?: Extra): Promise<string> {
    return (await raises(UsageError, () => this.read(args, extra))).message.replaceAll(this.root, "ROOT");
  }
}

export const scratch = fixture(({ tmpdir }: Fixtures) => new Scratch(tmpdir.path));
