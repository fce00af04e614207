// A request of deals, as the page shows it.

import { type Api, Refusal } from "../api.js";
import { dealsHeadline } from "../headline/deals.js";
import { asSent, held, legsOf, sinceOf, sizeOf } from "../request/deals.js";
import { usedBy, vanillaOn, withoutVolatility } from "../request/markets.js";
import { parseRequest } from "../request/text.js";
import type {
  Deal,
  DealResult,
  DealsRequest,
  DealsResponse,
  DealsTotal,
  HedgeRow,
  Market,
  PricedDeal,
  QuotesRead,
} from "../types.js";
import { paletteFor, seriesOf } from "../view/chart.js";
import { Choice } from "../view/choice.js";
import { grouped, newWarnings } from "../view/notices.js";
import { count, tidy } from "../view/numbers.js";
import { outcomeOf } from "../view/samples.js";
import { type Answer, greeksFor, type Holding, once, problemsOf, type Subject } from "./subject.js";

/** A deal that priced, with any solved strike written in. */
interface Entry {
  deal: Deal;
  result: PricedDeal;
}

/** An answer in which every deal priced. */
type Complete = Omit<DealsResponse, "results"> & { results: PricedDeal[]; total: DealsTotal };

export interface Deals extends Subject {
  kind: "deals";
  request: DealsRequest;
  response: DealsResponse;
  /** The deals that were picked for the figures, and their results. */
  picked: Deal[];
  results: PricedDeal[];
  /** Their results again, with each period that was paid since the last close. */
  payments(): Promise<PricedDeal[]>;
  /** Their periods, Greeks and hedge. */
  detail(): Promise<Complete>;
  /** Other deals, on the same market. */
  holding(deals: Deal[]): Holding;
}

export const dealChoice = new Choice("Plot");

/** In years: soon enough for any contract that has not expired. */
const SOON = 1e-4;

async function complete(api: Api, request: DealsRequest): Promise<Complete> {
  const response = await api.post("v1/deals", request);
  const [problem] = problemsOf(response.results);
  if (problem) throw new Refusal(problem);
  return response as Complete;
}

function holdingOf(api: Api, { market, method, quick }: DealsRequest, deals: Deal[]): Holding {
  const legs = deals.map(legsOf);
  return {
    market: usedBy(legs, market),
    legs,
    async revalue(moved, scenarios, isIntrinsic) {
      const terms = isIntrinsic ? { market: withoutVolatility(moved) } : { market: moved, method };
      const response = await api.post("v1/deals", { ...terms, quick, deals, scenarios });
      return (response.scenarios ?? []).map(({ change = Number.NaN, errors = [], warnings }) =>
        outcomeOf((response.total?.value ?? Number.NaN) + change, [...errors, { warnings }]),
      );
    },
  };
}

/** The whole book, then each `counterparty` and `book` of several, then each deal. */
function pick(entries: Entry[], { failed, results }: DealsResponse): { label?: string; entries: Entry[] } {
  const whole = { label: failed > 0 ? `The ${count(entries.length, "deal")} that priced` : "The whole book", entries };
  const groupsBy = (field: "counterparty" | "book", word: string) =>
    grouped(entries, ({ result }) => result[field] ?? "")
      .filter((some) => some[0].result[field] && some.length < entries.length)
      .map((some) => ({ label: `${word} ${some[0].result[field]}`, entries: some }));
  const groups = [...groupsBy("counterparty", "With"), ...groupsBy("book", "Book")];
  const singly = entries.map((entry) => ({ label: `Deal ${entry.result.id} alone`, entries: [entry] }));
  const offered = entries.length > 1 ? [whole, ...groups, ...singly] : singly;
  const chosen = offered[dealChoice.among(offered.map(({ label }) => label))];
  return results.length > 1 ? chosen : { entries };
}

