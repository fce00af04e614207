// A smile as the market quotes it, cleaned into plain quotes. This is done once, on the market as sent.
import type { Notice } from "../../schema/notice.js";
import type { DatedSmileQuotes, SmileQuotes } from "../../schema/smile.js";
import {
  checkUnits,
  type Drop,
  uncrossed,
  withoutPlaceholders,
  withoutRepeats,
  withoutSpikes,
  withoutUnread,
} from "./bad-quotes.js";
import { hasArbitrage, isRough, type Roughness, roughnessOf } from "./density.js";
import { d1OfDelta, type Frame, isPut, type Point, placed } from "./point.js";
import { forwardByParity, volatilityOfPremium } from "./premiums.js";
import { checkOrder, type Smile, smileThrough } from "./smile.js";
import { smoothed } from "./smoothing.js";

export interface Chain {
  quotes: SmileQuotes | DatedSmileQuotes;
  frame: Frame;
  /** Through the clean quotes, on the market as sent. */
  smile: Smile;
  /** Every row as it was sent, by strike. A premium that gives no volatility leaves one that is not finite. */
  rows: Point[];
  /** The rows at fault, and those that gave way to another on their strike. */
  dropped: Point[];
  unused: Point[];
  isSmoothed: boolean;
  /** Whether the clean quotes are other than those sent. */
  isChanged: boolean;
  /** What to tell each trade that reads it. */
  findings: Notice[];
}

const LEAST_TO_SMOOTH = 4;
/** A chain whose own forward is further than this from the one given was probably taken at another time. */
const MOST_FORWARD_GAP = 0.005;
const MOST_ROWS_NAMED = 20;
const SINGULAR = { strikes: "strike", moneyness: "moneyness", deltas: "delta" };

function rowsOf(quotes: SmileQuotes, frame: Frame, discount: number): Point[] {
  const { axis, forward, time } = frame;
  const { volatilities, premiums, types } = quotes;
  const places = quotes[axis] as number[];
  const rows: Point[] = [];
  let isInOrder = true;
  for (let row = 0; row < places.length; row++) {
    const written = axis === "deltas" && types ? (isPut(quotes, row) ? -1 : 1) * Math.abs(places[row]) : places[row];
    const point = placed(frame, row, written, axis === "deltas" ? d1OfDelta(written) : 0, volatilities?.[row] ?? 0);
    if (premiums)
      point.volatility = volatilityOfPremium(premiums[row] / (discount * forward), point.k, isPut(quotes, row), time);
    if (row > 0 && byStrike(rows[row - 1], point) > 0) isInOrder = false;
    rows.push(point);
  }
  return isInOrder ? rows : rows.sort(byStrike);
}

/** A delta's own k moves with its volatility, which may be the fault, so d₁ places it. */
function byStrike(a: Point, b: Point): number {
  return b.d1 - a.d1 || a.k - b.k;
}

function finding(code: Notice["code"], pointer: string, words: string, gravity: number): Notice {
  return { code, subject: pointer, pointer, words, gravity };
}

function droppedWarning({ axis, locate }: Frame, faulty: Point[], why: string): Notice {
  const dropped = faulty
    .slice(0, MOST_ROWS_NAMED)
    .map(({ row, written }) => ({ row, quote: `${SINGULAR[axis]} ${written}` }));
  const rest = faulty.length > dropped.length ? `, and ${faulty.length - dropped.length} more that explain marks` : "";
  return { ...finding("quotes-dropped", locate(), `${rest}: ${why}.`, faulty.length), dropped };
}

function smoothedWarning({ axis, locate }: Frame, before: Point[], after: Point[]): Notice {
  const changes = before.map(({ volatility }, j) => Math.abs(after[j].volatility - volatility));
  const at = changes.indexOf(Math.max(...changes));
  const [change, from, to] = [changes[at], before[at].volatility, after[at].volatility].map((x) => x.toPrecision(3));
  const words = ` has rough quotes, which were smoothed. The largest change in a volatility is ${change}: from ${from} to ${to}, at ${SINGULAR[axis]} ${before[at].written}. "fit": "exact" keeps them.`;
  return finding("smile-smoothed", locate(), words, changes[at]);
}

function arbitrageWarning({ locate }: Frame, { dip }: Roughness): Notice {
  const words = ` implies a negative density, so some butterflies have a negative price, and a gamma may have the wrong sign: check its quotes.`;
  return finding("smile-arbitrage", locate(), words, dip);
}

function offForwardWarnings(quotes: SmileQuotes, { forward, shift, locate }: Frame, discount: number): Notice[] {
  const given = forward - shift;
  const implied = forwardByParity(quotes, given, discount) ?? given;
  const gap = Math.abs(implied - given) / forward;
  if (!(gap > MOST_FORWARD_GAP)) return [];
  const [own, other] = [implied, given].map((price) => Number(price.toPrecision(6)));
  const words = ` implies a forward of ${own}, and is read at the one given, ${other}: send the premiums and the price of one moment.`;
  return [finding("chain-off-forward", locate(), words, gap)];
}

/** `discount` is from the smile's expiry, and is read only for premiums. */
export function cleanChain(quotes: SmileQuotes, frame: Frame, discount: number): Chain {
  const { fit = "auto", premiums } = quotes;
  const findings = premiums ? offForwardWarnings(quotes, frame, discount) : [];
  const dropped: Point[] = [];
  const unused: Point[] = [];
  const drop: Drop = (points, isFaulty, why) => {
    const faulty = points.filter(isFaulty);
    if (faulty.length === 0) return points;
    dropped.push(...faulty);
    findings.push(droppedWarning(frame, faulty, why));
    return points.filter((point, at) => !isFaulty(point, at));
  };

  const rows = rowsOf(quotes, frame, discount);
  checkUnits(frame, rows);
  let points = premiums ? withoutUnread(frame, rows, drop, unused) : rows;
  if (fit !== "exact") points = withoutPlaceholders(points, drop);
  points = withoutRepeats(frame, points, quotes, unused);
  if (fit !== "exact") points = withoutSpikes(points, drop);
  if (frame.axis === "deltas") points = uncrossed(points);
  checkOrder(frame, points);

  let smile = smileThrough(frame, points);
  let roughness = roughnessOf(smile);
  const isSmoothed = points.length >= LEAST_TO_SMOOTH && (fit === "smooth" || (fit === "auto" && isRough(roughness)));
  if (isSmoothed) ({ smile, roughness } = smoothed(frame, points));
  if (isSmoothed && fit === "auto") findings.push(smoothedWarning(frame, points, smile.points));
  if (hasArbitrage(roughness)) findings.push(arbitrageWarning(frame, roughness));
  const isChanged = isSmoothed || premiums !== undefined || points.length < rows.length;
  return { quotes, frame, smile, rows, dropped, unused, isSmoothed, isChanged, findings };
}
