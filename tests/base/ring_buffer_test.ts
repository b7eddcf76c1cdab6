import fc from "fast-check";
import { assert } from "runner";
import { RingBuffer } from "../../src/base/ring_buffer.ts";

export function test_lines_of_any_length_arrive_whole_and_in_order() {
  const line = fc.tuple(fc.constantFrom("a", "é", "😀x"), fc.nat(100_000)).map(([text, times]) => text.repeat(times));
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), (lines) => {
      const writer = new RingBuffer();
      const reader = new RingBuffer(writer.memory);
      const received = [];
      const read = () => received.push(...reader.read());
      for (const line of lines) writer.write(line, read);
      read();
      assert.equal(received, lines);
    }),
    { seed: 1, numRuns: 30 },
  );
}
