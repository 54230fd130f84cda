import { InputError } from '../errors.ts';
import type { Where } from '../geometry/types.ts';
import type { Surface } from '../spaces/surface.ts';
import { pickRows, resetColumn, rowsWhere } from '../spaces/table.ts';
import type { Condition } from './condition.ts';

/**
 * Finds again where a condition acts, as its stage begins: where the one that it replaces did, or on the surface as it
 * now is. So a stage that was added to a finished run acts where it would have in an unbroken one.
 */
export function renewRegions(condition: Condition, replaced: Condition | undefined): void {
  const { regions, spec } = condition;
  if (condition.handovers.length > 0) return;
  const alike = (region: Surface, i: number): boolean =>
    region.body === replaced?.regions[i].body &&
    region.cornerCount === replaced.regions[i].cornerCount &&
    // A roller lists the nodes at corners more than once.
    (!region.body.mesh || region.count === replaced.regions[i].count);
  if (
    replaced &&
    textOf(spec.where) === textOf(replaced.spec.where) &&
    regions.length === replaced.regions.length &&
    regions.every(alike)
  ) {
    regions.forEach((region, i) => {
      const { facets } = replaced.regions[i];
      const { state } = region.facets.widths;
      region.facets = pickRows(
        facets,
        rowsWhere(facets.count, () => true),
      );
      resetColumn(region.facets, 'state', state);
    });
  } else if (regions.some(({ body }) => body.moved) && regions.every(isOfFacets)) {
    condition.regions = [];
    for (const { body } of regions) condition.attach(body);
  }
}

/** Refuses a condition of an added stage whose place the finished run has not followed. */
export function checkRenewable({ regions, handovers, spec }: Condition): void {
  const needsMotion = ({ body }: Surface): boolean =>
    (body.moved && !body.space.fixed) || spec.where?.locus?.kind === 'wall';
  if (handovers.length === 0 && (regions.every(isOfFacets) || !regions.some(needsMotion))) return;
  throw new InputError(
    `the earlier run did not follow the place where "${spec.name}" acts, so it cannot be added to that run`,
    'Run the whole problem again, without --resume.',
    spec.place,
  );
}

function isOfFacets({ cornerCount, body }: Surface): boolean {
  return cornerCount === body.space.frame.dimension;
}

function textOf(where: Where | undefined): string {
  return JSON.stringify([where?.locus, where?.ranges]);
}
