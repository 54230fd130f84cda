import type { SolidMesh } from '../../geometry/mesh/types.ts';
import { norm, pointAt, subtract } from '../../geometry/vector.ts';

export interface JoinedNodes {
  nodes: Float64Array;
  /** For each mesh, the joint number of each of its nodes. */
  numbering: Map<SolidMesh, Int32Array>;
}

/** Numbers the nodes of several meshes, once where they coincide, unless their meshes are to be kept `apart`. */
export function joinNodes(
  meshes: readonly SolidMesh[],
  tolerance: number,
  apart: (a: number, b: number) => boolean,
): JoinedNodes {
  const nodes = new Float64Array(meshes.reduce((sum, mesh) => sum + mesh.nodes.length, 0));
  const numbering = new Map<SolidMesh, Int32Array>();
  const bins = new Map<string, { number: number; owners: number[] }[]>();
  let count = 0;
  meshes.forEach((mesh, owner) => {
    const numbers = new Int32Array(mesh.nodes.length / 3).fill(-1);
    const outer = meshes.length > 1 ? outerNodes(mesh) : new Set<number>();
    for (let node = 0; node < numbers.length; node++) {
      const point = pointAt(mesh.nodes, 3 * node);
      const keys = outer.has(node) ? binsNear(point, tolerance) : [];
      const twin = keys
        .flatMap((key) => bins.get(key) ?? [])
        .find(({ number, owners }) => {
          const coincides = norm(subtract(point, pointAt(nodes, 3 * number))) <= tolerance;
          return coincides && owners.every((other) => other !== owner && !apart(owner, other));
        });
      numbers[node] = twin?.number ?? count++;
      if (twin) twin.owners.push(owner);
      else {
        nodes.set(point, 3 * numbers[node]);
        if (keys.length > 0)
          bins.set(keys[0], [...(bins.get(keys[0]) ?? []), { number: numbers[node], owners: [owner] }]);
      }
    }
    numbering.set(mesh, numbers);
  });
  return { nodes: nodes.slice(0, 3 * count), numbering };
}

/** The nodes of the face that a boundary facet lies on, as their places in its element. */
export function faceOf(mesh: SolidMesh, facet: number): number[] {
  return mesh.types[mesh.boundary.hosts[facet]].faces[mesh.boundary.faces[facet]].nodes;
}

function outerNodes(mesh: SolidMesh): Set<number> {
  const outer = new Set<number>();
  mesh.boundary.hosts.forEach((host, facet) => {
    for (const place of faceOf(mesh, facet)) outer.add(mesh.connectivity[mesh.start[host] + place]);
  });
  return outer;
}

/** The bins that a point's neighbourhood touches, its own first. */
function binsNear(point: readonly number[], tolerance: number): string[] {
  const [xs, ys, zs] = point.map((x) => [
    ...new Set([0, -1, 1].map((side) => Math.round((x + side * tolerance) / (64 * tolerance)))),
  ]);
  return xs.flatMap((i) => ys.flatMap((j) => zs.map((k) => `${i} ${j} ${k}`)));
}
