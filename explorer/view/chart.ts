import { type Markish, type PlotOptions, plot, pointer, tip } from "@observablehq/plot";
import { element } from "./dom.js";

export const BLUE = "#1d5fbf";
export const GREY = "#66707c";
export const AMBER = "#b45309";
export const RED = "#c0262d";

/** For contracts. It keeps clear of the colours of a warning and a failure. */
const PALETTE = [BLUE, "#0f9488", "#8b4fc9", "#5c8a12", "#d1479a", "#1f9bd1", "#7a5c3e", "#334155"];

/** Gives each name one colour: those in `names` in their order, and others as they come. */
export function palette(names: string[]): (name: string) => string {
  const places = new Map(names.map((name, k) => [name, k]));
  return (name) => {
    if (!places.has(name)) places.set(name, places.size);
    return PALETTE[(places.get(name) as number) % PALETTE.length];
  };
}

export function chart(width: number, options: PlotOptions): Element {
  const svg = plot({
    width,
    height: 210,
    marginLeft: 46,
    marginRight: 22,
    marginTop: 24,
    marginBottom: 36,
    ...options,
  });
  // The content security policy allows no inline style sheet: page.css has its rules.
  svg.querySelector("style")?.remove();
  return svg;
}

/** A chart with a named row for each of `rows`. It scrolls if there are many. */
export function rowChart(width: number, rows: string[], options: PlotOptions): Element {
  const longest = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const marginLeft = Math.min(14 + 7 * longest, 0.42 * width);
  const letters = Math.floor((marginLeft - 14) / 7);
  const tickFormat = (row: string): string =>
    row.length > letters ? `${row.slice(0, letters - 9)}…${row.slice(-8)}` : row;
  const height = 52 + rows.length * (rows.length > 6 ? 18 : 30);
  const y = { domain: rows, label: null, tickSize: 0, tickFormat };
  return element("div", "scroll", chart(width, { height, marginLeft, marginTop: 16, y, ...options }));
}

/** Shows the title of the point nearest the pointer. */
export function tips(points: { x: unknown; y: unknown; title: string }[]): Markish {
  return tip(points, pointer({ x: "x", y: "y", title: "title", lineWidth: 24 }));
}

/** Each entry is a symbol, its colour and its meaning. */
export function legend(entries: [string, string, string][]): HTMLElement {
  const keys = entries.map(([symbol, colour, meaning]) => {
    const key = element("b", "", symbol);
    key.style.color = colour;
    return element("span", "", key, " ", meaning);
  });
  return element("p", "legend", ...keys);
}
