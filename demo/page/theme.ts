export type Colour = 'blue' | 'orange' | 'teal' | 'violet' | 'grey' | 'muted' | 'edge' | 'line';

/** A canvas cannot refer to the style sheet's variables, so it reads them whenever it draws. */
export const colour = (name: Colour): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export function onThemeChange(redraw: () => void): void {
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);
}
