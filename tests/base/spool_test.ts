import { assert } from "runner";
import { Spool } from "../../src/base/spool.ts";

export function test_gives_what_was_written_since_the_last_time({ tmpdir }) {
  const spool = new Spool(tmpdir.join("out"));
  spool.write("één ");
  spool.write(new TextEncoder().encode("two"));
  assert.equal([spool.take(), spool.take()], ["één two", ""]);
}

export function test_keeps_the_ends_of_a_flood_and_counts_the_rest({ tmpdir }) {
  const spool = new Spool(tmpdir.join("out"));
  for (const text of ["start", ...Array(30).fill("x".repeat(1e6)), "end"]) spool.write(text);
  const [, head, cut, tail] = /^(startx+)\n\[\.\.\. (\d+) bytes of output cut \.\.\.\]\n(x+end)$/.exec(spool.take());
  assert(head.length + Number(cut) + tail.length === 30e6 + 8);
  assert(head.length === 512 * 1024 && tail.length === 512 * 1024);
}
