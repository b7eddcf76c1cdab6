/** What the parts of the terminal report share: the screen, the colours, and how ids and headings look. */

import { isWithin, relativeId } from "../../base/paths.ts";
import { oneLine, printable, widthOf } from "../../base/printable.ts";
import { createStyle, type Style } from "../../base/style.ts";
import type { ItemResult } from "../../model/events.ts";
import type { Settings } from "../../model/settings.ts";
import { RUN_ID } from "../outcomes.ts";
import { type Output, Screen, type Service } from "./screen.ts";

export class View {
  readonly settings: Settings;
  readonly screen: Screen;
  readonly style: Style;
  readonly isTerminal: boolean;
  /** Whether tests or prompts write to the screen too. */
  readonly shared: boolean;
  readonly #wayToRoot: string;

  constructor(settings: Settings, output: Output, service?: Service) {
    const { root, cwd } = settings;
    this.settings = settings;
    this.isTerminal = output.isTerminal;
    this.shared = !settings.capture || settings.pdb || settings.update === "ask";
    this.screen = new Screen(output, this.shared, service);
    this.style = createStyle(settings.color);
    this.#wayToRoot = cwd === root || isWithin(root, cwd) ? "" : `${relativeId(cwd, root)}/`;
  }

  /** An id that works as an argument. From outside the root, that takes the way to the root before it. */
  id(id: string): string {
    return oneLine(id === RUN_ID ? id : this.#wayToRoot + id);
  }

  /** `___ title _______`, across the screen. */
  heading(filler: string, title: string): string {
    const start = `${filler.repeat(3)} ${title}`;
    const room = this.screen.width - widthOf(start) - 1;
    return room > 0 ? `${start} ${filler.repeat(room)}` : start;
  }

  captured(result: Pick<ItemResult, "stdout" | "stderr">): string {
    let text = "";
    for (const stream of ["stdout", "stderr"] as const) {
      if (!result[stream]) continue;
      const output = printable(result[stream], this.settings.color);
      text += `${this.style.dim(this.heading("-", `Captured ${stream}`))}\n`;
      text += output.endsWith("\n") ? output : `${output}\n`;
    }
    return text;
  }
}
