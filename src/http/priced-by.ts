// What decides an answer's figures, beside its request. A header of /v1/deals carries it, so that the command can tell
// whether a service's answer is the one that it would have found itself.
import { createHash } from "node:crypto";
import type { Limits } from "../pricer/cost.js";
import { VERSION } from "./package.js";

export const PRICED_BY = "x-priced-by";

/** A digest of how this runtime rounds the functions that pricing calls. Another processor or Node may differ in the last bit. */
function arithmetic(): string {
  const hash = createHash("sha256");
  const points = Float64Array.from({ length: 500 }, (_, k) => (k + 1) / 71);
  for (const call of [Math.exp, Math.expm1, Math.log, Math.log1p, Math.log2, Math.sin, Math.cos])
    hash.update(points.map((x) => call(x)));
  return hash.digest("hex").slice(0, 8);
}

const BUILD = `${VERSION} arithmetic=${arithmetic()}`;

/** `limits` are given if any price was integrated, as they say how far it was refined. Other limits only refuse. */
export function pricedBy(limits?: Limits): string {
  if (!limits) return BUILD;
  const { maxIntegrationSeconds, maxWorkSeconds } = limits;
  const cut = maxWorkSeconds < maxIntegrationSeconds ? ` MAX_WORK_SECONDS=${maxWorkSeconds}` : "";
  return `${BUILD} MAX_INTEGRATION_SECONDS=${maxIntegrationSeconds}${cut}`;
}
