// What a request says beside its deals and quotes, and no table need hold: the dates, the rate, and a few switches.
import { isLarge } from "./deals.js";
import { listAt, type Path, valueAt, withValue } from "./paths.js";

export type TermValue = string | number | boolean;

export interface Term {
  label: string;
  /** A switch gives its value when it is ticked. */
  kind: "date" | "percent" | "number" | { ticked: boolean };
  pathIn(request: unknown): Path;
  /** Another way to give the same thing. */
  rival?: Path;
  /** Whether to offer it, where the request does not have it. */
  suits(request: unknown): boolean;
}

const has = (request: unknown, ...path: Path): boolean => valueAt(request, path) !== undefined;
const isOfOptions = (request: unknown): boolean => has(request, "option") || has(request, "trades");
const countAssets = (request: unknown): number => Object.keys(Object(valueAt(request, ["market", "assets"]))).length;

export const TERMS = {
  date: {
    label: "Valuation date",
    kind: "date",
    pathIn: () => ["market", "valuationDate"],
    suits: (request) => !isOfOptions(request),
  },
  since: {
    label: "Last close",
    kind: "date",
    pathIn: (request) => (has(request, "previous") ? ["previous", "valuationDate"] : ["paidSince"]),
    suits: (request) => has(request, "deals") || has(request, "previous"),
  },
  rate: {
    label: "Interest rate",
    kind: "percent",
    pathIn: () => ["market", "rate"],
    rival: ["market", "discountFactors"],
    suits: () => true,
  },
  correlation: {
    label: "Correlation",
    kind: "number",
    pathIn: () => ["market", "correlation"],
    suits: (request) =>
      countAssets(request) > 1 &&
      (isOfOptions(request) || listAt(request, ["deals"]).some((deal) => !has(deal, "asset"))),
  },
  partial: {
    label: "Total without refused deals",
    kind: { ticked: true },
    pathIn: () => ["partial"],
    suits: (request) => listAt(request, ["deals"]).length > 1,
  },
  exact: { label: "No interpolation (slower)", kind: { ticked: false }, pathIn: () => ["quick"], suits: isLarge },
} satisfies Record<string, Term>;

export type TermName = keyof typeof TERMS;
export const TERM_NAMES = Object.keys(TERMS) as TermName[];

/** What the request has for a term, in either form. */
export function termIn(request: unknown, name: TermName): unknown {
  const { pathIn, rival }: Term = TERMS[name];
  return valueAt(request, pathIn(request)) ?? (rival && valueAt(request, rival));
}

/** With no value, the term is taken out. */
export function withTerm<T>(request: T, name: TermName, value?: TermValue): T {
  const { pathIn, rival }: Term = TERMS[name];
  return withValue(rival ? withValue(request, rival, undefined) : request, pathIn(request), value);
}
