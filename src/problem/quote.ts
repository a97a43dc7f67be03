const LONGEST = 40;

/** Text from a user, made safe for a message: short, on one line, and with no character that a terminal obeys. */
export function quote(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  if (typeof value !== 'string') return typeof value === 'function' ? 'a function' : String(value);
  const shown = value.length > LONGEST ? `${value.slice(0, LONGEST)}…` : value;
  return `"${shown.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '\ufffd')}"`;
}
