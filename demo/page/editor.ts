// A text area over a copy of its text, which has the colours, the line numbers and the mark of a mistake.
import { byId, element } from './dom.js';

const TOKENS =
  /(\/\/.*|'[^']*'|"[^"]*"|`[^`]*`|\b(?:import|from|const|let|new|await|async|function|return|for|of|if|else)\b)/;

const toneOf = (token: string): string => (token.startsWith('//') ? '' : /^\w/.test(token) ? 'violet' : 'teal');

function coloured(line: string): HTMLElement {
  const pieces = line.split(TOKENS).map((piece, k) => (k % 2 === 0 ? piece : element('span', toneOf(piece), piece)));
  return element('div', 'line', ...pieces);
}

export class Editor {
  private readonly area: HTMLTextAreaElement;
  private readonly lines: HTMLElement;

  constructor(areaId: string, linesId: string, onEdit: () => void) {
    this.area = byId(areaId);
    this.lines = byId(linesId);
    this.area.oninput = () => {
      this.redraw();
      onEdit();
    };
    // The mark covers the next lines, which may be where the user wants to look.
    this.area.onpointerdown = () => this.lines.querySelector('.notice')?.remove();
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.redraw();
  }

  /** Also clears the mark. */
  redraw(): void {
    this.lines.replaceChildren();
    for (const line of this.text.split('\n')) this.lines.append(coloured(line));
    this.area.scrollTop = 0;
  }

  /** Lines count from 1. */
  mark(line: number, message: string): void {
    const marked = this.lines.children[line - 1];
    marked?.classList.add('faulty');
    marked?.append(element('p', 'notice error', message));
    marked?.scrollIntoView({ block: 'nearest' });
  }
}
