import type { Frame } from './frame.ts';
import { interpolate, type Patches } from './patches.ts';

/** Called with a site's position and the Jacobian of the map there. Both arrays are reused. */
export type MapVisitor = (site: number, position: Float64Array, jacobian: Float64Array) => void;

/** Visits the isoparametric map that nodes at `coordinates` define. */
export function visitMap({ dimension }: Frame, patches: Patches, coordinates: Float64Array, visit: MapVisitor): void {
  const position = new Float64Array(3);
  const jacobian = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  const rows = interpolate(patches, coordinates, 3, 0, 1 + dimension, true);
  for (const site of patches.sites) {
    for (let i = 0, at = 3 * (1 + dimension) * site; i < dimension; i++, at++) {
      position[i] = rows[at];
      for (let j = 0; j < dimension; j++) jacobian[3 * i + j] = rows[at + 3 + 3 * j];
    }
    visit(site, position, jacobian);
  }
}
