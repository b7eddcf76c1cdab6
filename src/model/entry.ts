/** The coordinator's record of a collected item. */

import type { Failure } from "./events.ts";
import { type FileInfo, groupsOf, type ItemInfo } from "./listing.ts";
import type { Mark } from "./marks.ts";
import type { FileReport, FileRequest } from "./protocol.ts";

export interface CollectedFile {
  readonly request: FileRequest;
  readonly report: FileReport;
  /** The worker that collected it, and so has it loaded. */
  readonly worker: string;
}

export interface Entry {
  readonly id: string;
  readonly source: CollectedFile;
  /** Its position in the file's listing. */
  readonly index: number;
  readonly info: ItemInfo;
  /** Where it is defined: the collected file, or a suite's data file. */
  readonly file: string;
  /** The position of its outermost group, if it has one. */
  readonly outerGroup: number | undefined;
  /** By `modifyItems`, nearest first. */
  addedMarks?: Mark[];
  /** How workers have died under it. */
  deaths?: Failure[];
}

export function entriesOf(source: CollectedFile): Entry[] {
  const { info: listing } = source.report;
  const top = { prefix: `${listing.file}::`, file: listing.file, outerGroup: undefined };
  const places = listing.groups.map((_, group) => placeOf(listing, group));
  return listing.items.map((info, index) => {
    const { prefix, file, outerGroup } = info.group === undefined ? top : places[info.group];
    return { id: prefix + info.name, source, index, info, file, outerGroup };
  });
}

function placeOf(listing: FileInfo, group: number): { prefix: string; file: string; outerGroup: number } {
  const groups = groupsOf(listing, { name: "", group });
  let outerGroup = group;
  while (listing.groups[outerGroup].parent !== undefined) outerGroup = listing.groups[outerGroup].parent!;
  const prefix = [listing.file, ...groups.map(({ name }) => name), ""].join("::");
  return { prefix, file: groups.findLast(({ file }) => file)?.file ?? listing.file, outerGroup };
}

const NONE: readonly Mark[] = [];

export function marksOfEntry({ info, addedMarks }: Entry): readonly Mark[] {
  return addedMarks ? [...addedMarks, ...info.marks ?? []] : info.marks ?? NONE;
}
