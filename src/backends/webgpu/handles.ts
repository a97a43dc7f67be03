/** The matrices that this back end hands out are contiguous views of their own buffers. */
import type { Cell, Matrix } from '../backend.js';
import type { View } from './view.js';

export const viewOf = (matrix: Matrix): View => matrix as View;

export const flatOf = (matrix: Matrix): View => viewOf(matrix).flat();

export const entryOf = ({ matrix, index }: Cell): View => viewOf(matrix).flat(index, 1);

/** A vector for each matrix of `batch`, as columns. */
export const columnsOf = (vectors: Matrix, batch: number): View => {
  const view = viewOf(vectors);
  return view.as([batch, view.length / batch, 1]);
};
