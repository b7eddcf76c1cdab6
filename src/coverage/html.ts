/** istanbul's HTML reporter, with the styles and scripts that it would copy from its package built in. */

import type { Context, ReportNode } from "istanbul-lib-report";
import HtmlReport from "istanbul-reports/lib/html/index.js";
import base from "../../node_modules/istanbul-reports/lib/html/assets/base.css" with { type: "text" };
import navigation from "../../node_modules/istanbul-reports/lib/html/assets/block-navigation.js" with { type: "text" };
import sorter from "../../node_modules/istanbul-reports/lib/html/assets/sorter.js" with { type: "text" };
import colours from "../../node_modules/istanbul-reports/lib/html/assets/vendor/prettify.css" with { type: "text" };
import prettify from "../../node_modules/istanbul-reports/lib/html/assets/vendor/prettify.js" with { type: "text" };

/** In place of the package's two images: a bundle holds only text. */
const ARROWS = `
.coverage-summary span.sorter { background: none !important; color: #999; height: auto; width: 1em; margin-left: 0.2em; }
.coverage-summary .sorter::after { content: "\\2195"; }
.coverage-summary .sorted .sorter::after { content: "\\2191"; color: #333; }
.coverage-summary .sorted-desc .sorter::after { content: "\\2193"; color: #333; }
`;

const ASSETS = {
  "base.css": base + ARROWS,
  "block-navigation.js": navigation,
  "sorter.js": sorter,
  "prettify.css": colours,
  "prettify.js": prettify,
};

export class BundledHtmlReport extends HtmlReport {
  constructor() {
    super({});
  }

  override onStart(_: ReportNode, context: Context): void {
    for (const [name, text] of Object.entries(ASSETS)) context.writer.writeFile(name).println(text);
  }

  override fillTemplate(node: ReportNode, data: { favicon: string }, context: Context): void {
    super.fillTemplate(node, data, context);
    data.favicon = "data:,";
  }
}
