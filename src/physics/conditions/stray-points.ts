import { add, norm, pointAt } from '../../geometry/vector.ts';
import type { Setting } from '../../model/condition.ts';
import { GridSpace } from '../../spaces/grid/grid-space.ts';
import { CHART, Surface, type Marker } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';
import type { Term } from '../../terms/term.ts';
import { CAUGHT, STATE_WIDTH, Wall } from './support-state.ts';
import { SupportTerm } from './support-term.ts';
import type { Support } from './support.ts';

/** A point has reached a wall when its centre is this share of its own extent from it. */
const TOUCHING = 0.25;

/** Holds the points that reach a wall where no facet has: those of material that has crumbled away from its surface. */
export function strayPointTerms(
  { spec: { where, quantity }, regions, motion, resultant }: Support,
  { unknowns, bodies }: Setting,
): Term[] {
  if (where?.locus?.kind !== 'wall' || quantity.kind === 'tie') return [];
  const wall = new Wall(where, where.locus);
  return regions.flatMap((region) => {
    const { body } = region;
    const { space, sites } = body;
    if (!bodies.includes(body) || space.fixed || !(space instanceof GridSpace)) return [];
    const markers = rowsWhere(sites.count, (site) => {
      const point = pointAt(sites.chart, 3 * site);
      return (
        wall.depth(point) > -TOUCHING * norm(pointAt(sites.edges, 9 * site + 3 * wall.axis)) &&
        wall.spans(point, body.tolerance)
      );
    }).map((site): Marker => ({
      host: -1,
      parent: -1,
      chart: pointAt(sites.chart, 3 * site),
      initial: pointAt(sites.initial, 3 * site),
      normal: wall.normal,
    }));
    if (markers.length === 0) return [];
    const cellBeside = (point: Marker['chart']): number =>
      space.background.cellAt(...add(point, wall.normal, -wall.depth(point) - body.tolerance));
    const caught = rowsWhere(
      region.count,
      (facet) =>
        region.facets.state[STATE_WIDTH * facet + CAUGHT] === 1 || wall.depthOfFacet(region, facet) > -body.tolerance,
    );
    const held = new Set(caught.map((facet) => cellBeside(region.centre(facet, CHART))));
    const strays = Surface.of(
      body,
      1,
      markers.filter(({ chart }) => !held.has(cellBeside(chart))),
    ).withState(STATE_WIDTH);
    const rows = rowsWhere(strays.count, () => true);
    for (const row of rows) strays.facets.state[STATE_WIDTH * row + CAUGHT] = 1;
    return rows.length > 0
      ? [new SupportTerm({ motion, resultant, wall, water: 0 }, unknowns.displacement(space), strays, rows)]
      : [];
  });
}
