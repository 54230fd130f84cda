import type { Draft } from '../mechanics/run.ts';
import { lattice } from './lattice.ts';

export type Method = 'fem' | 'mpm' | 'rigid';

/** A unit block whose base lies at `y`. Its elements and the grid's cells match no others. */
export function block(method: Method, y: number, across: number, solid = false): Draft {
  // prettier-ignore
  const shape = { box: solid ? [[0, y, 0], [1, y + 1, 1]] : [[0, y], [1, y + 1]] };
  if (method === 'rigid') return { method, shape };
  if (method === 'mpm') return { material: 'soft', shape, points: 2 };
  const [element, divisions] = solid ? ['hex8', [across, 1, across]] : ['quad4', [across, 2]];
  return { method, material: 'soft', shape, element, divisions };
}

/** `top` stands on `base`, which stands on y = 0. */
export function stack(top: Method, base: Method, model = 'plane-strain', friction = 0.3): Draft {
  const solid = model === '3d';
  return {
    model,
    grid: { cell: 0.5 },
    materials: { soft: { model: 'elastic', E: 100, nu: 0, density: 1 } },
    bodies: { top: block(top, 1, 3, solid), base: block(base, 0, 2, solid) },
    interactions: { joint: { contact: ['top', 'base'], friction } },
  };
}

export const FLOOR = { where: { y: 0 }, displacement: { x: 0, y: 0 } };
export const FLOOR_IN_SPACE = { where: { y: 0 }, displacement: { x: 0, y: 0, z: 0 } };

/** Shifts the upper face of `top`, or all of it if it is rigid. */
export function shift(top: Method, displacement: Draft): Draft {
  return { body: 'top', where: top === 'rigid' ? undefined : { y: 2 }, displacement };
}

/** One body of elements that has contact with itself. */
export function ownContact(mesh: string, model: string, friction = 0): Draft {
  return {
    model,
    files: { 'part.msh': mesh },
    materials: { soft: { model: 'elastic', E: 100, nu: 0, density: 1 } },
    bodies: { part: { method: 'fem', material: 'soft', shape: { mesh: 'part.msh' } } },
    interactions: { own: { contact: ['part', 'part'], friction } },
    probes: { force: { field: 'reaction.y', interaction: 'own' } },
  };
}

/** A square of side 2, with a wedge cut out from its right side to x = 0.5. */
export function slotted(model: string, mouth: number, friction = 0): Draft {
  const map = (i: number, j: number): [number, number] => [
    i / 2,
    [0, 0.5, 1, 1 + (mouth * Math.max(0, i - 1)) / 3, 1.5, 2][j],
  ];
  const mesh = lattice(['####', '####', '....', '####', '####'], map, model === '3d' ? 1 : undefined);
  return ownContact(mesh, model, friction);
}
