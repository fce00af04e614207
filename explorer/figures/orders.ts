import { dot, rectX, ruleX, ruleY, text } from "@observablehq/plot";
import type { Options } from "../answers/options.js";
import { problemsOf } from "../answers/subject.js";
import type { Method } from "../types.js";
import { BLUE, GREY, INK, LETTER, rowChart } from "../view/chart.js";
import { caption } from "../view/dom.js";
import { failureNotice, newWarnings, warningNotices } from "../view/notices.js";
import { amount, figure } from "../view/numbers.js";
import type { Figure } from "./figure.js";

/** Integration can take seconds of a worker, so it waits until the request has stood still this long. */
const QUIET_MS = 300;

export const orders: Figure<Options> = {
  id: "orders",
  title: "Expansion against integration",
  scope: "trade",
  isSlow: true,
  async load({ api, book, trade, price }) {
    await new Promise((resolve) => setTimeout(resolve, QUIET_MS));
    const own = price.method;
    const methods: Method[] = [
      { name: "expansion", proxy: own.name === "expansion" ? own.proxy : undefined },
      own.name === "integration" ? own : { name: "integration" },
    ];
    const { results } = await api.post("v1/price/batch", {
      ...book,
      trades: methods.map((method) => ({ ...trade, method })),
    });
    const [expanded, integrated] = results.map((result) => ("error" in result ? undefined : result));
    const exact = integrated ? [integrated] : [];
    const points = [
      ...(expanded?.orders ?? []).map((x, order) => ({ x, y: `Order ${order}`, colour: BLUE })),
      ...exact.map(({ price: x }) => ({ x, y: "Integrated", colour: INK })),
    ];
    // That the expansion misses the tolerance is what this figure shows, and no warning about the trade's own price.
    const ofExpansion = expanded?.warnings.filter(({ code }) => code !== "tolerance-not-met") ?? [];
    const warnings = newWarnings([...ofExpansion, ...(integrated?.warnings ?? [])], price.warnings);
    const notes = [
      expanded &&
        `Order 3 estimates its error at ± ${figure(expanded.errorEstimate, 2)}, ${expanded.errorEstimate > expanded.tolerance ? "over" : "within"} the tolerance.`,
      integrated &&
        `Integration's is ± ${figure(integrated.errorEstimate, 2)}, and the band is the tolerance around it.`,
    ];
    const marginRight = 18 + LETTER * Math.max(...points.map(({ x }) => amount(x).length));
    return (width) => [
      points.length > 0 &&
        rowChart(
          width,
          points.map(({ y }) => y),
          {
            ariaLabel: points.map(({ x, y }) => `${y}: ${amount(x)}`).join(". "),
            marginRight,
            x: { label: "Price", tickFormat: (x) => figure(x), ticks: width < 400 ? 2 : 3, inset: 8 },
            color: { type: "identity" },
            marks: [
              rectX(exact, {
                x1: (one) => one.price - one.tolerance,
                x2: (one) => one.price + one.tolerance,
                fill: GREY,
                fillOpacity: 0.12,
              }),
              ruleX(exact, { x: "price", strokeOpacity: 0.4 }),
              ruleY(exact, {
                y: () => "Integrated",
                x1: (one) => one.price - one.errorEstimate,
                x2: (one) => one.price + one.errorEstimate,
                strokeWidth: 2,
              }),
              dot(points, { x: "x", y: "y", r: 4, fill: "colour", className: "samples" }),
              text(points, {
                y: "y",
                text: ({ x }) => amount(x),
                frameAnchor: "right",
                dx: marginRight - 2,
                className: "labels",
              }),
            ],
          },
        ),
      caption(...notes),
      ...problemsOf(results).map(({ errors }) => failureNotice(errors[0].detail)),
      ...warningNotices(warnings),
    ];
  },
};
