import { InputError } from '../../errors.ts';
import { ElementMap } from '../../geometry/mesh/element-map.ts';
import { solidMeshFromFile } from '../../geometry/mesh/from-file.ts';
import { MeshLocator } from '../../geometry/mesh/locate.ts';
import { structuredMesh } from '../../geometry/mesh/structured.ts';
import type { SolidMesh } from '../../geometry/mesh/types.ts';
import type { Dimension, Point, Solid } from '../../geometry/types.ts';
import type { BodySpec } from '../../problem/types.ts';
import type { Frame } from '../frame.ts';
import { createSites, type Sites } from '../sites.ts';

export function meshFor(spec: BodySpec, dimension: Dimension): SolidMesh {
  const { shape, element, divisions, grading } = spec;
  if (shape.kind === 'mesh') return solidMeshFromFile(shape.mesh, dimension, shape.group, shape.place);
  if (element && divisions) return structuredMesh(shape, dimension, element, divisions, grading, spec.place);
  throw new InputError(
    'a finite element body has no elements',
    'Give it `element` and `divisions`, or a `mesh` shape.',
    spec.place,
  );
}

export function solidOfMesh(mesh: SolidMesh): Solid {
  const extreme = (pick: (a: number, b: number) => number): Point => {
    const found: [number, number, number] = [mesh.nodes[0], mesh.nodes[1], mesh.nodes[2]];
    mesh.nodes.forEach((x, i) => (found[i % 3] = pick(found[i % 3], x)));
    return found;
  };
  let locator: MeshLocator | undefined;
  return {
    facets: mesh.boundary,
    min: extreme(Math.min),
    max: extreme(Math.max),
    contains: (point, tolerance) => (locator ??= new MeshLocator(mesh)).locate(point, tolerance) !== undefined,
  };
}

export function integrationSites(frame: Frame, mesh: SolidMesh): Sites {
  const sites = createSites(mesh.types.reduce((sum, type) => sum + type.rule.weights.length, 0));
  const map = new ElementMap();
  let site = 0;
  mesh.types.forEach(({ rule, simplex }, element) => {
    const first = site;
    let volume = 0;
    for (let point = 0; point < rule.weights.length; point++, site++) {
      map.evaluateAt(mesh, element, rule.points, point);
      sites.host[site] = element;
      for (let axis = 0; axis < 3; axis++) {
        sites.chart[3 * site + axis] = map.local[axis];
        sites.initial[3 * site + axis] = map.origin[axis] + map.relative[axis];
      }
      volume += rule.weights[point] * map.determinant;
      sites.initialVolume[site] = rule.weights[point] * map.determinant * frame.breadth(sites.initial[3 * site]);
    }
    const perBox = !simplex ? 1 : mesh.dimension === 2 ? 2 : 6;
    sites.size.fill((perBox * volume) ** (1 / mesh.dimension), first, site);
  });
  return sites;
}
