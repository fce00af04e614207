// Run in a process of its own: prints the bytes that one price of W5 takes, with the number of dates given.
import { price } from "../../dist/index.js";
import { scratchHighWater } from "../../dist/math/vector.js";
import { w5With } from "./workloads.js";

const { request } = w5With(Number(process.argv[2]));
const held = (): number => process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
const allocations = Array.from({ length: 600 }, (_, call) => {
  const before = held();
  price(request(call));
  return held() - before;
});
// The last calls are compiled ones, and the median passes over those during which memory was collected.
console.log(scratchHighWater() + allocations.slice(-101).sort((a, b) => a - b)[50]);
