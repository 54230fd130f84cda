// Plain loops, because the `map` and `reduce` of typed arrays box every number and are ten times slower.

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** Adds `scale` times `more` to `values`, and returns those. */
export function addTo(values: Float64Array, more: Float64Array, scale = 1): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] += scale * more[i];
  return values;
}

/** Each row of `width` numbers times its weight. */
export function weighRows(values: Float64Array, width: number, weights: ArrayLike<number>): Float64Array {
  const weighted = new Float64Array(values.length);
  for (let row = 0, at = 0; at < values.length; row++)
    for (let i = 0; i < width; i++, at++) weighted[at] = weights[row] * values[at];
  return weighted;
}

/** The rows of `width` numbers that `rows` names. */
export function gatherRows(values: Float64Array, width: number, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(width * rows.length);
  for (let row = 0; row < rows.length; row++)
    for (let i = 0; i < width; i++) picked[row * width + i] = values[rows[row] * width + i];
  return picked;
}

/** Each index replaced by what `table` holds for it. */
export function lookUp(table: Int32Array, indices: Int32Array): Int32Array {
  const found = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) found[i] = table[indices[i]];
  return found;
}

/** 0, 1, 2 and so on, times `step`. */
export function indices(count: number, step = 1): Int32Array {
  const all = new Int32Array(count);
  for (let i = 0; i < count; i++) all[i] = step * i;
  return all;
}

/** Where a value stands in a sorted list, or would. */
export function placeIn(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
