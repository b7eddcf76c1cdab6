/** `--changed`: the tests that the changes since a git revision can affect. */

import type { Settings } from "../../model/settings.ts";
import type { Narrowing } from "../select/narrowing.ts";
import { changedSince } from "./git.ts";
import { Impact } from "./impact.ts";
import { lookAt } from "./project.ts";

/** Nothing if that is all of them. */
export function affectedSince(revision: string, settings: Settings): Narrowing | undefined {
  return new Impact(settings).of(changedSince(revision, settings.root), lookAt(settings));
}
