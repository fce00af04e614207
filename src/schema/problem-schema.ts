import { z } from "zod";
import { PROBLEM_CODES, type Problem } from "./problem.js";

const faultSchema = z.strictObject({
  pointer: z.string().describe("JSON Pointer to the place in the request. Empty for the request as a whole."),
  detail: z.string().describe("The value at fault, and how to mend it."),
});

export const problemSchema = z
  .strictObject({
    type: z.string().describe("A URN for the kind of problem."),
    title: z.string().describe("The kind of problem, in words."),
    status: z.int().describe("The HTTP status."),
    code: z.enum(PROBLEM_CODES).describe("The kind of problem, for programs."),
    detail: z.string().describe("The first fault."),
    errors: z.array(faultSchema).describe("Each fault found, up to 10."),
    range: z
      .strictObject({
        min: z.number().describe("The lowest price, in the units of `price`."),
        max: z.number().describe("The highest price, in the units of `price`."),
      })
      .optional()
      .describe("With `no-solution`: the prices that can be reached."),
    setting: z
      .string()
      .optional()
      .describe("With `limit-exceeded` for a whole request: the setting that holds the limit, such as `MAX_TRADES`."),
  })
  .meta({ id: "Problem", description: "A refusal, as in RFC 9457." }) satisfies z.ZodType<Problem>;
