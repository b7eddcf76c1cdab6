/** The list of results and its filter. Only a page of rows is in the document at first, however many match. */

import { coloredBlock } from "./colors.js";
import { element, formatCount, formatTime, isFailing } from "./dom.js";

const PAGE_ROWS = 200;
const OPEN_FAILURES = 20;
/** The most pressing first. */
const OUTCOMES = ["failed", "error", "flaky", "xpassed", "updated", "xfailed", "skipped", "passed"];
const ORDERS = {
  outcome: { label: "Failures first", compare: (a, b) => OUTCOMES.indexOf(a.outcome) - OUTCOMES.indexOf(b.outcome) },
  duration: { label: "Slowest first", compare: (a, b) => b.duration - a.duration },
  file: { label: "By file", compare: () => 0 },
  start: { label: "As they ran", compare: (a, b) => (a.start ?? 0) - (b.start ?? 0) },
};

function byPlace(a, b) {
  return a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1;
}

function detailsOf(item) {
  const place = item.file && `${item.file}${item.line ? `:${item.line}` : ""}`;
  const when = item.start === null ? "" : `${item.worker}, ${formatTime(Math.max(item.start, 0))} into the run`;
  const parts = [element("p", { className: "dim" }, [place, when].filter(Boolean).join(" · "))];
  if (item.blocks.length === 0 && item.message) parts.push(element("pre", {}, item.message));
  for (const [heading, text] of item.blocks) {
    if (heading) parts.push(element("h3", {}, heading));
    parts.push(coloredBlock(text));
  }
  return element("div", {}, ...parts);
}

function rowOf(item, open) {
  const summary = element(
    "summary",
    {},
    element("span", { className: `outcome ${item.outcome}` }, item.outcome),
    element("span", { className: "title" }, item.title),
    element("span", { className: "message dim" }, item.message),
    element("span", { className: "time dim" }, formatTime(item.duration)),
  );
  const row = element("details", { open }, summary);
  const fill = () => row.children.length === 1 && row.append(detailsOf(item));
  if (open) fill();
  row.ontoggle = fill;
  return row;
}

/** The filter is kept in the address, so that a link or a reload shows the same rows. */
export class ResultList {
  #items;
  #sorted = new Map();
  #matches = [];
  #outcome = "";
  #buttons = new Map();
  #search = element("input", { type: "search", placeholder: "Filter by name or message", ariaLabel: "Filter" });
  #order = element("select", { ariaLabel: "Order" });
  #rows = element("div", { id: "rows" });
  #status = element("span", { id: "status", className: "dim", role: "status" });
  #more = element("button", { onclick: () => this.#showMore() }, "Show more");

  constructor(items) {
    this.#items = items.toSorted(byPlace);
    for (const [value, { label }] of Object.entries(ORDERS)) this.#order.append(element("option", { value }, label));
    this.#addButton("", items.length);
    for (const outcome of OUTCOMES) this.#addButton(outcome, items.filter((item) => item.outcome === outcome).length);
    this.#search.oninput = this.#order.onchange = () => this.#change();
    addEventListener("hashchange", () => this.#readAddress());
    const controls = element("nav", {}, ...this.#buttons.values(), this.#search, this.#order);
    this.element = element("section", {}, controls, this.#rows, element("footer", {}, this.#status, this.#more));
    this.#readAddress();
  }

  /** Shows the results that have this text, with `first` open at the top. */
  find(text, first) {
    [this.#search.value, this.#outcome] = [text, ""];
    this.#change(first);
    this.#rows.firstChild?.scrollIntoView({ block: "nearest" });
  }

  #addButton(outcome, count) {
    if (outcome && count === 0) return;
    const onclick = () => {
      this.#outcome = this.#outcome === outcome ? "" : outcome;
      this.#change();
    };
    const label = `${formatCount(count)} ${outcome || "in all"}`;
    this.#buttons.set(outcome, element("button", { className: outcome, onclick }, label));
  }

  #readAddress() {
    const given = new URLSearchParams(location.hash.slice(1));
    this.#search.value = given.get("filter") ?? "";
    this.#outcome = this.#buttons.has(given.get("outcome")) ? given.get("outcome") : "";
    this.#order.value = Object.hasOwn(ORDERS, given.get("order")) ? given.get("order") : "outcome";
    this.#show();
  }

  #change(first) {
    this.#show(first);
    const state = { filter: this.#search.value, outcome: this.#outcome, order: this.#order.value };
    history.replaceState(null, "", `#${new URLSearchParams(Object.entries(state).filter(([, value]) => value))}`);
  }

  #show(first) {
    const order = this.#order.value;
    if (!this.#sorted.has(order)) this.#sorted.set(order, this.#items.toSorted(ORDERS[order].compare));
    const words = this.#search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const hasWord = (item, word) => (item.text ??= `${item.title} ${item.message}`.toLowerCase()).includes(word);
    this.#matches = this.#sorted.get(order).filter((item) =>
      item !== first && (!this.#outcome || item.outcome === this.#outcome) && words.every((word) => hasWord(item, word))
    );
    if (first) this.#matches.unshift(first);
    for (const [outcome, button] of this.#buttons) button.ariaPressed = String(outcome === this.#outcome);
    this.#rows.replaceChildren();
    this.#showMore();
    if (first) this.#rows.firstChild.open = true;
  }

  #showMore() {
    const from = this.#rows.children.length;
    const page = this.#matches.slice(from, from + PAGE_ROWS);
    this.#rows.append(...page.map((item, i) => rowOf(item, isFailing(item) && from + i < OPEN_FAILURES)));
    const [shown, all] = [from + page.length, this.#matches.length];
    this.#status.textContent = all === 0 ? "No results match." : `${formatCount(shown)} of ${formatCount(all)} shown`;
    this.#more.hidden = shown === all;
  }
}
