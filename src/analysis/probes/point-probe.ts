import { InputError } from '../../errors.ts';
import { MeshLocator } from '../../geometry/mesh/locate.ts';
import type { Point } from '../../geometry/types.ts';
import type { Model } from '../../model/model.ts';
import type { ProbeReader } from '../../model/physics.ts';
import type { ProbeSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { markPoints } from '../../spaces/region.ts';
import type { Sites } from '../../spaces/sites.ts';
import { CHART, DATUM, DISPLACEMENT, type Surface } from '../../spaces/surface.ts';
import { fitAround } from '../recovery/points.ts';
import { recoveryAt } from '../recovery/recovery.ts';
import { recoveredField } from './local-fields.ts';

/** Follows one material location. Its motion is that of a marker; all else comes from the sites that began near it. */
export function pointProbe(model: Model, spec: ProbeSpec & { at: Point }): ProbeReader {
  const { at, field } = spec;
  const candidates = model.bodies.filter((body) => spec.body === undefined || body.spec.name === spec.body);
  const tracers = candidates
    .filter(({ origin, solid, tolerance }) => !origin && solid.contains(at, tolerance))
    .flatMap((body) => model.withConverted(markPoints(body, [at])));
  if (tracers.length === 0) {
    const reason = `the probe "${spec.name}" lies outside ${spec.body === undefined ? 'every body' : `"${spec.body}"`}`;
    throw new InputError(
      reason,
      'Give `at` in initial coordinates, inside a body or on its surface.',
      spec.placeOf('at'),
    );
  }
  for (const tracer of tracers) model.tracers.set(tracer, spec.name);
  const [name, part] = field.split('.');
  const axis = 'xyz'.indexOf(part);
  const liesOnSlit = ({ mesh, tolerance }: Body): boolean =>
    !!mesh && new MeshLocator(mesh).locateSides(at, 2 * tolerance).length > 1;
  if (tracers.some(({ body }) => liesOnSlit(body)))
    model.warnings.push(
      `the probe "${spec.name}" lies on a slit, and reads only one of its lips: move it a little into the one that you mean`,
    );
  const [read, recovered] = [model.localField(field), recoveredField(field)];
  const readerOn = (tracer: Surface): (() => number) => {
    const { body, facets } = tracer;
    if (recovered) {
      const recovery = recoveryAt(body, at, facets.host[0], tracer.corner(0, 0, CHART));
      return () => recovered(body, recovery)[0];
    }
    // Fields of the nodes are smoother than those of their gradients.
    const { sites, factors } = fitAround(body, facets.host[0], at, 2);
    return () => [...sites].reduce((sum, site, i) => sum + factors[i] * read(body, site), 0);
  };
  let reader: { of: Sites; read: () => number } | undefined;
  return () => {
    const tracer = tracers.find(({ body, count }) => body.active && count > 0);
    if (!tracer) return undefined;
    if (name === 'displacement') return tracer.corner(0, 0, DISPLACEMENT)[axis] - tracer.corner(0, 0, DATUM)[axis];
    if (name === 'position') return at[axis] + tracer.corner(0, 0, DISPLACEMENT)[axis];
    if (reader?.of !== tracer.body.sites) reader = { of: tracer.body.sites, read: readerOn(tracer) };
    return reader.read();
  };
}
