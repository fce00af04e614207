// The parts of a headline.

import { messageOf } from "../api.js";
import type { Warning } from "../types.js";
import { type Child, element, present } from "../view/dom.js";
import { warningNotices } from "../view/notices.js";
import { amount, figure } from "../view/numbers.js";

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

/** With a smile, its notes give the rule's part, and offer the price that the rule stands in for. Else it has `note`. */
export function errorFact(errors: Errors, note: Child, copula: Copula, known: Warning[]): HTMLElement {
  if (!errors.smileError) return fact("Error estimate", plusOrMinus(errors), note);
  const offer = action("Price by the copula", async () => {
    const { value, errorEstimate, warnings } = await copula();
    const codes = new Set(warnings.map(({ code }) => code).filter((code) => known.every((one) => one.code !== code)));
    return [
      "Copula ",
      element("strong", "copula", amount(value)),
      ` ${plusOrMinus({ errorEstimate })}`,
      codes.size > 0 && element("p", "warned", [...codes].join(", ")),
    ];
  });
  return fact(
    "Error estimate",
    plusOrMinus(errors),
    `smile ${figure(errors.smileError, 2)}, engine ${figure(errors.errorEstimate, 2)}`,
    offer,
  );
}

export function summary(facts: Child[], warnings: Warning[]): Child[] {
  const tally = fact("Warnings", warnings.length ? figure(warnings.length) : "None", "on this result");
  tally.className = warnings.length ? "warned" : "clear";
  return [element("dl", "", ...facts, tally), ...warningNotices(warnings)];
}

/** Each result's warnings, saying whose they are. */
export function labelled(label: string, warnings: Warning[]): Warning[] {
  return warnings.map(({ code, detail }) => ({ code, detail: `${label}: ${detail}` }));
}
