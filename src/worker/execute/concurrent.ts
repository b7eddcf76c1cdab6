/** Runs the items of one concurrent group, each branch in a lane of its own. Loaded by the first such group. */

import { Semaphore } from "../../base/semaphore.ts";
import { isFailing } from "../../model/events.ts";
import type { Mark } from "../../model/marks.ts";
import { membershipsOf } from "../../model/overlap.ts";
import type { FromWorker, Verdict } from "../../model/protocol.ts";
import type { Item } from "../collect/item.ts";
import type { ScopeNode } from "../fixtures/definition.ts";
import { surrounds } from "../fixtures/scopes.ts";
import type { ItemRunner } from "./item_runner.ts";
import type { Lane } from "./lane.ts";

export interface Member {
  item: Item;
  /** Its position in the file's listing. */
  index: number;
  addedMarks: readonly Mark[] | undefined;
}

/** An item that has run, and whose verdict has not been sent. */
export interface Ended {
  member: Member;
  /** Absent if it was interrupted. */
  verdict: Verdict | undefined;
}

export interface GroupListener {
  /** Whether no further item may start, after so many of the group's have failed. */
  mustStop(failures: number): boolean;
  /** `amended` is the verdict after the teardown of wider scopes, if that has changed it. */
  ended(ended: Ended, amended: Verdict | undefined): void;
}

/** A lane and its runner. */
interface Track {
  lane: Lane;
  runner: ItemRunner;
  running?: Member;
  last?: Ended;
}

export class ConcurrentRun {
  readonly #members: readonly Member[];
  readonly #listener: GroupListener;
  readonly #room: Semaphore;
  #failures = 0;

  constructor(members: readonly Member[], listener: GroupListener) {
    this.#members = members;
    this.#listener = listener;
    this.#room = new Semaphore(membershipAt(members[0], 0)!.group.items);
  }

  /** The listener is told of each item but the last to end, which is given back, and which `runner` has yet to settle. */
  async run(lane: Lane, runner: ItemRunner): Promise<Ended | undefined> {
    const track: Track = { lane, runner };
    lane.directory.commonScope = runner.scopeOf(commonNode(this.#members));
    try {
      await this.#runInOrder(this.#members, 0, track);
    } finally {
      lane.directory.commonScope = undefined;
    }
    return track.last;
  }

  get #mustStop(): boolean {
    return this.#listener.mustStop(this.#failures);
  }

  /** `depth` counts the groups that all the members are known to share. */
  async #runInOrder(members: readonly Member[], depth: number, track: Track): Promise<void> {
    for (const group of splitBy(members, (member) => membershipAt(member, depth)?.group ?? member)) {
      if (this.#mustStop) return;
      const branches = splitBy(group, (member) => membershipAt(member, depth)?.branch);
      if (!membershipAt(group[0], depth)) await this.#runOne(group[0], track);
      else if (branches.length === 1) await this.#runInOrder(group, depth + 1, track);
      else await this.#runTogether(branches, depth, track);
    }
  }

  async #runOne(member: Member, track: Track): Promise<void> {
    const { item, index, addedMarks } = member;
    await track.runner.leave(item.container.node, item);
    await this.#report(track);
    await this.#room.run(async () => {
      if (this.#mustStop) return;
      track.running = member;
      track.lane.send({ type: "started", index });
      const verdict = await track.runner.run(item, addedMarks);
      track.last = { member, verdict };
      if (verdict && isFailing(verdict.outcome)) this.#failures++;
    });
  }

  async #runTogether(branches: Member[][], depth: number, outer: Track): Promise<void> {
    const node = commonNode(branches.flat());
    await outer.runner.leave(node);
    await this.#report(outer);
    const room = new Semaphore(membershipAt(branches[0][0], depth)!.group.branches);
    let unfinished = branches.length;
    const runBranch = async (branch: Member[]) => {
      using channel = outer.lane.capture.openChannel();
      const track = forkOf(outer, node);
      const { guard, capture, send } = track.lane;
      guard.onInterrupt = () => send({ type: "interrupted", ...channel.run(() => capture.peek()) });
      await channel.run(async () => {
        await this.#runInOrder(branch, depth + 1, track);
        await track.runner.leave(node);
      });
      if (--unfinished > 0) await this.#report(track);
      else {
        outer.runner.takeOver(track.runner);
        outer.last = track.last;
        outer.running = track.running;
      }
      outer.lane.guard.join(guard);
    };
    await Promise.all(branches.map((branch) => room.run(() => runBranch(branch))));
  }

  async #report(track: Track): Promise<void> {
    const { last } = track;
    track.last = undefined;
    if (last) this.#listener.ended(last, await track.runner.settle());
  }
}

function forkOf({ lane: outer, runner }: Track, node: ScopeNode): Track {
  // The coordinator cannot tell by the order of the tasks which item these are about.
  const send = (message: FromWorker) => {
    const isAboutItem = message.type === "paused" || message.type === "interrupted";
    outer.send(isAboutItem ? { index: track.running?.index, ...message } : message);
  };
  const lane = { ...outer, send, guard: outer.guard.fork(), reportRunError: outer.reportRunError.bind(outer) };
  const track: Track = { lane, runner: runner.fork(lane, node) };
  return track;
}

function membershipAt({ item }: Member, depth: number) {
  return membershipsOf(item.spec)?.[depth];
}

/** Cuts the list wherever the key changes. */
function splitBy(members: readonly Member[], keyOf: (member: Member) => unknown): Member[][] {
  const parts: Member[][] = [];
  members.forEach((member, at) => {
    if (at === 0 || keyOf(member) !== keyOf(members[at - 1])) parts.push([]);
    parts.at(-1)!.push(member);
  });
  return parts;
}

/** The innermost group or module that holds them all. */
function commonNode(members: readonly Member[]): ScopeNode {
  let common: ScopeNode = members[0].item.container.node;
  for (const { item } of members) while (!surrounds(common, item.container.node)) common = common.parent!;
  return common;
}
