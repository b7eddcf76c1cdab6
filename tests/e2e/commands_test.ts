/** Command cases that must not pass, and what the runner says of them. */

import { truncateSync } from "node:fs";
import { assert } from "runner";

export async function test_whatever_is_left_out_is_still_checked({ project }) {
  const result = await project.write({
    "a.test": `
      [case status]
      [cmd]
      exit 1
      [case output]
      [cmd]
      echo surprise
      [case errors]
      [cmd]
      echo surprise >&2
      [case noFile]
      [cmd]
      [outfile absent]
      [case inline]
      x  # E: unmet
      [cmd]
      [case later-skip]
      [case known-xfail]
      [cmd]
      false
      [case mended-xfail]
      [cmd]
    `,
  }).run();
  result.expect(1, { failed: 6, skipped: 1, xfailed: 1 })
    .has(
      "expected [exit 0], got [exit 1]",
      "Actual:\n[err]\nsurprise\n",
      'left no file "absent"',
      "main:1: error: unmet",
    );
}

export async function test_a_case_stops_at_its_first_wrong_step({ project }) {
  const steps = "[cmd]\necho 1\n[out]\n1\n[cmd]\necho 2; echo e >&2; exit 3\n[out]\nx\n[cmd]\necho 3 >>$TRACE\n";
  const result = await project.write({ "a.test": `[case a]\n${steps}` }).run();
  result.expect(1, { failed: 1 }).has("data: a.test:1", "(step 2, line 6)", "Actual:\n2\n[err]\ne\n[exit 3]\n");
  assert.equal(project.trace, []);
}

export async function test_faults_name_their_line_and_spare_the_other_cases({ project }) {
  const faults = [
    ["[csae a]", "above the first case"],
    ["[case noCommand]", "starts a case with no command"],
    ["[case early]\n[out]\n[cmd]", "with no command to check"],
    ["[case twice]\n[cmd]\n[out]\n[out1]", "is a [cmd] missing?"],
    ["[case numbered]\n[cmd]\n[out2]", "below command 1"],
    ["[case inside]\n[cmd ls]", 'write "ls" on the line below'],
    ["[case status]\n[cmd]\n[exit one]", "gives no exit status"],
    ["[case below]\n[cmd]\n[exit 1]\ntext", "has text below [exit]"],
    ["[case outside]\n[cmd]\n[outfile ../a]", "leaves the case's folder"],
    ["[case clash]\n[file a]\n[file a/b]\n[cmd]", "both a file and a folder"],
    ["[case idle]\n[cmd]\n[file a]\nx # E: y", "no [cmd] follows"],
    ["[case typo]\n[cmd]\n[er]", 'did you mean "err"?'],
    ["[Case near]", "is nearly a case header"],
  ];
  const text = faults.map(([rows]) => rows + "\n").join("") + "[case sound]\n[cmd]\n";
  const result = await project.write({ "a.test": text }).run();
  result.expect(1, { error: faults.length, passed: 1 }).has("a.test:1:", "a.test:4:", ...faults.map(([, why]) => why));
}

export async function test_a_slow_command_is_stopped_and_its_output_shown({ project }) {
  const result = await project.write({ "a.test": "[case a]\n[cmd]\necho got$((2 + 2))far; sleep 600\n" }).run(
    "--timeout=1",
  );
  result.expect(1, { failed: 1 }).has("Timeout", "got4far");
}

export async function test_the_limits({ project }) {
  project.write({
    "a.test": "[case a]\n[cmd]\nyes\n[case b]\n[cmd]\ndd of=f bs=1 count=0 seek=17000000 2>/dev/null\n[outfile f]\n",
    "large.test": "[cmd]\ntrue\n[case a]\n",
  });
  truncateSync(`${project.root}/large.test`, 65 << 20);
  (await project.run("-u")).expect(1, { failed: 2, error: 1 })
    .has(
      "standard output is over the limit of 16 MB",
      '"f" is over the limit',
      '"large.test": it is larger than 64 MB',
    );
}

export async function test_bad_bytes_are_an_error_only_in_a_data_file({ project }) {
  project.write({
    "latin.test": Buffer.from("[case a]\n[cmd]\necho café\n", "latin1"),
    "program.test": Buffer.from("\x7fELF\xff\xfe", "latin1"),
    "größe.test": Buffer.from("\ufeff[cmd]\r\ncat\r\n[case ü]\r\né\r\n[out]\r\né", "utf16le").swap16(),
  });
  const result = await project.run();
  result.expect(1, { error: 1, passed: 1 }).has("latin.test:3", "save the file as UTF-8");
  assert(result.ids.includes("größe.test::ü"));
}

export async function test_an_update_records_nothing_from_a_broken_set_up_or_a_missing_program({ project }) {
  const files = {
    "setup.test": "[setup]\necho cannot start >&2; exit 3\n[case a-xfail]\n[cmd]\necho hi\n",
    "regex.test": "[redact]\nN (\n[case a]\n[cmd]\necho 1\n",
    "stray.test": "[file .gitconfig]\n[core]\n[case a]\n[cmd]\necho hi\n",
    "missing.test": "[case a]\n[cmd]\nno-such-tool\n[out]\nprecious\n[case b]\n[file f]\n[cmd]\n./f\n" +
      "[case c]\n[cmd]\nno-such-tool | sort\n",
  };
  project.write({ ...files, "meant.test": "[case a]\n[cmd]\nno-such-tool\n[exit 127]\n" });
  (await project.run("-u")).expect(1, { error: 3, failed: 4, updated: 1 }).has(
    "The [setup] script exited with status 3: cannot start",
    "regex.test:2",
    'content is written "\\[core]"',
    "write [exit 127] by hand",
    "write [exit 126] by hand",
    'the shell did not find "no-such-tool"',
  );
  for (const [name, text] of Object.entries(files)) assert.equal(project.read(name), text);
}
