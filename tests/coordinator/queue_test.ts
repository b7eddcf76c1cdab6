import fc from "fast-check";
import { assert } from "runner";
import { claimOf, WorkQueue } from "../../src/coordinator/schedule/queue.ts";

const WORKERS = ["w0", "w1", "w2"];
const CLAIMS = [undefined, undefined, { serial: true, locks: [] }, { serial: false, locks: ["db"] }];

const shapes = fc.array(
  fc.record({
    home: fc.constantFrom(undefined, ...WORKERS),
    isSpread: fc.boolean(),
    claims: fc.array(fc.constantFrom(...CLAIMS), { minLength: 1, maxLength: 4 }),
  }),
  { maxLength: 12 },
);

export function test_each_task_runs_once_in_order_on_one_worker_and_claims_hold() {
  fc.assert(
    fc.property(shapes, fc.infiniteStream(fc.noBias(fc.nat(1000))), (shapes, dice) => {
      const roll = (sides) => dice.next().value % sides;
      const units = shapes.map((shape) => ({
        ...shape,
        tasks: shape.claims.map((_, position) => position),
        ran: [],
        workers: new Set(),
      }));
      const queue = new WorkQueue(units);
      const batches = new Map();
      const isFree = (claim) =>
        [...batches.values()].map(([task]) => claimOf(task)).every((other) =>
          !other?.serial && !claim?.serial && !(claim && claim === other)
        );
      for (let turn = 0; turn < 5000 && units.some(({ ran, tasks }) => ran.length < tasks.length); turn++) {
        const worker = WORKERS[roll(3)];
        const batch = batches.get(worker);
        if (!batch) {
          const taken = queue.take(worker, { units: 1 + roll(4), isFree, mayTakeOver: () => roll(2) === 0 });
          if (!Array.isArray(taken)) continue;
          assert(taken.every((task) => claimOf(task) === claimOf(taken[0])) && isFree(claimOf(taken[0])));
          batches.set(worker, taken);
        } else if (batch.length > 1 && roll(4) === 0) queue.giveBack(worker, batch.splice(1 + roll(batch.length - 1)));
        else {
          const { unit, position } = batch.shift();
          unit.ran.push(position);
          unit.workers.add(worker);
          if (batch.length === 0) batches.delete(worker);
        }
      }
      for (const { ran, tasks, workers } of units) assert.equal([ran, workers.size], [tasks, 1]);
      assert(queue.waiting === 0);
    }),
    { seed: 1, numRuns: 500 },
  );
}

export function test_the_unit_of_a_dead_worker_goes_on_elsewhere() {
  const queue = new WorkQueue([{ tasks: ["a", "b", "c"], home: "w0" }]);
  const terms = { units: 1, isFree: () => true, mayTakeOver: () => false };
  queue.giveBack("w0", queue.take("w0", terms).slice(1));
  assert(queue.take("w1", terms) === undefined);
  queue.release("w0", "anyone");
  assert.equal(queue.take("w1", terms).map(({ position }) => position), [1, 2]);
}
