/** How a back end turns work into time. Times are in flops of its own large dense product in double precision. */
export interface Rates {
  /** The shares of a factorization, and of the assembly's dense products, that the lowest precision saves. */
  readonly lowFactorSaving: number;
  readonly lowAssemblySaving: number;
  /** The most refinement steps in an iteration that are worth taking to stay at a low precision. */
  readonly mostRefinements: number;
  /** The further corrections that are made whatever they cost. On a device, one shares the corrector's wait. */
  readonly leastCorrections: number;
  /** The time that each row adds to an eigendecomposition, in steps that follow one another however wide the device. */
  readonly serialStep: number;
}

const CPU: Rates = {
  lowFactorSaving: 0.5,
  lowAssemblySaving: 0.5,
  mostRefinements: 8,
  leastCorrections: 0,
  serialStep: 0,
};
const GPU: Rates = {
  lowFactorSaving: 0.9,
  lowAssemblySaving: 0.9,
  mostRefinements: 4,
  leastCorrections: 1,
  serialStep: 1e7,
};

export const ratesOf = ({ onHost }: { onHost: boolean }): Rates => (onHost ? CPU : GPU);
