/** The sections above the first case of a command file, and the placeholders in output. */

import { assert, raises } from "runner";
import { PlainError } from "../../src/base/errors.ts";
import { droppedLineWarnings } from "../../src/data/commands/dropped_lines.ts";
import { withVariables } from "../../src/data/commands/environment.ts";
import { OutputReader } from "../../src/data/commands/output.ts";
import { planCommandCase } from "../../src/data/commands/plan.ts";
import { redact, replacePath } from "../../src/data/commands/redaction.ts";
import { readShared } from "../../src/data/commands/shared.ts";
import { outlineOf, sourceOf } from "../../src/data/outline.ts";
import { textOfSection } from "../../src/data/parse.ts";
import { FILE, planOf } from "./helpers.ts";

const outline = (text: string) => outlineOf({ ...FILE, hasCommands: true }, text);

function sharedOf(text: string) {
  const { file, above } = outline(`${text}\n[case a]\n`);
  return readShared(file, above);
}

function commandPlanOf(body: string) {
  const whole = outline(`[case a]\n${body}`);
  return planCommandCase(sourceOf(whole, whole.cuts[0]), {});
}

export function test_variables_expand_in_order() {
  const { variables } = sharedOf(
    "[exact]\n[env]\nA=$DIR/a b=c\n\n-- why\nB=${A}x$UNSET$constructor\nC=\\$A '$' 5$\nDIR=",
  );
  assert.equal(withVariables({ DIR: "/d$&" }, variables), {
    DIR: "",
    A: "/d$&/a b=c",
    B: "/d$&/a b=cx",
    C: "$A '$' 5$",
  });
}

export function test_redactions_apply_in_order_and_spare_placeholders() {
  const rules = ["HASH [0-9a-f]{8}", "WORD \\p{Lu}{3,}", "N [0-9]*", "TMP \\$DIR/tmp\\-\\w+", "LAST (?<=^at ).*$"];
  const { redactions } = sharedOf(`[redact]\n${rules.join("\n")}`);
  assert.equal(
    redact("0123abcd ÉTÉ 12 $DIR/tmp-x $DIR\nat noon\r\n", redactions),
    "<HASH> <WORD> <N> <TMP> $DIR\nat <LAST>\r\n",
  );
}

export function test_faults_name_their_line() {
  const faults = {
    "[env]\nA = 1": "line 2 does not set a variable",
    "[env]\nA=1\nexport B=1": "line 3 does not set a variable",
    "[env]\nA=$(pwd)": "line 2 has shell syntax",
    "[env]\nA=${B:-c}": "line 2 has shell syntax",
    "[env A=1]": "line 1 has text inside [env]",
    "[redact]\n-- why\nA (b": "line 3 has a regular expression that is not valid",
    "[redact]\n[0-9]+": "line 2 is not a redaction",
    "[redact]\nN [[:digit:]]+": "line 2 has [:digit:]",
    "[file a]\n[file a]": 'line 2 gives the file "a" a second time',
    "[file ../a]": "leaves the case's folder",
    "[file a]\nx # E: y": "line 1 gives all cases a file with inline expectations",
  };
  for (const [text, message] of Object.entries(faults)) {
    const error = raises(PlainError, () => sharedOf(text));
    assert(error.message.includes(message), error.message);
  }
  raises(PlainError, () => commandPlanOf("[cmd]\n[env]\nA=1\n"), {
    match: /line 3 has \[env\] with no \[cmd\] after it/,
  });
  raises(PlainError, () => commandPlanOf("[setup]\n[cmd]\n"), { match: /line 2 .* move it above the first case/ });
  raises(PlainError, () => commandPlanOf("[file a]\n[core]\n[cmd]\n"), { match: /line 3 .* write "\\\[core\]"/ });
}

export function test_a_path_is_replaced_only_where_it_is_whole() {
  const kept = "/apple src/app /usr/app /app.js /app-1 ../app";
  assert.equal(replacePath(kept, "/app", "$T"), kept);
  assert.equal(
    replacePath("/app/a '/app' -I/app \x1b[1m/app file:///app in /app.", "/app", "$T"),
    "$T/a '$T' -I$T \x1b[1m$T file://$T in $T.",
  );
}

export function test_the_data_folder_may_be_expected_by_name_or_spelt_out() {
  const read = (expected: string) => {
    const { source, expectations } = commandPlanOf(`[cmd]\n[out pattern]\n${expected}`);
    const reader = new OutputReader(source.file, "/project/tmp/a-0", []);
    const { met, actual } = reader.observe(
      expectations(1)[0],
      Buffer.from("/project/a\n/project/b /project/tmp/a-0\n"),
    );
    return met || actual;
  };
  assert.equal(read(""), ["$TESTDIR/a", "$TESTDIR/b $DIR"]);
  assert.equal(read("/project/a\n/project/b $DIR"), true);
  assert.equal(read("[..]ject/a\n$TESTDIR/b $DIR"), true);
  assert.equal(read("/project/a\nold"), ["/project/a", "$TESTDIR/b $DIR"]);
}

export function test_a_continued_row_of_a_script_is_no_comment() {
  const body = "[cmd]\n-- why\nsort \\\n--reverse \\\n----unique\n";
  assert.equal(textOfSection(commandPlanOf(body).steps[0].command), "sort --reverse --unique\n");
  assert.equal(textOfSection(planOf(body, { sections: ["cmd"] }).sections[1]), "sort --unique\n");
}

export function test_dropped_rows_that_look_like_content_get_a_warning() {
  const text = "--- Title\n[file a]\n---\n[case a]\n-- why\n--\n--- a/x\n----\n[cmd]\nls \\\n--all\n--long\n";
  assert.equal(droppedLineWarnings(outline(text)).map(({ line }) => line), [3, 7, 12]);
  assert.equal(droppedLineWarnings(outline(`[exact]\n${text}`)), []);
}
