const PER_LINE = 1000;

/** JSON.stringify, with the characters that a terminal or an old editor would act on escaped too. */
function literal(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escaped);
}

const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** JSON in pieces, with typed arrays as lists. Infinite numbers and NaN become null. */
export function* printJson(value: unknown, indent = ''): Iterable<string> {
  const inner = `${indent}  `;
  const list = Array.isArray(value) || ArrayBuffer.isView(value) ? (value as unknown[]) : undefined;
  if (list && !isNested(list[0])) {
    yield '[';
    for (let at = 0; at < list.length; at += PER_LINE) {
      yield (at > 0 ? `,\n${inner}` : '') + literal(Array.from(list.slice(at, at + PER_LINE))).slice(1, -1);
    }
    yield ']';
  } else if (isNested(value) && Object.values(value).some(isNested)) {
    let separator = list ? '[' : '{';
    for (const [key, item] of Object.entries(value)) {
      if (item === undefined) continue;
      yield `${separator}\n${inner}${list ? '' : `${literal(key)}: `}`;
      yield* printJson(item, inner);
      separator = ',';
    }
    yield `\n${indent}${list ? ']' : '}'}`;
  } else yield literal(value);
}
