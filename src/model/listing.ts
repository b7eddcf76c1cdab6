/** What the coordinator learns of a collected file: enough to select, schedule and list its items. */

import { checksum } from "../base/digest.ts";
import { getOrAdd } from "../base/maps.ts";
import { type Mark, SCHEDULING_MARKS } from "./marks.ts";

export interface GroupInfo {
  /** The word in `--collect-only`: `Class`, `Suite`, `DataFile`, `Describe`. */
  kind: string;
  name: string;
  line?: number;
  /** The file that holds its items, relative to the root, if it is not the collected one. */
  file?: string;
  /** An index into the file's groups. */
  parent?: number;
}

export interface ItemInfo {
  /** The last part of the id. */
  name: string;
  /** The word in `--collect-only`, if it is not `Function`. */
  kind?: string;
  line?: number;
  /** An index into the file's groups. */
  group?: number;
  /** Nearest first. Arguments that are not plain data are left out. */
  marks?: Mark[];
  /** May run on any worker, apart from its neighbours. */
  independent?: true;
  /** Names of the fixtures it uses; only for `--collect-only -v`. */
  fixtures?: string[];
}

export interface FileInfo {
  /** Relative to the root. */
  file: string;
  /** The word in `--collect-only`: `Module`, `DataFile`, `File`. */
  kind: string;
  groups: GroupInfo[];
  items: ItemInfo[];
  /** Items left out because others in the file are marked `.only`. */
  focused?: number;
}

/** Whether the scheduler has to say where and when an item runs, so that its file cannot be streamed. */
export function needsScheduler({ independent, marks = [] }: ItemInfo): boolean {
  return independent || marks.some(({ name }) => SCHEDULING_MARKS.includes(name));
}

/** The groups around an item, outermost first. */
export function groupsOf(file: FileInfo, item: ItemInfo): GroupInfo[] {
  const groups = [];
  for (let at = item.group; at !== undefined; at = file.groups[at].parent) groups.unshift(file.groups[at]);
  return groups;
}

export function idOf(file: FileInfo, item: ItemInfo): string {
  if (item.group === undefined) return `${file.file}::${item.name}`;
  return [file.file, ...groupsOf(file, item).map((group) => group.name), item.name].join("::");
}

const digests = new WeakMap<FileInfo, string>();

/** Equal for two listings that have the same ids in the same order. */
export function digestOfListing(file: FileInfo): string {
  return getOrAdd(digests, file, () => {
    const groups = file.groups.map(({ name, parent }) => `${parent} ${name}`);
    const items = file.items.map(({ name, group }) => `${group} ${name}`);
    return checksum([...groups, ...items].join("\n"));
  });
}
