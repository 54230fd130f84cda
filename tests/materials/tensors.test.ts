import { expect, it } from 'vitest';
import { Spectrum } from '../../src/math/eigen.ts';
import { invert } from '../../src/math/tensor.ts';
import { diagonal, distance, norm, product, randomRotation, randomStream, rotated, transpose } from './specimen.ts';

it('a tensor times its inverse is the identity', () => {
  const tensor = Float64Array.of(2, 1, 0, -1, 3, 4, 5, 0, 1);
  const inverse = tensor.slice();
  expect(invert(inverse, inverse)).toBe(27);
  expect(distance(product(tensor, inverse), diagonal(1))).toBeLessThan(1e-15);
});

it('eigenvalues and vectors are accurate to rounding, at any scale and however close they lie', () => {
  const random = randomStream(2);
  const spectrum = new Spectrum();
  for (let trial = 0; trial < 3000; trial++) {
    const [scale, centre] = [10 ** (40 * random()), random()];
    const near = (): number => centre + random() * 10 ** (-18 * random() ** 2);
    const values = Float64Array.of(centre, near(), near()).map((value) => scale * value);
    const tensor = rotated(diagonal(values[0], values[1], values[2]), randomRotation(random));
    spectrum.decompose(tensor);
    const rebuilt = rotated(diagonal(...spectrum.values), transpose(spectrum.vectors));
    expect(distance(rebuilt, tensor) / norm(tensor)).toBeLessThan(1e-14);
    expect(distance(product(spectrum.vectors, transpose(spectrum.vectors)), diagonal(1))).toBeLessThan(1e-14);
    expect(distance(spectrum.values.sort(), values.sort()) / norm(tensor)).toBeLessThan(1e-14);
  }
});
