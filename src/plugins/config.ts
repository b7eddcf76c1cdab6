/** The views of the run and of an item that hooks and fixtures are given. */

import { didYouMean } from "../base/text.ts";
import type { Mark } from "../model/marks.ts";
import type { Settings } from "../model/settings.ts";
import type { Config, TestNode } from "../worker/fixtures/request.ts";

export function createConfig(settings: Settings): Config {
  const { root, pluginOptions } = settings;
  return {
    root,
    option(name) {
      const key = name.replace(/^-+/, "");
      if (Object.hasOwn(pluginOptions, key)) return pluginOptions[key] ?? undefined;
      const advice = didYouMean(key, Object.keys(pluginOptions)) || "; add it in the hook addOptions";
      throw new Error(`No plugin has added the option "${key}"${advice}`);
    },
  };
}

/** `onAdd` is told of each mark that is added. */
export function createTestNode(
  facts: Pick<TestNode, "id" | "name" | "file" | "line" | "marks">,
  onAdd: (mark: Mark) => void,
): TestNode {
  const marks = [...facts.marks];
  return {
    ...facts,
    marks,
    getMark: (name) => marks.find((mark) => mark.name === name),
    addMark(given) {
      const mark = typeof given === "string" ? { name: given, args: [] } : given;
      if (!Array.isArray(mark?.args)) throw new TypeError('addMark takes a mark, such as mark.skip("reason")');
      if (mark.name === "parametrize" || mark.name === "usefixtures") {
        throw new TypeError(`It is too late for mark.${mark.name}: the item's fixtures were worked out at collection`);
      }
      marks.unshift(mark);
      onAdd(mark);
    },
  };
}
