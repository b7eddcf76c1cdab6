/** The HTML report: as it is written, and as a browser shows it. */

import { pathToFileURL } from "node:url";
import { assert, type Fixtures, mark } from "runner";
import type { Failure } from "../../src/model/events.ts";
import { onOneHost, succeed, which } from "../ship/support.ts";
import { play, result, run } from "./playback.ts";

const CHROMIUM = which("chromium") ?? which("chromium-browser");
const HOSTILE = "</script><img src=x><!--";

const details = [{ type: "removed", text: "a one", marks: [[2, 5]] }, { type: "added", text: "a two" }];
const failure = { phase: "call", message: "differs", error: { name: "Error", message: HOSTILE, details } } as Failure;
const RESULTS = [
  ...Array.from({ length: 300 }, (_, i) => result(`cart ${i}`, "passed", { started: i * 2, duration: 0.002 })),
  result("other", "passed", { started: 0, duration: 0.75, worker: "w1", file: "b.ts" }),
  result(`cart ${HOSTILE}`, "failed", { started: 100, failures: [failure], stdout: `\x1b[32mok\x1b[0m ${HOSTILE}` }),
];

export async function test_the_page_needs_nothing_else_and_text_stays_text({ tmpdir }: Fixtures) {
  const events = run(RESULTS, { exitCode: 2, notRun: 1, stopped: "interrupted" });
  events.splice(1, 0, { type: "warning", warning: { message: HOSTILE, file: HOSTILE } });
  await play(tmpdir.path, ["--html=r.html", "--tb=no"], events);
  const page = tmpdir.read("r.html");
  assert(page.includes("<h1>1 failed, 301 passed, 1 not run in 1.50s (interrupted)</h1>"));
  assert.equal(page.match(/<\/script|<img|<!--|https?:|^import /gm), ["</script", "</script"]);
  // Without scripts, the failures can still be read.
  assert(/<pre>[^<]*- a one\nE {3}\+ a two/.test(page));
  const { rows } = JSON.parse(/id="data">(.*?)<\/script>/s.exec(page)![1]);
  assert.equal(rows.slice(-3).map((row: unknown[]) => row.slice(0, 4)), [
    ["a.ts::other", "passed", 750, 0],
    [`a.ts::cart ${HOSTILE}`, "failed", 250, 100],
    ["(the run)", "error", 0, null],
  ]);
}

export const test_a_browser_shows_it = mark.skipIf(!CHROMIUM, "Chromium is not installed")(
  onOneHost(async ({ tmpdir }: Fixtures) => {
    await play(tmpdir.path, ["--html=r.html"], run(RESULTS));
    const output = await succeed([
      CHROMIUM,
      ...["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"],
      ...["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"],
      ...process.getuid?.() === 0 ? ["--no-sandbox"] : [],
      `--user-data-dir=${tmpdir.join("profile")}`,
      "--dump-dom",
      `${pathToFileURL(tmpdir.join("r.html"))}#filter=CART`,
    ]);
    const main = /<main>.*<\/main>/s.exec(output)![0];
    const texts = (pattern: RegExp) => [...main.matchAll(pattern)].map(([, text]) => text.replace(/<.*?>/g, ""));
    assert.equal(texts(/id="status"[^>]*>(.*?)</g), ["200 of 301 shown"]);
    assert.equal(texts(/class="title">(.*?)</g)[0], "a.ts::cart &lt;/script&gt;&lt;img src=x&gt;&lt;!--");
    assert(main.includes('<span class="green inverse">one</span>') && main.includes('<span class="green">ok</span>'));
    assert(!main.includes("<img"));
    // The failure overlaps the other items of its worker, so it has a lane of its own.
    assert.equal(texts(/<div style="[^"]*">(w\d.*?)<\/div>/g), ["w0 40% busy", "w0 17% busy", "w1 50% busy"]);
  }),
);
