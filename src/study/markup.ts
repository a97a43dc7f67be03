/** Makes any string plain text in HTML and SVG, between tags or inside quotes. XML allows no control characters. */
export function escapeMarkup(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
