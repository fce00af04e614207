import type { Subject } from "../answers/subject.js";
import type { Choice } from "../view/choice.js";
import type { View } from "../view/panel.js";

export interface Figure<Kind = Subject> {
  id: string;
  title: string;
  /** In a book of several trades or deals, the figure says which of them it covers. */
  scope?: "book" | "trade";
  choices?: Choice[];
  /** In a large book it comes after the others, and not at all while a control is still moving. */
  isHeavy?: boolean;
  /** The next round does not wait for it. */
  isSlow?: boolean;
  /** Undefined if the figure does not apply. */
  load(subject: Kind): Promise<View | undefined>;
}
