import { add, pointAt } from '../../geometry/vector.ts';
import { largestMagnitude } from '../../math/arrays.ts';
import { interpolate } from '../../spaces/patches.ts';
import type { Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';
import type { Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { centreOf, type Wall } from './support-state.ts';

/** A wall only acts on the facets near it. This keeps the others from passing through. */
export class WallCheck implements Term {
  readonly couplings = [];
  private readonly far: number[];

  constructor(
    private readonly wall: Wall,
    private readonly field: Field,
    private readonly region: Surface,
  ) {
    this.far = rowsWhere(region.count, (facet) => !wall.isNear(region, facet));
  }

  accepts(x: Float64Array): boolean {
    const { wall, region } = this;
    const { body, cornerCount } = region;
    const increment = this.field.read(x, 3);
    const longest = largestMagnitude(increment);
    // Those beside the end of a wall are left out: no shorter step would bring them near first.
    const risked = region.pick(
      this.far.filter((facet) => {
        const centre = centreOf(region, facet);
        return wall.depth(centre) > -longest && wall.spans(centre, body.tolerance);
      }),
    );
    if (risked.count === 0) return true;
    const moves = interpolate(body.space.chartShapes(body, risked.anchors()), increment, 3);
    const passes = (facet: number): boolean => {
      let centre = centreOf(risked, facet);
      for (let i = 0; i < cornerCount; i++)
        centre = add(centre, pointAt(moves, 3 * (cornerCount * facet + i)), 1 / cornerCount);
      return wall.depth(centre) > 0 && wall.spans(centre, body.tolerance);
    };
    return rowsWhere(risked.count, passes).length === 0;
  }
}
