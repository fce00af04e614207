// A worker thread's entry point.
import { workerData } from "piscina";
import { decodeBody, parseJson } from "../schema/json.js";
import { PricingError } from "../schema/problem.js";
import { admitImplied, solveImplied, type TrialRunner } from "../service/implied.js";
import type { Limits } from "../service/limits.js";
import { admitPrice, priceRequest } from "../service/price.js";
import { planBook, priceSlice } from "./book-tasks.js";
import { countPrice, emptyCounts, priceAnswer, SLICE_MS, type TaskResult, type Tasks } from "./tasks.js";

const limits = workerData as Limits;

class Paused extends Error {}

const tasks: Tasks = {
  price({ body }) {
    const { request, size } = admitPrice(parseJson(decodeBody(body)), limits);
    return priceAnswer(request, size, priceRequest(request, limits));
  },

  planBook: ({ body, kind }) => planBook(body, kind, limits),

  priceSlice: (plan) => priceSlice(plan, limits),

  // A solve asks for its trials in a fixed order, so it resumes by running again on the trials already made.
  implied({ body, trials }) {
    const { request, size } = admitImplied(parseJson(decodeBody(body)), limits);
    const replayed = trials.length;
    let next = 0;
    let until = 0;
    const run: TrialRunner = (trial) => {
      if (next === replayed) until = performance.now() + SLICE_MS;
      if (next > replayed && performance.now() > until) throw new Paused();
      if (next >= replayed) trials.push(trial());
      return trials[next++];
    };
    try {
      const json = JSON.stringify(solveImplied(request, limits, run));
      const counts = emptyCounts();
      for (const trial of trials) if (trial) countPrice(counts, trial.method, request.method);
      return { json, counts, size: { trades: 1, assets: size.assets, observations: size.observations } };
    } catch (error) {
      if (error instanceof Paused) return trials;
      throw error;
    }
  },
};

export default function runTask({ name, input }: { name: keyof Tasks; input: never }): TaskResult<unknown> {
  try {
    return { value: tasks[name](input) };
  } catch (error) {
    if (error instanceof PricingError) return { problem: error.problem };
    throw error;
  }
}