/** A deal has no explanation, so the quotes come from a vanilla on each smile that its hedge is on. */
async function smilesOf(api: Api, market: Market, hedge: HedgeRow[]): Promise<QuotesRead[]> {
  const probes = hedge.flatMap(({ asset, contract }) => {
    const { smile = [], contracts } = market.assets[asset];
    const dates = contracts?.some((one) => one.smile) ? [SOON] : smile.map(({ date }) => date);
    return dates.map((date) => ({ asset, contract, date, strike: 1 }));
  });
  if (probes.length === 0) return [];
  const { results } = await api.post("v1/price/batch", vanillaOn(market, probes));
  const all = results.flatMap((result) => ("error" in result ? [] : (result.explanation?.quotes ?? [])));
  return grouped(all, (one) => `${seriesOf(one)} ${one.date}`).map(([first]) => first);
}

const warningsOf = (results: DealResult[]) => results.flatMap((result) => ("error" in result ? [] : result.warnings));

function subjectOf(api: Api, request: DealsRequest, response: DealsResponse, all: Entry[]): Deals {
  const { label, entries } = pick(all, response);
  const picked = entries.map(({ deal }) => deal);
  const holding = holdingOf(api, request, picked);
  const { market } = holding;
  const warnings = [...warningsOf(response.results), ...(response.warnings ?? [])];
  const size = picked.reduce((sum, deal) => sum + sizeOf(deal), 0);
  const { method, quick } = request;
  const detail = once(() =>
    complete(api, { market, method, quick, deals: picked, greeks: greeksFor(size), periods: true, hedge: true }),
  );
  return {
    ...holding,
    kind: "deals",
    api,
    request,
    response,
    picked,
    results: entries.map(({ result }) => result),
    async payments() {
      const paidSince = sinceOf(request);
      return (await complete(api, { market, method, quick, deals: picked, paidSince, periods: true })).results;
    },
    size,
    warnings,
    scopes: label === undefined ? undefined : { book: label },
    scenarios: (response.scenarios ?? []).map(({ id, change, errors = [], warnings: own }) => ({
      x: id,
      // With `partial`, a change stands although it lacks a deal, and the headline says so.
      ...outcomeOf(change, [...(change === undefined ? errors : []), { warnings: own }]),
    })),
    detail,
    holding: (deals) => holdingOf(api, request, deals),
    async risk() {
      const { results, total } = await detail();
      // A roll's months cancel, but for rounding.
      const delta = Object.entries(total.greeks?.delta ?? {}).map(([name, one]) => [name, tidy(one, 1e6)]);
      return {
        greeks: { ...total.greeks, delta: Object.fromEntries(delta) },
        warnings: newWarnings(warningsOf(results), warnings),
      };
    },
    smiles: async () => smilesOf(api, market, (await detail()).total.hedge ?? []),
    colourOf: paletteFor(market),
  };
}

/** Sends `text` itself, so that the service judges it as it would from curl. `given` is its parsed form. */
export async function dealsAnswer(api: Api, text: string, given: DealsRequest): Promise<Answer<Deals>> {
  const sent = asSent(text, given);
  const request = sent === text ? given : (parseRequest(sent) as DealsRequest);
  const response = await api.post("v1/deals", sent);
  const entries = response.results.flatMap((result, k) =>
    "error" in result ? [] : [{ deal: held(request.deals[k], result.strike), result }],
  );
  const copula = async () => {
    const deals = entries.map(({ deal }) => deal);
    const { total, results } = await complete(api, { market: request.market, deals, method: { name: "copula" } });
    return { ...total, warnings: warningsOf(results) };
  };
  // What is kept on file is not interpolated, unless the request itself asks for that.
  const workbook = () => api.download({ ...given, periods: true, hedge: true }, "workbook");
  const csv = () => api.download(given, "csv");
  return {
    headline: dealsHeadline(request, response, { copula, workbook, csv }),
    problems: problemsOf(response.results),
    subject: entries.length > 0 ? subjectOf(api, request, response, entries) : undefined,
  };
}
