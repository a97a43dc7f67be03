import type { BackendName } from '../solver/options.js';

/** The flags of `selfreg study`. The lists are repeatable flags, and every combination of their values is run. */
export interface StudyOptions {
  /** `--algorithm A,B` */
  algorithm?: string[];
  /** `--kernel K`, once for each kernel, since a kernel's name has commas. `default` is the algorithm's own. */
  kernel?: string[];
  /** `--theta A,B` */
  theta?: string[];
  /** `--tau A,B` */
  tau?: string[];
  /** `--step search,theory` */
  step?: string[];
  /** `--output PATH`: the HTML report, `study.html` by default. */
  output?: string;
  /** `--csv PATH`: by default beside the report, ending in `.csv`. */
  csv?: string;
  backend?: BackendName;
  threads?: number;
  tolerance?: number;
  maxIterations?: number;
  /** Seconds for each run. */
  timeLimit?: number;
  relaxIntegers?: boolean;
  quiet?: boolean;
  /** Stops the study, which still writes what it has. */
  signal?: AbortSignal;
}
