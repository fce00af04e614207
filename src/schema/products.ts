// The exchanges' conventions, as rows of data. The schema takes its names from them, and market/futures/products.ts their dates.

export const SETTLES = ["average", "trade-month", "first-of-month"] as const;
export type Settles = (typeof SETTLES)[number];

/** A day that is some business days before another. */
export interface ExpiryRule {
  back: number;
  /** A day of a month, which is 0 for the delivery month and −1 for the one before. Default: the last trade. */
  before?: { month: number; day: number };
  /** Days that it moves back from. */
  avoids?: "festival-eve" | "last-trade" | "closure-eve" | "all-but-friday";
}

interface Listing {
  /** Of its pricing days. */
  calendar: "NYMEX" | "ICE";
  /** Units of the price in one contract. */
  lotSize?: number;
}

export interface IndexRow extends Listing {
  settles: Settles;
}

export interface FuturesRow extends Listing {
  lastTrade: Required<Pick<ExpiryRule, "before">> & ExpiryRule;
  options: ExpiryRule;
  /** The calendar that those two count on. Default: `calendar`. */
  countsOn?: "LONDON";
  rollDays?: number;
  /** The codes of the months that it lists. Default: all. */
  months?: string;
  /** Whether its options' premiums are margined, and so not discounted. */
  margined?: true;
  /** How its swaps price, where that is not by the month's average. */
  swapsPrice?: "last-trade" | "prompt";
}

const MONTH_START = { month: 0, day: 1 };

const REFINED: FuturesRow = {
  calendar: "NYMEX",
  lotSize: 42_000,
  lastTrade: { back: 1, before: MONTH_START },
  options: { back: 3 },
};
const ICE_OIL = { calendar: "ICE", countsOn: "LONDON", rollDays: 1, margined: true } as const;
const CRUDE_INDEX = { calendar: "NYMEX", lotSize: 1000 } as const;
const GAS_LIQUID: IndexRow = { calendar: "NYMEX", lotSize: 42_000, settles: "average" };
const METAL: FuturesRow = {
  calendar: "NYMEX",
  lastTrade: { back: 3, before: { month: 1, day: 1 } },
  options: { back: 4, before: MONTH_START, avoids: "closure-eve" },
};
const GRAIN: FuturesRow = {
  calendar: "NYMEX",
  lastTrade: { back: 1, before: { month: 0, day: 15 } },
  options: { back: 3, before: MONTH_START, avoids: "all-but-friday" },
};

export const PRODUCT_ROWS = {
  "NYMEX:CL": {
    calendar: "NYMEX",
    lotSize: 1000,
    // Three business days before the last one up to the 25th, which is four before the 26th.
    lastTrade: { back: 4, before: { month: -1, day: 26 } },
    options: { back: 3 },
  },
  "NYMEX:RB": REFINED,
  "NYMEX:HO": REFINED,
  "NYMEX:NG": {
    calendar: "NYMEX",
    lotSize: 10_000,
    lastTrade: { back: 3, before: MONTH_START },
    options: { back: 1 },
    swapsPrice: "last-trade",
  },
  "ICE:B": {
    ...ICE_OIL,
    lotSize: 1000,
    lastTrade: { back: 1, before: { month: -1, day: 1 }, avoids: "festival-eve" },
    options: { back: 3, avoids: "festival-eve" },
  },
  "ICE:G": { ...ICE_OIL, lotSize: 100, lastTrade: { back: 2, before: { month: 0, day: 14 } }, options: { back: 5 } },
  "ICE:TFM": {
    calendar: "ICE",
    countsOn: "LONDON",
    lastTrade: { back: 2, before: MONTH_START },
    // The last business day that is five days or more before the 1st.
    options: { back: 1, before: { month: 0, day: -3 }, avoids: "last-trade" },
    swapsPrice: "prompt",
  },
  "NYMEX:CS": { ...CRUDE_INDEX, settles: "average" },
  "NYMEX:FF": { ...CRUDE_INDEX, settles: "average" },
  "NYMEX:WTT": { ...CRUDE_INDEX, settles: "trade-month" },
  "NYMEX:HTT": { ...CRUDE_INDEX, settles: "trade-month" },
  "NYMEX:B0": GAS_LIQUID,
  "NYMEX:D0": GAS_LIQUID,
  "NYMEX:C0": GAS_LIQUID,
  "NYMEX:7Q": GAS_LIQUID,
  "COMEX:GC": { ...METAL, lotSize: 100 },
  "COMEX:SI": { ...METAL, lotSize: 5000 },
  "COMEX:HG": { ...METAL, lotSize: 25_000 },
  "CBOT:ZC": { ...GRAIN, months: "HKNUZ", lotSize: 5000 },
  "CBOT:ZW": { ...GRAIN, months: "HKNUZ", lotSize: 5000 },
  "CBOT:ZS": { ...GRAIN, months: "FHKNQUX", lotSize: 5000 },
  "CBOT:ZM": { ...GRAIN, months: "FHKNQUVZ", lotSize: 100 },
  "CBOT:ZL": { ...GRAIN, months: "FHKNQUVZ", lotSize: 60_000 },
} satisfies Record<string, FuturesRow | IndexRow>;

export type ProductName = keyof typeof PRODUCT_ROWS;
export const PRODUCT_NAMES = Object.keys(PRODUCT_ROWS) as [ProductName, ...ProductName[]];
