// What decides an answer's figures, beside its request. A header of /v1/deals carries it, so that the command can tell
// whether a service's answer is the one that it would have found itself.
import type { Limits } from "../pricer/cost.js";
import { VERSION } from "./package.js";

export const PRICED_BY = "x-priced-by";

/** `limits` are given if any price was integrated, as they say how far it was refined. Other limits only refuse. */
export function pricedBy(limits?: Limits): string {
  if (!limits) return VERSION;
  const { maxIntegrationSeconds, maxWorkSeconds } = limits;
  const cut = maxWorkSeconds < maxIntegrationSeconds ? ` MAX_WORK_SECONDS=${maxWorkSeconds}` : "";
  return `${VERSION} MAX_INTEGRATION_SECONDS=${maxIntegrationSeconds}${cut}`;
}
