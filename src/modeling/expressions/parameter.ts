import { InputError } from '../../errors.js';
import { Affine, noteParameterChange, Varying } from '../affine/affine.js';
import { type Constant, readConstant } from '../affine/data.js';
import { Grid } from '../affine/grid.js';
import { BYTES_PER_SUM, describe, entryCount, nest, requireRoom, sameShape } from '../affine/shape.js';
import { GridExpression } from './expression.js';

export class ParameterExpression extends GridExpression {
  private readonly numbers: Float64Array;

  constructor(value: Constant) {
    const given = readConstant(value);
    requireRoom(BYTES_PER_SUM * entryCount(given.shape), given.shape);
    const numbers = given.values();
    const entries = Array.from(numbers, (_, k) => new Varying(Affine.ONE, () => numbers[k]));
    super({ re: Grid.of(given.shape, entries) });
    this.numbers = numbers;
  }

  override get value(): unknown {
    return nest(this.shape, this.numbers);
  }

  override set value(value: unknown) {
    const given = readConstant(value as Constant);
    if (!sameShape(given.shape, this.shape))
      throw new InputError(`this parameter is ${describe(this.shape)}, and cannot become ${describe(given.shape)}`);
    this.numbers.set(given.values());
    noteParameterChange();
  }
}
