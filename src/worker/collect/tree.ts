/** Builds a file's items and its listing from what the collectors yield. */

import { PlainError } from "../../base/errors.ts";
import { getOrAdd } from "../../base/maps.ts";
import type { Routine } from "../../base/maybe_async.ts";
import { relativeId } from "../../base/paths.ts";
import { oneLine } from "../../base/printable.ts";
import type { FileInfo, ItemInfo } from "../../model/listing.ts";
import { plainMark } from "../../model/marks.ts";
import type { GroupSpec, NodeSpec } from "../../model/nodes.ts";
import type { FileRequest, WorkerSetup } from "../../model/protocol.ts";
import type { FileSpec, Holder } from "../../plugins/hooks.ts";
import type { Definition, ScopeName, ScopeNode } from "../fixtures/definition.ts";
import { defineSetup, type Registry } from "../fixtures/registry.ts";
import type { Container, Item, Module } from "./item.ts";
import { type Draft, draftsOf } from "./variants.ts";

/** A part of a file that could not be collected. */
export interface BrokenPart {
  id: string;
  file: string;
  line?: number;
  thrown: unknown;
}

export class Tree {
  readonly items: Item[] = [];
  readonly broken: BrokenPart[] = [];
  readonly dataFiles: string[] = [];
  /** The fixtures that can be seen anywhere in the file. */
  readonly registries: Registry[] = [];
  readonly #info: FileInfo;
  readonly #request: FileRequest;
  readonly #setup: WorkerSetup;
  readonly #taken = new Map<string, Map<string, number>>();

  constructor(request: FileRequest, setup: WorkerSetup) {
    this.#request = request;
    this.#setup = setup;
    this.#info = { file: request.file, kind: "File", groups: [], items: [] };
  }

  *add(spec: FileSpec, module: Module, inherited: Registry): Routine<void> {
    const { file } = this.#request;
    if (this.#info.kind === "File") this.#info.kind = spec.kind;
    if (spec.focused) this.#info.focused = spec.focused;
    yield* this.#addAll(spec.children, {
      id: file,
      taken: this.#takenIn(file),
      file,
      node: module,
      module,
      classNode: undefined,
      cls: undefined,
      index: undefined,
      marks: spec.marks ?? [],
      ...this.#registriesOf(spec, module, "module", inherited),
    });
  }

  /** Puts the items in their final order, and describes them for the coordinator. */
  finish(): FileInfo {
    groupByExclusiveValues(this.items);
    return { ...this.#info, items: this.items.map((item) => this.#describe(item)) };
  }

  *#addAll(specs: Iterable<NodeSpec>, container: Container): Routine<void> {
    for (const spec of specs) {
      if (typeof spec?.name !== "string" || !("children" in spec || typeof spec.run === "function")) {
        throw new PlainError("A collector gave something that is not an item; an item is { name, line?, run }");
      }
      if ("children" in spec) {
        yield* this.#addGroup(spec, container);
        continue;
      }
      const drafts = draftsOf(spec, container, this.#setup.settings);
      for (const draft of Array.isArray(drafts) ? drafts : (yield drafts) as Draft[]) this.#addItem(draft);
    }
  }

  *#addGroup(spec: GroupSpec & Holder, outer: Container): Routine<void> {
    const name = oneLine(spec.name);
    const id = `${outer.id}::${name}`;
    const ownFile = spec.file && relativeId(this.#setup.settings.root, spec.file);
    if (ownFile) this.dataFiles.push(ownFile);
    if (!this.#isWanted(id, ownFile)) return;

    const node = { parent: outer.node };
    const container: Container = {
      id,
      taken: this.#takenIn(id),
      node,
      module: outer.module,
      classNode: spec.cls ? node : outer.classNode ?? node,
      cls: spec.cls ?? outer.cls,
      file: ownFile ?? outer.file,
      index: this.#info.groups.push({ kind: spec.kind, name, line: spec.line, file: ownFile, parent: outer.index }) - 1,
      marks: [...spec.marks ?? [], ...outer.marks],
      ...this.#registriesOf(spec, node, "class", outer.registry),
    };
    try {
      yield* this.#addAll((yield spec.children()) as Iterable<NodeSpec>, container);
    } catch (thrown) {
      this.broken.push({ id, file: container.file, line: spec.line, thrown });
    }
  }

  #isWanted(id: string, ownFile: string | undefined): boolean {
    const { only } = this.#request;
    if (!only || (only.files.length > 0 && (ownFile === undefined || only.files.includes(ownFile)))) return true;
    return only.ids.some((wanted) => `${wanted}::`.startsWith(`${id}::`) || id.startsWith(`${wanted}::`));
  }

  #addItem({ name: given, spec, container, marks, plan, variant, problem }: Draft): void {
    const { taken } = container;
    const { project, isInSeveral } = this.#request;
    const stem = oneLine(isInSeveral ? `${given}[${this.#setup.settings.projects[project!].name}]` : given);
    let name = stem;
    while (taken.has(name)) {
      taken.set(stem, taken.get(stem)! + 1);
      name = `${stem} (${taken.get(stem)})`;
    }
    taken.set(name, 1);
    this.items.push({ id: `${container.id}::${name}`, name, spec, container, marks, plan, variant, problem });
  }

  /** Two groups with one name have one id, so their items are numbered together. */
  #takenIn(id: string): Map<string, number> {
    return getOrAdd(this.#taken, id, () => new Map());
  }

  #registriesOf(holder: Holder, node: ScopeNode, scope: ScopeName, outer: Registry) {
    const { setups = [], fixtures = [] } = holder;
    const definitions = setups.map((setup) => defineSetup(setup, node, scope));
    const handedDown = definitions.filter((_, index) => setups[index].per !== "child");
    const registry = outer.with([...handedDown, ...fixtures]);
    const itemRegistry = handedDown.length < definitions.length ? outer.with([...definitions, ...fixtures]) : registry;
    this.registries.push(registry);
    return { registry, itemRegistry };
  }

  #describe({ name, spec, container, marks, plan }: Item): ItemInfo {
    const info: ItemInfo = { name, line: spec.line };
    if (container.index !== undefined) info.group = container.index;
    if (spec.kind) info.kind = spec.kind;
    if (spec.independent) info.independent = true;
    if (marks.length > 0) info.marks = marks.map(plainMark);
    if (this.#setup.listing === "uses") {
      info.fixtures = plan.steps.filter((step) => !step.definition.around).map((step) => step.definition.name);
    }
    return info;
  }
}

/** Brings together the items that share a value of an `exclusive` fixture. Those that use none join the first. */
function groupByExclusiveValues(items: Item[]): void {
  const exclusive = new Set<Definition>();
  for (const { plan } of items) {
    for (const definition of plan.parametrized) {
      if (definition.exclusive && definition.scope !== "function") exclusive.add(definition);
    }
  }
  for (const definition of [...exclusive].reverse()) {
    const choice = (item: Item) => item.variant?.choices.get(definition) ?? 0;
    items.sort((a, b) => choice(a) - choice(b));
  }
}
