// A choice that a file makes once for all its cells: its decimal mark, or the order of day and month.
import { show } from "../schema/problem.js";
import { type Cell, cellRefusal } from "./cell.js";
import type { Hints } from "./hints.js";

/** What a cell means under each of the two choices, where it means anything. */
export type Readings<T> = [T | undefined, T | undefined];

export interface Choices {
  option: "dates" | "decimal";
  /** The option's value for each choice. */
  values: [string, string];
  /** What a cell has under each. */
  names: [string, string];
}

export class Convention {
  private choice: number | undefined;
  /** What has settled the choice, and the mend for a cell that contradicts it. */
  private witness: string | undefined;

  /** A hint that is not binding serves only for a value that has both readings. */
  constructor(
    private readonly choices: Choices,
    private readonly hints: Hints,
    isBinding: boolean,
  ) {
    const hint = hints.find(choices.option);
    if (!hint) return;
    this.choice = choices.values.indexOf(hint.value);
    if (isBinding) this.witness = `${hints.written(hint)} says otherwise: mend the cell, or the option`;
  }

  /** A cell that can be read in only one way settles the choice. */
  observe(cell: Cell, [first, second]: Readings<unknown>): void {
    if ((first === undefined) === (second === undefined)) return;
    const choice = first === undefined ? 1 : 0;
    const has = this.choices.names[choice];
    if (this.witness && choice !== this.choice)
      throw cellRefusal(cell, `${show(cell.text)} has ${has}, but ${this.witness}.`);
    this.choice = choice;
    this.witness ??= `${show(cell.text)} in row ${cell.row}, column ${show(cell.heading)}, has ${has}: write them all one way`;
  }

  /** Takes the first choice, unless it is settled. */
  presumeFirst(): void {
    this.choice ??= 0;
  }

  /** For a cell that has been observed. Undefined if it means nothing either way. */
  read<T>(cell: Cell, readings: Readings<T>): T | undefined {
    if (this.choice !== undefined) return readings[this.choice];
    if (readings[0] === readings[1]) return readings[0];
    const { option, values } = this.choices;
    const [first, second] = values.map((value) => this.hints.written({ option, value }));
    throw cellRefusal(
      cell,
      `${show(cell.text)} could be ${readings[0]} or ${readings[1]}, and no other cell settles it: add ${first} for the first, or ${second} for the second.`,
    );
  }
}
