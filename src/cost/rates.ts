/** How a back end turns work into time. Times are in flops of its own large dense product in double precision. */
export interface Rates {
  /** The shares of a factorization, and of the assembly's dense products, that the lowest precision saves. */
  readonly lowFactorSaving: number;
  readonly lowAssemblySaving: number;
  /** The most refinement steps in an iteration that are worth taking to stay at a low precision. */
  readonly mostRefinements: number;
  /** Whether a direction costs its waits, whatever its arithmetic. */
  readonly waitBound: boolean;
  /** The time of each column of a tridiagonalization, which must follow the one before however wide the device. */
  readonly serialStep: number;
}

const CPU: Rates = {
  lowFactorSaving: 0.5,
  lowAssemblySaving: 0.5,
  mostRefinements: 8,
  waitBound: false,
  serialStep: 0,
};
const GPU: Rates = { lowFactorSaving: 0.9, lowAssemblySaving: 0, mostRefinements: 4, waitBound: true, serialStep: 1e7 };

export const ratesOf = ({ onHost }: { onHost: boolean }): Rates => (onHost ? CPU : GPU);
