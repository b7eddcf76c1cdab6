/** Values in titles as Vitest prints them. Titles are the keys of snapshots, so they follow the project's version. */

import { dirname } from "node:path";
import { chai } from "../../api/expect/mod.ts";
import { installedLoader } from "../../modules/loader.ts";
import { asObject, PACKAGE_JSON } from "../../modules/resolve/manifests.ts";
import { currentFile } from "../../worker/isolation/test_file.ts";
import type { TitleStyle } from "../suites/titles.ts";

const WIDTH = 40;
const INSTALLED = ["node_modules/vitest/package.json"];

const display = (): typeof import("@vitest/utils/display") => require("@vitest/utils/display");

/** Until version 5, a string was quoted and any other value was printed by Chai. */
function isOlder(): boolean {
  const { manifests, root } = installedLoader();
  const file = currentFile().path;
  const folder = file ? dirname(file) : root;
  const version = manifests.nearest(folder, INSTALLED)?.data.version ??
    asObject(manifests.nearest(folder, PACKAGE_JSON)?.data.devDependencies).vitest;
  return /^[~^]?[0-4]\./.test(String(version));
}

export const VITEST_TITLES: TitleStyle = {
  hasPositions: true,
  variable(value) {
    if (isOlder()) return chai().util.inspect(value, false, Infinity);
    if (typeof value === "string") return display().truncateString(value, WIDTH);
    return display().inspect(value, { truncate: WIDTH });
  },
  placeholder(token, value) {
    if (token === "%p") return undefined;
    return display().format([token, value], isOlder() ? {} : { truncate: WIDTH });
  },
};
