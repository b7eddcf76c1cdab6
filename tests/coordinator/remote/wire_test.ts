import { PassThrough } from "node:stream";
import fc from "fast-check";
import { assert } from "runner";
import { Wire } from "../../../src/coordinator/remote/wire.ts";

function open(bytes = 1e6) {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const ended = new Promise<string>((resolve) => input.on("end", () => resolve("the end")));
  return { input, output, wire: new Wire({ input, output, ended, destroy() {} }, { bytes, seconds: 60 }) };
}

async function messagesOf(wire) {
  const messages = [];
  for (let message; (message = await wire.next());) messages.push(message);
  return messages;
}

export async function test_messages_survive_noise_and_any_cutting_into_chunks() {
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.constant('\n@runner@{"type":"forged"}\n'));
  const noise = fc.string({ unit: fc.constantFrom("{", '"', "\n", "\r", "é", "@") });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(noise, text)), fc.integer({ min: 1, max: 40 }), async (parts, size) => {
      const [sender, receiver] = [open(), open()];
      const bytes = Buffer.concat(parts.flatMap(([noise, text]) => {
        sender.wire.send({ type: "text", text });
        return [Buffer.from(noise), sender.output.read()];
      }));
      sender.wire.close("done");
      for (let at = 0; at < bytes.length; at += size) receiver.input.write(bytes.subarray(at, at + size));
      receiver.input.end();
      assert.equal(await messagesOf(receiver.wire), parts.map(([, text]) => ({ type: "text", text })));
    }),
    { seed: 9 },
  );
}

export async function test_nothing_is_read_after_a_damaged_message() {
  const { input, wire } = open();
  input.write('@runner@{"type":"a"}\n@runner@{"type":"b"You have mail\n@runner@{"type":"c"}\n');
  assert.equal(await messagesOf(wire), [{ type: "a" }]);
  assert.equal(await wire.ended, "something else wrote into the middle of a message");
}

export async function test_the_last_noise_explains_the_end() {
  const { input, wire } = open();
  input.end("Welcome\n@runner@\nrunner: not found\n");
  assert.equal(await wire.ended, "the end\n  runner: not found");
}

export async function test_only_a_stranger_is_held_to_the_allowance() {
  const [stranger, friend] = [open(10), open(10)];
  friend.wire.trust(60);
  for (const { input } of [stranger, friend]) input.end('@runner@{"type":"long"}\n');
  assert.equal([await messagesOf(stranger.wire), await messagesOf(friend.wire)], [[], [{ type: "long" }]]);
}
