// The parts of a headline.
import type { Warning } from "../../src/index.js";
import { type Child, element } from "../view/dom.js";
import { warningNotices } from "../view/notices.js";
import { figure } from "../view/numbers.js";

export function fact(name: string, value: string, note?: Child): HTMLElement {
  return element(
    "div",
    "",
    element("dt", "", name),
    element("dd", "value", value),
    note && element("dd", "note", note),
  );
}

export function summary(facts: Child[], warnings: Warning[]): Child[] {
  const tally = fact("Warnings", warnings.length ? figure(warnings.length) : "None", "on this result");
  tally.className = warnings.length ? "warned" : "clear";
  return [element("dl", "", ...facts, tally), ...warningNotices(warnings)];
}
