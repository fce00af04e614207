import type { Warning } from "../../src/index.js";
import { type Child, element } from "./dom.js";

export function warningNotice(...children: Child[]): HTMLElement {
  return element("p", "notice warning", ...children);
}

export function failureNotice(...children: Child[]): HTMLElement {
  return element("p", "notice failure", ...children);
}

export function warningNotices(warnings: Warning[]): HTMLElement[] {
  return warnings.map(({ code, detail }) => warningNotice(element("strong", "", code), " ", detail));
}

/** Those that are not among `known`, each once. */
export function newWarnings(warnings: Warning[], known: Warning[] = []): Warning[] {
  const seen = new Set(known.map(({ detail }) => detail));
  return warnings.filter(({ detail }) => !seen.has(detail) && seen.add(detail));
}
