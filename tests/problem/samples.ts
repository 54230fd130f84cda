import { CATALOGUE } from '../../src/catalogue.ts';
import { InputError } from '../../src/errors.ts';
import { readProblem } from '../../src/problem/read.ts';
import type { Problem } from '../../src/problem/types.ts';

export const block = `format: 1
title: Béton – bloc
model: plane-strain
parameters: { h: 0.5, load: 2 * h }
grid: { cell: h }
materials:
  soil:
    model: elastic
    E: 1.0e+5
    nu: 0.25
bodies:
  block:
    material: soil
    shape: { box: [[0, 0], [2, 1]] }
stages:
  - name: press
    conditions:
      base: { where: { y: 0 }, displacement: { x: 0, y: 0 } }
      top: { where: { y: 1 }, pressure: load }
probes:
  sag: { field: displacement.y, at: [1, 1] }
expect:
  - { probe: sag, value: -1.0e-5, within: 20% }
variants:
  fine: { h: 0.25, grid.basis: gimp }
`;

export type Overrides = Record<string, unknown>;

export function read(
  source: string | Uint8Array | object,
  overrides?: Overrides,
  files: Record<string, string> = {},
): Problem {
  const readFile = (path: string): Uint8Array => {
    if (!Object.hasOwn(files, path)) throw new Error('it is not there');
    return new TextEncoder().encode(files[path]);
  };
  return readProblem(source, { file: 'block.yaml', overrides, ...CATALOGUE, readFile });
}

/** The user's error that `action` throws. */
export function refusalOf(action: () => unknown): InputError {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('Nothing was refused.');
}
