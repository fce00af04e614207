import { groupBy } from "../../src/math/groups.js";
import type { Warning } from "../types.js";
import { titleOf } from "../words.js";
import { type Child, element } from "./dom.js";

/** Lines that a notice unfolds. Past this many, they are counted. */
const MOST_LINES = 30;

export function warningNotice(...children: Child[]): HTMLElement {
  return element("div", "notice warning", ...children);
}

export function failureNotice(...children: Child[]): HTMLElement {
  return element("div", "notice failure", ...children);
}

/** Items with the same key, in the order of each key's first. */
export function grouped<T>(items: T[], keyOf: (item: T) => string): T[][] {
  return [...groupBy(items, keyOf).values()];
}

/** Lines that stay folded under a title until they are asked for. */
export function more(
  lines: string[],
  title: Node | string = `${lines.length} more like it`,
): HTMLDetailsElement | undefined {
  if (lines.length === 0) return undefined;
  const shown =
    lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), `And ${lines.length - MOST_LINES} more.`] : lines;
  return element("details", "", element("summary", "", title), ...shown.map((line) => element("p", "", line)));
}

/** One notice for each kind of warning, with the service's words folded under it. One that may mean wrong money is open. */
export function warningNotices(warnings: Warning[]): HTMLElement[] {
  return grouped(warnings, ({ code }) => code).map((alike) => {
    const title = `${titleOf(alike[0])}${alike.length > 1 ? ` (${alike.length})` : ""}`;
    const lines = more(
      alike.map(({ detail }) => detail),
      element("strong", "", title),
    );
    if (lines) lines.open = alike[0].code === "unusual-input";
    return warningNotice(lines);
  });
}

/** Each warning, saying whose it is. */
export function labelled(label: string, warnings: Warning[]): Warning[] {
  return warnings.map(({ code, detail }) => ({ code, detail: `${label}: ${detail}` }));
}

/** Those that are not among `known`, each once. */
export function newWarnings(warnings: Warning[], known: Warning[] = []): Warning[] {
  const seen = new Set(known.map(({ detail }) => detail));
  return warnings.filter(({ detail }) => !seen.has(detail) && seen.add(detail));
}
