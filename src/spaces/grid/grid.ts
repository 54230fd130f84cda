import { solidMeshFromFile } from '../../geometry/mesh/from-file.ts';
import { splitIntoSimplices } from '../../geometry/mesh/split.ts';
import type { Dimension, Point } from '../../geometry/types.ts';
import type { GridSpec } from '../../problem/types.ts';
import { toleranceOf } from '../body.ts';
import { solidOfMesh } from '../mesh/mesh-body.ts';
import { Axis } from './axis.ts';
import type { Background } from './background.ts';
import { BASES } from './bases.ts';
import { Lattice } from './lattice.ts';
import { SimplexBackground } from './simplex-background.ts';

/** `near` is any point close to the bodies. */
export function createBackground(spec: GridSpec, dimension: Dimension, near: Point): Background {
  const { cell, mesh: file, origin, refine } = spec;
  if (file) {
    const place = spec.placeOf('mesh');
    const { mesh, parents } = splitIntoSimplices(solidMeshFromFile(file, dimension, undefined, place), place);
    return new SimplexBackground(mesh, parents, toleranceOf(solidOfMesh(mesh)));
  }
  if (!cell) throw new Error('a grid has neither cell nor mesh');
  const axes = Array.from({ length: dimension }, (_, i) => {
    const range = refine?.ranges[i];
    return new Axis(origin[i], cell[i], near[i], range && { range, cell: refine.cell[i] });
  });
  return new Lattice(axes, BASES[spec.basis].degree);
}
