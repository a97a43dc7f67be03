import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './command.js';

export interface Sample {
  page: string;
  line: number;
  language: string;
  code: string;
}

const isPage = (name: string): boolean => name.endsWith('.md');

export const pages = [
  ...readdirSync(root).filter((name) => name === 'README.md' || name === 'CONTRIBUTING.md'),
  ...readdirSync(join(root, 'docs'))
    .filter(isPage)
    .map((name) => `docs/${name}`),
];

/** The manual's fenced blocks in the given languages. */
export function samples(...languages: string[]): Sample[] {
  return pages.flatMap((page) => {
    const text = readFileSync(join(root, page), 'utf8');
    return [...text.matchAll(/^ *```(\w*).*\n([\s\S]*?)^ *```/gm)]
      .map(({ 1: language, 2: code, index }) => ({
        page,
        line: text.slice(0, index).split('\n').length,
        language,
        code,
      }))
      .filter(({ language }) => languages.includes(language));
  });
}

/** The files that a page links to, from the project's root. */
export function linksOf(page: string): string[] {
  const prose = readFileSync(join(root, page), 'utf8').replace(/```[\s\S]*?```|`[^`]*`/g, '');
  return [...prose.matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)].map(([, path]) =>
    join(dirname(page), path).replace(/\/$/, ''),
  );
}
