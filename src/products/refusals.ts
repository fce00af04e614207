// A deal's refusal, with its pointers made to lead into the request as it was sent.
import { z } from "zod";
import { identifier } from "../schema/common.js";
import type { PeriodDeal } from "../schema/deal.js";
import type { FailedDeal } from "../schema/deal-responses.js";
import { type Fault, PricingError } from "../schema/problem.js";

/** Pointers that lead from the root already. */
const ROOTED = /^\/(market|previous|method|scenarios|deals)(\/|$)/;
const LEG_FIELD = /^\/option(\/legs(?:\/\d+\/(?:asset|weight|nearby|conversion))?)$/;

/** A fault of an option that was made from a strip. Only its legs stand in the request. */
function ofPeriod({ pointer, detail }: Fault, { legs }: Partial<PeriodDeal>): Fault {
  const field = LEG_FIELD.exec(pointer)?.[1];
  if (legs || !field) return { pointer: field ?? "", detail };
  return {
    pointer: "/asset",
    detail: field.endsWith("conversion") ? `${detail} A deal takes it in legs, in place of asset.` : detail,
  };
}

/** `sent` is the deal, which may not be valid. */
export function failedDeal(sent: unknown, position: number, { code, errors }: PricingError): FailedDeal {
  const deal = Object(sent) as Partial<PeriodDeal> & { option?: unknown };
  const faults = errors.map((fault) => {
    if (ROOTED.test(fault.pointer)) return fault;
    const { pointer, detail } = !deal.option && /^\/option(\/|$)/.test(fault.pointer) ? ofPeriod(fault, deal) : fault;
    return { pointer: `/deals/${position}${pointer}`, detail };
  });
  return { id: z.validate(identifier, deal.id) ? deal.id : null, error: new PricingError(code, faults).problem };
}

/** The book or counterparty that a deal was meant for, even if it is not valid: that total lacks it. */
export function labelOf(sent: unknown, field: "book" | "counterparty"): string | undefined {
  const label = (Object(sent) as Record<string, unknown>)[field];
  return typeof label === "string" || typeof label === "number" ? String(label) : undefined;
}
