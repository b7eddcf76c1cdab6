import { spawn } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { assert } from "runner";
import { MessageReader } from "../../src/base/message_file.ts";
import { until } from "../support/project.ts";

export async function test_all_lines_arrive_whole_while_the_file_is_emptied({ config, tmpdir }) {
  const path = tmpdir.join("messages");
  const lineAt = (n: number) => `${n} ${"é€".repeat(50_000)}`;
  const script = tmpdir.write(
    "write.ts",
    `import { MessageWriter } from ${JSON.stringify(join(config.root, "src/base/message_file.ts"))};
     const writer = new MessageWriter(${JSON.stringify(path)}, () => {});
     for (let n = 0; n < 100; n++) writer.write(n + " " + "é€".repeat(50_000));`,
  );
  const intact: boolean[] = [];
  const reader = new MessageReader(path, (line) => intact.push(line === lineAt(intact.length)));
  spawn("bun", [script]);
  await until(() => (reader.read(), intact.length === 100));
  reader.close();
  assert(intact.every(Boolean));
  assert(statSync(path).size < 20 * Buffer.byteLength(lineAt(0)));
}
