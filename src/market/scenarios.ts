// What a request's scenarios must have to suit its market.
import { childPointer, PricingError, refusal, show } from "../schema/problem.js";
import type { Scenario } from "../schema/scenario.js";
import { type Market, requireAsset } from "./market.js";
import { parseDay } from "./time/dates.js";

function checkDate(date: string, { clock, quotes }: Market, pointer: string): void {
  if (quotes.valuationDate === undefined)
    throw refusal(
      "invalid-request",
      pointer,
      `${date} is a later valuation date: add the first, market.valuationDate.`,
    );
  if (clock.checked(parseDay(date), date, () => pointer) < clock.today)
    throw refusal(
      "invalid-request",
      pointer,
      `${date} is before the valuationDate, ${quotes.valuationDate}: send a later date. To replay a past day, send its moves in contracts.`,
    );
}

/** A faulty asset passes: it fails its own trades, and spares the rest. */
function isPlainAsset(market: Market, name: string, locate: () => string): boolean {
  try {
    return !market.asset(name, locate).strip;
  } catch (error) {
    if (error instanceof PricingError) return false;
    throw error;
  }
}

/** Refuses the request if a scenario names what the market lacks. The list stands at `/scenarios`. */
export function checkScenarios(scenarios: Scenario[], market: Market): void {
  const strips = new Set<string>();
  for (const [index, scenario] of scenarios.entries()) {
    for (const field of ["level", "volatility", "contracts"] as const)
      for (const name of Object.keys(scenario[field] ?? {})) {
        const locate = (): string => childPointer(`/scenarios/${index}/${field}`, name);
        requireAsset(market.quotes, name, locate);
        if (field !== "contracts" || strips.has(name)) continue;
        if (isPlainAsset(market, name, locate))
          throw refusal(
            "invalid-request",
            locate(),
            `${show(name)} has no contracts: move it with level and volatility.`,
          );
        strips.add(name);
      }
    if (scenario.date !== undefined) checkDate(scenario.date, market, `/scenarios/${index}/date`);
  }
}
