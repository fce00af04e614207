// A choice that a file makes once for all its cells: its decimal mark, or the order of day and month.
import { show } from "../schema/problem.js";
import { type Cell, cellRefusal } from "./cell.js";

/** What a cell means under each of the two choices, where it means anything. */
export type Readings<T> = [T | undefined, T | undefined];

export class Convention {
  private choice: number | undefined;
  private witness: Cell | undefined;

  /** `names` says what a cell has under each choice. */
  constructor(private readonly names: [string, string]) {}

  /** A cell that can be read in only one way settles the choice. */
  observe(cell: Cell, [first, second]: Readings<unknown>): void {
    if ((first === undefined) === (second === undefined)) return;
    const choice = first === undefined ? 1 : 0;
    const { witness, names } = this;
    if (witness && choice !== this.choice)
      throw cellRefusal(
        cell,
        `${show(cell.text)} has ${names[choice]}, but ${show(witness.text)} in row ${witness.row}, column ${show(witness.heading)}, has ${names[1 - choice]}: write them all one way.`,
      );
    this.choice = choice;
    this.witness ??= cell;
  }

  /** Takes the first choice, unless a cell has settled it. */
  presumeFirst(): void {
    this.choice ??= 0;
  }

  /** For a cell that has been observed. Undefined if it means nothing either way. */
  read<T>(cell: Cell, [first, second]: Readings<T>, mend: string): T | undefined {
    if (this.choice !== undefined) return this.choice === 0 ? first : second;
    if (first === second) return first;
    throw cellRefusal(
      cell,
      `${show(cell.text)} could be ${first} or ${second}, and no other cell settles it: ${mend}.`,
    );
  }
}
