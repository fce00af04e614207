// Every element is built here, from text nodes. No string is ever read as markup.

export type Child = Node | string | false | undefined;

export function present(children: Child[]): (Node | string)[] {
  return children.filter((child) => child !== false && child !== undefined);
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...present(children));
  return made;
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function caption(text: string): HTMLElement {
  return element("p", "caption", text);
}

/** The first cell of each row names it. A head is a title, and perhaps a unit. */
export function table(heads: string[][], rows: Child[][]): HTMLElement {
  const head = heads.map(([title, unit]) => element("th", "", title, unit && element("small", "", unit)));
  const body = rows.map((row) => element("tr", "", ...row.map((cell, k) => element(k ? "td" : "th", "", cell))));
  return element("table", "", element("thead", "", element("tr", "", ...head)), element("tbody", "", ...body));
}
