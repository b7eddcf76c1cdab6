/** What the parts of the page share. Text enters the page only through `element`, and so is never read as markup. */

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function formatTime(milliseconds) {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export function formatCount(count) {
  return count.toLocaleString("en");
}

export function isFailing({ outcome }) {
  return outcome === "failed" || outcome === "error";
}
