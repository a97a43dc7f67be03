/** The examples, imported as text. */
declare module '*.mjs' {
  const text: string;
  export default text;
}
