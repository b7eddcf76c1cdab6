/** Running scripts, through each kind of pipe. */

import { assert, type Fixtures, mark, raises } from "runner";
import { hostPipes, openChannels } from "../../src/data/commands/channels.ts";
import { Shell } from "../../src/data/commands/shell.ts";

export const marks = [mark.parametrize("pipes", ["own", "host"])];

const ENV = { ...process.env };

type Use = Fixtures & { pipes: string };

async function withShell(pipes: string, folder: string, use: (shell: Shell, stop: AbortController) => Promise<void>) {
  const stop = new AbortController();
  const shell = new Shell(folder, stop.signal, pipes === "own" ? openChannels(folder) : hostPipes());
  try {
    await use(shell, stop);
  } finally {
    shell.close();
  }
}

export function test_streams_input_and_status({ pipes, tmpdir }: Use) {
  return withShell(pipes, tmpdir.path, async (shell) => {
    const { out, err, status } = await shell.run(
      "cat; ls -A; echo e >&2; seq 100000 | tail -n 99999; exit 3",
      "é\n",
      ENV,
    );
    assert(out.toString().startsWith("é\n2\n3\n") && out.toString().endsWith("\n100000\n"));
    assert.equal([err.toString(), status], ["e\n", 3]);
    assert((await shell.run("kill -TERM $$", "", ENV)).status === 143);
  });
}

export function test_a_background_process_lives_until_the_case_ends({ pipes, tmpdir }: Use) {
  return withShell(pipes, tmpdir.path, async (first) => {
    await withShell(pipes, tmpdir.path, async (shell) => {
      await shell.run("mkfifo held; sleep 600 3<>held & echo $! >pid", "", ENV);
      assert((await shell.run("kill -0 $(cat pid); exec 4>held", "", ENV)).status === 0);
      // This reader gets the end of the pipe only when the sleeper is dead.
      await first.run(
        "(exec 5<held; touch reading; cat <&5; touch dead) & until [ -e reading ]; do sleep 0.01; done",
        "",
        ENV,
      );
    });
    assert((await first.run("until [ -e dead ]; do sleep 0.01; done", "", ENV)).status === 0);
  });
}

export function test_endless_output_is_stopped({ pipes, tmpdir }: Use) {
  return withShell(pipes, tmpdir.path, async (shell) => {
    assert((await shell.run("yes >&2", "", ENV)).overLimit === "standard error");
  });
}

export function test_an_abort_ends_the_command({ pipes, tmpdir }: Use) {
  return withShell(pipes, tmpdir.path, async (shell, stop) => {
    const running = shell.run("sleep 600", "", ENV);
    stop.abort(new RangeError("out of time"));
    await raises(RangeError, () => running);
  });
}
