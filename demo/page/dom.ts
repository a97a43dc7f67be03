// Text reaches the page only as text nodes, so a name in a user's file can never become markup.

export const byId = <T extends Element = HTMLElement>(id: string): T => document.querySelector(`#${id}`) as T;
export const input = (id: string): HTMLInputElement => byId(id);
export const select = (id: string): HTMLSelectElement => byId(id);
export const button = (id: string): HTMLButtonElement => byId(id);

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function show(id: string, visible = true): void {
  byId(id).hidden = !visible;
}

/** On a phone the results lie below the controls. */
export function reveal(id: string): void {
  const { top } = byId(id).getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) byId(id).scrollIntoView();
}

/** An element without text is hidden. */
export function setText(id: string, text: string): void {
  byId(id).textContent = text;
  show(id, text !== '');
}

export type Tone = '' | 'good' | 'warn' | 'error' | 'busy';

export function setBadge(id: string, text: string, tone: Tone = ''): void {
  setText(id, text);
  byId(id).className = `badge ${tone}`;
}

export function setOptions(id: string, options: [value: string, label: string][]): void {
  select(id).replaceChildren(...options.map(([value, label]) => new Option(label, value)));
}

export function setFigures(id: string, figures: [label: string, value: string, tone?: Tone][]): void {
  byId(id).replaceChildren(
    ...figures.map(([label, value, tone = '']) =>
      element('div', '', element('dt', '', label), element('dd', tone, value)),
    ),
  );
}

export function setTable(id: string, header: string[], rows: string[][]): void {
  const row = (tag: string, cells: string[]): Node => element('tr', '', ...cells.map((cell) => element(tag, '', cell)));
  const body = element('tbody', '', ...rows.map((cells) => row('td', cells)));
  byId(id).replaceChildren(element('table', '', element('thead', '', row('th', header)), body));
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  // A browser may read the blob only after it has asked where to save it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
