import { refusal } from "../schema/problem.js";

/** The gate that every figure passes on its way out. It also turns −0 into 0, as JSON does. */
export function finite(value: number, name: string): number {
  if (Number.isFinite(value)) return value + 0;
  throw refusal(
    "not-computable",
    "",
    `${name} is beyond the range of a double: scale the prices, weights or quantity nearer to 1.`,
  );
}
