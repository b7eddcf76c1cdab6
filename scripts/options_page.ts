/** Writes the tables of docs/options.md again, from the table of options. */

import { readFileSync, writeFileSync } from "node:fs";
import { referenceTables } from "../src/cli/help.ts";

const path = new URL("../docs/options.md", import.meta.url);
const page = readFileSync(path, "utf8");
writeFileSync(path, `${page.slice(0, page.indexOf("-->"))}-->\n\n${referenceTables()}`);
