// Tensors are 3 × 3, stored by rows. `out` may be one of the arguments.

export function multiply(a: Float64Array, b: Float64Array, out: Float64Array): void {
  // prettier-ignore
  const b0 = b[0], b1 = b[1], b2 = b[2], b3 = b[3], b4 = b[4], b5 = b[5], b6 = b[6], b7 = b[7], b8 = b[8];
  for (let row = 0; row < 9; row += 3) {
    const x = a[row];
    const y = a[row + 1];
    const z = a[row + 2];
    out[row] = x * b0 + y * b3 + z * b6;
    out[row + 1] = x * b1 + y * b4 + z * b7;
    out[row + 2] = x * b2 + y * b5 + z * b8;
  }
}

export function determinant(a: Float64Array): number {
  return a[0] * (a[4] * a[8] - a[5] * a[7]) + a[1] * (a[5] * a[6] - a[3] * a[8]) + a[2] * (a[3] * a[7] - a[4] * a[6]);
}

/** Returns the determinant. If that is zero, `out` is not finite. */
export function invert(a: Float64Array, out: Float64Array): number {
  // prettier-ignore
  const a0 = a[0], a1 = a[1], a2 = a[2], a3 = a[3], a4 = a[4], a5 = a[5], a6 = a[6], a7 = a[7], a8 = a[8];
  const volume = determinant(a);
  const scale = 1 / volume;
  out[0] = scale * (a4 * a8 - a5 * a7);
  out[1] = scale * (a2 * a7 - a1 * a8);
  out[2] = scale * (a1 * a5 - a2 * a4);
  out[3] = scale * (a5 * a6 - a3 * a8);
  out[4] = scale * (a0 * a8 - a2 * a6);
  out[5] = scale * (a2 * a3 - a0 * a5);
  out[6] = scale * (a3 * a7 - a4 * a6);
  out[7] = scale * (a1 * a6 - a0 * a7);
  out[8] = scale * (a0 * a4 - a1 * a3);
  return volume;
}

/** Writes to `out` the symmetric tensor whose six numbers, in the order xx, yy, zz, xy, yz, xz, start at `offset`. */
export function unpack(packed: Float64Array, offset: number, out: Float64Array): void {
  [0, 3, 5, 3, 1, 4, 5, 4, 2].forEach((part, place) => (out[place] = packed[offset + part]));
}
