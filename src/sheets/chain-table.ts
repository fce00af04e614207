// An option chain, one quote a row.
import { calendarMonth } from "../schema/common.js";
import { MOST_SMILE_QUOTES, type SmileQuotes, smileSchema } from "../schema/smile.js";
import { ASSET, type Assets, byAsset, contractCounter, VOLATILITY } from "./assets.js";
import { type Column, choice, column, date, number } from "./column.js";
import type { Layout } from "./header.js";
import type { OnOrigin, Row, Table } from "./table.js";

const { shape } = smileSchema;
const MONTH = column("month", date("month"), calendarMonth);
const STRIKE = column("strike", number("price"), shape.strikes.unwrap().element);
const TYPE = choice("type", shape.types.unwrap().element);
const PREMIUM = column("premium", number("price"), shape.premiums.unwrap().element);

export const CHAIN: Layout = {
  kind: "chain",
  description: 'an option chain, as it has "strike" but no "quantity"',
  columns: [ASSET, MONTH, STRIKE, TYPE, VOLATILITY, PREMIUM],
  needs: [[ASSET], [MONTH], [STRIKE], [VOLATILITY, PREMIUM]],
  oftenSet: [ASSET, MONTH],
};

/** One contract's quotes. Its first row says which kind they are, and whether they have types. */
interface Chain {
  quote: Column<number>;
  rows: number[];
  strikes: number[];
  types: SmileQuotes["types"];
  values: number[];
}

function add(chain: Chain, row: Row, quote: Column<number>): void {
  const first = `this contract's first quote, in row ${chain.rows[0]},`;
  if (quote !== chain.quote) row.refuse(quote, `${first} is a ${chain.quote.name}: keep to one kind.`);
  if (!chain.types && row.has(TYPE)) row.refuse(TYPE, `${first} has none: give each a type.`);
  row.holdTo(STRIKE, chain.rows.length + 1, MOST_SMILE_QUOTES, "the contract's quote");
  chain.rows.push(row.number);
  chain.strikes.push(row.need(STRIKE));
  chain.types?.push(row.need(TYPE));
  chain.values.push(row.need(quote));
}

export function readChains(table: Table, onOrigin?: OnOrigin): Assets {
  const kinds = [VOLATILITY, PREMIUM].filter((kind) => table.header.has(kind));
  const countContract = contractCounter(MONTH);
  return byAsset<Map<string, Chain>>(
    table,
    () => new Map(),
    (chains, row) => {
      const month = row.need(MONTH);
      const [quote, second] = kinds.filter((kind) => row.has(kind));
      if (second) {
        const mend = table.header.hints.toName(row.cell(second).heading);
        row.refuse(
          second,
          `the row also has a volatility, and the two may not agree: keep one column, as with ${mend}.`,
        );
      }
      if (!quote) return table.warn("quotes-dropped", row.cell(kinds[0]), "it is empty, so the row is passed over.");
      if (!chains.has(month)) {
        countContract(row, chains.size);
        const types = quote === PREMIUM || row.has(TYPE) ? [] : undefined;
        chains.set(month, { quote, rows: [], strikes: [], types, values: [] });
      }
      add(chains.get(month) as Chain, row, quote);
    },
    (chains) => ({
      contracts: [...chains].map(([month, { quote, rows, strikes, types, values }]) => {
        const smile = { strikes, ...(types && { types }), [quote === PREMIUM ? "premiums" : "volatilities"]: values };
        onOrigin?.(smile, { rows });
        return { month, smile };
      }),
    }),
  );
}
