/** The LP format of CPLEX, Gurobi and HiGHS: sections that each begin with a keyword, and hold algebra. */
import type { Problem } from '../../problem/problem.js';
import { quote } from '../../problem/quote.js';
import type { ReadContext } from '../common/options.js';
import type { Scanner } from '../text/scanner.js';
import { LpModel } from './model.js';
import { Cursor, LP_SYNTAX, type Token, Tokenizer } from './tokens.js';

/** Sections that are refused at their keyword. */
const REFUSED = {
  'several objectives': /^m(in|ax)\w* multi(-| - )objectives /,
  'general constraints': /^(gen(eral)? constr(aint)?s?|gencons|g\.c\.) /,
  'piecewise-linear terms': /^pwl(obj)? /,
  'user cuts': /^user cuts /,
  scenarios: /^scenario /,
};

/** Matched in this order against the first tokens of a line, each followed by a space. */
const SECTIONS = {
  ...REFUSED,
  // Some writers leave these two empty.
  'semi-continuous variables': /^semi(s|(-| - )continuous)? /,
  'SOS sets': /^sos[12]? /,
  min: /^min(imi[sz]e|imum)? /,
  max: /^max(imi[sz]e|imum)? /,
  rows: /^(subject to|such that|st\.?|s\.t\.?|lazy constraints) /,
  bounds: /^bounds? /,
  integers: /^(gen(erals?)?|int(egers?)?) /,
  binaries: /^bin(ary|aries)? /,
  end: /^end /,
};

type Section = keyof typeof SECTIONS;

const KEYWORDS = Object.entries(SECTIONS) as [Section, RegExp][];

/** The section that a line opens, and the tokens that its keyword takes. A variable may be called `bin` or `gen`. */
function heading(tokens: readonly Token[]): [Section, number] | undefined {
  const [{ kind }, next] = tokens;
  if (kind !== 'name' || next?.kind === 'relation' || /^free$/i.test(next?.text)) return undefined;
  const start = tokens.slice(0, 4).reduce((all, token) => `${all}${token.text.toLowerCase()} `, '');
  for (const [section, pattern] of KEYWORDS) {
    const keyword = pattern.exec(start)?.[0];
    if (keyword) return [section, keyword.split(' ').length - 1];
  }
  return undefined;
}

/** Whether the tokens end with a relation and a number. */
function endsRow(tokens: readonly Token[]): boolean {
  let at = tokens.length - 2;
  while (tokens[at]?.kind === 'sign') at--;
  return tokens[at]?.kind === 'relation' && tokens[tokens.length - 1].kind === 'number';
}

class LpReader {
  private readonly model: LpModel;
  private section?: Section;
  /** The objective and a row may run over many lines. */
  private pending: Token[] = [];

  constructor(
    private readonly text: Scanner,
    context: ReadContext,
  ) {
    this.model = new LpModel(context);
  }

  async read(): Promise<Problem> {
    const { text } = this;
    const tokenizer = new Tokenizer(text);
    text.restartLine(LP_SYNTAX);
    do this.readLine(tokenizer.line());
    while (this.section !== 'end' && (text.advance() || (await text.nextLine())));
    if (this.section !== 'end') throw text.error('the file ends before "End", so it may be cut short');
    return this.model.finish();
  }

  private readLine(tokens: Token[]): void {
    if (tokens.length === 0) return;
    const [section, length = 0] = (this.mayOpenSection(tokens) && heading(tokens)) || [];
    if (section) this.open(section);
    if (!this.section) {
      const other = tokens[0].kind === 'label' ? ", without a colon; lp_solve's format is not supported" : '';
      throw this.text.error(
        `an LP file begins with "Minimize" or "Maximize"${other || `, not ${quote(tokens[0].text)}`}`,
      );
    }
    for (let k = length; k < tokens.length; k++) this.pending.push(tokens[k]);
    const unfinished = this.inObjective || (this.section === 'rows' && !endsRow(this.pending));
    if (!unfinished) this.readPending();
  }

  private get inObjective(): boolean {
    return this.section === 'min' || this.section === 'max';
  }

  /** A name after a sign is a variable, and so is one that begins a sum among the rows. */
  private mayOpenSection(tokens: readonly Token[]): boolean {
    const beginsSum = this.section === 'rows' && tokens[1]?.kind === 'sign' && !/^(semi|bounds)$/i.test(tokens[0].text);
    return !beginsSum && this.pending.at(-1)?.kind !== 'sign';
  }

  private open(section: Section): void {
    this.readPending();
    const objective = section === 'min' || section === 'max';
    if (section in REFUSED) throw this.text.error(`${section} are not supported`);
    if (objective && this.section) throw this.text.error('several objectives are not supported');
    if (objective) this.model.sense = section;
    if (objective || this.section) this.section = section;
  }

  private readPending(): void {
    const { model, section } = this;
    const tokens = new Cursor(this.pending);
    this.pending = [];
    while (!tokens.done && section !== 'end') {
      if (this.inObjective) model.setObjective(tokens);
      else if (section === 'rows') model.addRow(tokens);
      else if (section === 'bounds') model.addBound(tokens);
      else if (section === 'integers' || section === 'binaries') model.addInteger(tokens, section === 'binaries');
      else throw this.text.error(`${section} are not supported`);
    }
  }
}

export const readLp = (text: Scanner, context: ReadContext): Promise<Problem> => new LpReader(text, context).read();
