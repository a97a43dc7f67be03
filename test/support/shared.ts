import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../../../shared/data/', import.meta.url));

/** The public test sets live beside the checkout. Tests that need them use `describe.skipIf(!hasPublicData)`. */
export const hasPublicData = existsSync(`${root}reference.tsv`);

export const publicFile = (file: string): string => root + file;

export interface Reference {
  /** Relative to the data folder, such as `sdplib/theta1.dat-s.gz`. */
  file: string;
  set: string;
  name: string;
  status: string;
  objective?: number;
  tolerance?: number;
  csdpError?: number;
  csdpIterations?: number;
}

export function references(): Reference[] {
  const [, ...lines] = readFileSync(publicFile('reference.tsv'), 'utf8').trim().split('\n');
  return lines.map((line) => {
    const [file, status, ...fields] = line.split('\t');
    const [objective, tolerance, csdpError, csdpIterations] = fields.map((text) => (text ? Number(text) : undefined));
    const [set, name] = file.replace(/\.(dat-s|mps|mat|txt)?(\.?gz)?$/, '').split('/');
    return { file, set, name, status, objective, tolerance, csdpError, csdpIterations };
  });
}

/** Looks up `theta1`, or `netlib/greenbea` where two sets share a name. */
export function reference(key: string): Reference {
  const found = references().find(({ file, set, name }) => key === name || key === file || key === `${set}/${name}`);
  if (!found) throw new Error(`no public problem is called ${key}`);
  return found;
}

export function matchesObjective({ objective, tolerance = 0 }: Reference, value: number): boolean {
  return objective === undefined || Math.abs(value - objective) <= tolerance * (1 + Math.abs(objective));
}
