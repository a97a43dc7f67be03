/** With a space for each control character and each mark that reorders or breaks a line. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu, ' ');

/** Makes any string plain text in HTML and SVG, between tags or inside quotes. XML allows no control characters. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
