// A worker thread's entry point.
import { workerData } from "piscina";
import { decodeBody, parseJson } from "../schema/json.js";
import { PricingError } from "../schema/problem.js";
import { admitImplied, solveImplied, type TrialRunner } from "../service/implied.js";
import { admitPrice, priceRequest } from "../service/price.js";
import { makeRoom, planBook, priceSlice } from "./book-tasks.js";
import { collectOnRequest } from "./garbage.js";
import { expectWork, takeTurn, unlessGivingWay } from "./give-way.js";
import {
  countPrice,
  emptyCounts,
  priceAnswer,
  SLICE_MS,
  type Task,
  type TaskResult,
  type Tasks,
  type WorkerData,
} from "./tasks.js";

const { limits, mustGiveWay } = workerData as WorkerData;
collectOnRequest();

class Paused extends Error {}

const tasks: Tasks = {
  price({ body }) {
    const admitted = admitPrice(parseJson(decodeBody(body)), limits);
    return unlessGivingWay(() => {
      expectWork(admitted.size);
      return priceAnswer(admitted, priceRequest(admitted, limits));
    });
  },

  planBook: ({ body, kind }) => planBook(body, kind, limits),

  priceSlice: ({ plan, first }) => priceSlice(plan, first, limits),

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
      const json = unlessGivingWay(() => {
        expectWork(size);
        return JSON.stringify(solveImplied(request, limits, run));
      });
      if (json === undefined) return trials;
      const counts = emptyCounts();
      for (const trial of trials) if (trial) countPrice(counts, trial.method, request.method);
      return { json, counts, size: { trades: 1, assets: size.assets, observations: size.observations } };
    } catch (error) {
      if (error instanceof Paused) return trials;
      throw error;
    }
  },
};

export default function runTask(task: Task): TaskResult<unknown> {
  const { name, input } = task;
  if ("body" in input) makeRoom(input.body.bytes.length);
  try {
    return takeTurn(task, mustGiveWay, () => tasks[name](input as never));
  } catch (error) {
    if (error instanceof PricingError) return { problem: error.problem };
    throw error;
  }
}
