// Whole calls of price() beside the last release's, which gets a trade on futures split by hand.
import { type PriceRequest, price } from "../../dist/index.js";
import { splitByHand } from "../hand-split.js";
import { figure, table } from "../output.js";
import { RELEASE, releasedLibrary } from "../released.js";
import { duration, timeTogether } from "./timing.js";
import { W2, W3, W5, W6, W7, W8, type Workload } from "./workloads.js";

function byHand({ request }: Workload): (call: number) => PriceRequest {
  const { option, market } = splitByHand(request(0));
  return (call) => ({ option: { ...option, strike: option.strike + 1e-9 * call }, market });
}

export async function againstRelease(rounds = 40): Promise<string> {
  const released = await releasedLibrary();
  const rows = [W2, W3, W5, W6, W7].map((workload) => {
    const before = workload === W6 || workload === W7 ? byHand(workload) : workload.request;
    const jobs = {
      now: (call: number) => price(workload.request(call)),
      before: (call: number) => released.price(before(call)),
    };
    // Small trades take thousands of calls to be compiled in full.
    timeTogether(jobs, 60);
    const times = timeTogether(jobs, rounds);
    const isNew = before !== workload.request;
    const ratio = `${figure(times.before / times.now, 3)}×`;
    return [workload.name, isNew ? duration(times.now) : "Above", isNew ? duration(times.before) : "", ratio];
  });
  const times = timeTogether(
    { flat: (call) => price(W6.request(call)), smiles: (call) => price(W8.request(call)) },
    rounds,
  );
  rows.push([W8.name, `${duration(times.smiles)}: ${figure(times.smiles / times.flat)} times W6`, "", ""]);
  return table(["Trade", "`price()`", `Release ${RELEASE}`, "Speed-up"], rows);
}
