import { Surface } from './surface.ts';

/** A surface on elements that may become points, and the surface on those points that takes over its facets. */
export interface Handover {
  from: Surface;
  to: Surface;
  /** Where `from` is made of mesh nodes: the facets that they stand for, which points need in their place. */
  reserve?: Surface;
}

/** Undefined unless the surface lies on a body that converts. */
export function handoverOf(from: Surface, reserve?: Surface): Handover | undefined {
  const { converted } = from.body;
  if (!converted) return undefined;
  const { cornerCount } = reserve ?? from;
  const to = new Surface(converted, cornerCount, (reserve ?? from).pick([]).facets).withState(from.facets.widths.state);
  return { from, to, reserve };
}
