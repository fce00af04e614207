// The parts of a headline.

import { messageOf } from "../api.js";
import type { Warning } from "../types.js";
import { type Child, element, present } from "../view/dom.js";
import { failureNotice, warningNotices } from "../view/notices.js";
import { amount, count, figure } from "../view/numbers.js";
import { titlesOf } from "../words.js";

export interface Headline {
  /** The first is the largest. With none, nothing has a price. */
  facts: Child[];
  warnings: Warning[];
  /** A sentence for each way in which the answer falls short. */
  shortfalls?: (string | false)[];
  actions?: Child[];
}

/** What a result says of its own accuracy. */
export interface Errors {
  errorEstimate: number;
  smileError?: number;
}

/** The value by the method `copula`. */
export type Copula = () => Promise<{ value: number; errorEstimate: number; warnings: Warning[] }>;

export function fact(name: string, value: string, ...notes: Child[]): HTMLElement {
  const lines = present(notes).map((note) => element("dd", "note", note));
  return element("div", "", element("dt", "", name), element("dd", "value", value), ...lines);
}

/** A button that asks the service for something, and gives way to what `act` returns, if anything. */
export function action(label: string, act: () => Promise<Child[]>): HTMLElement {
  const button = element("button", "action", label);
  const outcome = element("span", "");
  button.addEventListener("click", async () => {
    button.disabled = true;
    outcome.replaceChildren(" Working…");
    try {
      outcome.replaceChildren(...present(await act()));
      button.hidden = outcome.hasChildNodes();
    } catch (error) {
      outcome.replaceChildren(element("p", "refused", messageOf(error)));
    }
    button.disabled = false;
  });
  return element("span", "", button, outcome);
}

export function sumOf(results: Errors[]): Errors {
  const total = (field: keyof Errors): number => results.reduce((sum, result) => sum + (result[field] ?? 0), 0);
  return { errorEstimate: total("errorEstimate"), smileError: total("smileError") };
}

export function plusOrMinus({ errorEstimate, smileError = 0 }: Errors): string {
  return `± ${figure(errorEstimate + smileError, 2)}`;
}

/** In money, a fraction of a cent is nothing to know. */
export function isToTheCent({ errorEstimate, smileError = 0 }: Errors): boolean {
  return errorEstimate + smileError < 0.01;
}

/** With a smile, its notes give the rule's part, and offer the price that the rule stands in for. Else it has `note`. */
export function accuracyFact(errors: Errors, note: Child, copula: Copula, known: Warning[]): HTMLElement {
  if (!errors.smileError) return fact("Accurate to", plusOrMinus(errors), note);
  const offer = action("Price by the copula", async () => {
    const { value, errorEstimate, warnings } = await copula();
    const titles = titlesOf(warnings.filter(({ code }) => known.every((one) => one.code !== code)));
    return [
      "Copula ",
      element("strong", "copula", amount(value)),
      ` ${plusOrMinus({ errorEstimate })}`,
      titles.length > 0 && element("p", "warned", titles.join(". ")),
    ];
  });
  return fact(
    "Accurate to",
    plusOrMinus(errors),
    `smile ${figure(errors.smileError, 2)}, engine ${figure(errors.errorEstimate, 2)}`,
    offer,
  );
}

/** It is green only if nothing was refused, and nothing warned of. */
function checksFact(warnings: number, isShort: boolean): HTMLElement {
  const tally = warnings > 0 && count(warnings, "warning");
  const checks = isShort ? fact("Checks", "Incomplete", tally) : fact("Checks", tally || "No warnings");
  checks.className = isShort ? "refused" : tally ? "warned" : "clear";
  return checks;
}

/** `stamp` says what was priced, and for which day. `faults` are the lines on what was refused. */
export function linesOf(
  { facts, warnings, shortfalls = [], actions = [] }: Headline,
  stamp: Child[],
  faults: Child[],
): Child[] {
  const short = shortfalls.filter((sentence) => sentence !== false);
  return [
    element("div", "stamp", element("p", "about", ...stamp), ...actions),
    facts.length > 0
      ? element("dl", "", ...facts, checksFact(warnings.length, short.length > 0))
      : element("h2", "refused", "No value yet"),
    ...short.map((sentence) => failureNotice(element("strong", "", sentence))),
    ...faults,
    ...warningNotices(warnings),
  ];
}
