import { InputError } from '../../errors.ts';
import { ElementMap } from '../../geometry/mesh/element-map.ts';
import type { SolidMesh } from '../../geometry/mesh/types.ts';
import type { Point } from '../../geometry/types.ts';
import type { Backend } from '../../linear/backend.ts';
import { addTo, largestMagnitude, lookUp } from '../../math/arrays.ts';
import { determinant } from '../../math/tensor.ts';
import type { Archive } from '../archive.ts';
import type { Body } from '../body.ts';
import type { Frame } from '../frame.ts';
import { visitMap } from '../mapping.ts';
import { NodalMemory } from '../nodal-memory.ts';
import { createPatches, groupSites, type Patches } from '../patches.ts';
import { nodalProjection, patchProjection, type Projection } from '../projection.ts';
import type { Sites } from '../sites.ts';
import type { Anchors, Space } from '../space.ts';
import type { JoinedNodes } from './join.ts';

/** The elements of all finite element bodies, on one set of nodes. */
export class MeshSpace implements Space {
  readonly degree: number;
  readonly convected = true;
  readonly fixed = true;
  readonly surfaceDegree: number;
  readonly initialNodes: Float64Array;
  readonly ids: Float64Array;
  readonly memory = new NodalMemory();
  nodes: Float64Array;
  /** Per node: since the run began, and the value at which it was last reset. */
  displacement: Float64Array;
  datum: Float64Array;
  private readonly numbering: Map<SolidMesh, Int32Array>;
  private readonly map = new ElementMap();
  private readonly inChart = new WeakMap<Sites, Patches>();

  constructor(
    readonly frame: Frame,
    readonly backend: Backend,
    { nodes, numbering }: JoinedNodes,
  ) {
    this.numbering = numbering;
    this.degree = [...numbering.keys()].some((mesh) => mesh.types.some((type) => type.degree === 2)) ? 2 : 1;
    this.surfaceDegree = 2 * this.degree + (frame.dimension === 3 ? 2 : 1);
    this.nodes = this.initialNodes = nodes;
    this.ids = Float64Array.from({ length: nodes.length / 3 }, (_, node) => node);
    this.displacement = new Float64Array(nodes.length);
    this.datum = new Float64Array(nodes.length);
  }

  /** A body's mesh, and the space's number for each of that mesh's nodes. */
  meshOf(body: Body): { mesh: SolidMesh; numbers: Int32Array } {
    const numbers = body.mesh && this.numbering.get(body.mesh);
    if (!body.mesh || !numbers) throw new Error(`${body.spec.name} is not in this mesh`);
    return { mesh: body.mesh, numbers };
  }

  lay(bodies: readonly Body[], afresh: boolean): void {
    if (this.frame.finite) this.nodes = addTo(this.initialNodes.slice(), this.displacement);
    for (const body of bodies) {
      const patches = this.inChart.get(body.sites) ?? this.chartShapes(body, body.sites);
      this.inChart.set(body.sites, patches);
      body.patches = patches.with({ coordinates: this.nodes });
      if (!afresh || !this.frame.finite || largestMagnitude(this.displacement) === 0) continue;
      visitMap(this.frame, patches, this.nodes, (_site, _position, jacobian) => {
        if (determinant(jacobian) > 0) return;
        const reason = `the settled ground has turned an element of "${body.spec.name}" inside out before it was activated`;
        throw new InputError(reason, 'Use larger elements in this body, or material points.', body.spec.place);
      });
    }
  }

  chartShapes(body: Body, { count, host, chart }: Anchors): Patches {
    const { mesh, numbers } = this.meshOf(body);
    const { dimension, slots } = this.frame;
    const groups = groupSites(count, (site) => host[site]);
    const patches = createPatches(groups, slots, (patch) => {
      const element = groups.keys[patch];
      return mesh.connectivity.subarray(mesh.start[element], mesh.start[element + 1]);
    });
    const { siteStart, sites, shapeStart } = patches;
    patches.nodes.set(lookUp(numbers, patches.nodes));
    const repeats = (patch: number): boolean => {
      const count = siteStart[patch + 1] - siteStart[patch];
      if (patch === 0 || count !== siteStart[patch] - siteStart[patch - 1]) return false;
      for (let i = siteStart[patch]; i < siteStart[patch + 1]; i++)
        for (let axis = 0; axis < 3; axis++)
          if (chart[3 * sites[i] + axis] !== chart[3 * sites[i - count] + axis]) return false;
      return mesh.types[groups.keys[patch]] === mesh.types[groups.keys[patch - 1]];
    };
    // Integration points lie alike in all elements of a type.
    const rowStart = new Int32Array(patches.count);
    let length = 0;
    for (let patch = 0; patch < patches.count; patch++) {
      rowStart[patch] = repeats(patch) ? rowStart[patch - 1] : length;
      length = rowStart[patch] + shapeStart[patch + 1] - shapeStart[patch];
    }
    // An element may write a fourth row, which the next site then overwrites.
    const rows = new Float64Array(length + patches.maxNodes);
    for (let patch = 0; patch < patches.count; patch++) {
      if (patch > 0 && rowStart[patch] === rowStart[patch - 1]) continue;
      const type = mesh.types[groups.keys[patch]];
      for (let i = siteStart[patch], at = rowStart[patch]; i < siteStart[patch + 1]; i++, at += slots * type.nodeCount)
        type.evaluate(chart[3 * sites[i]], chart[3 * sites[i] + 1], chart[3 * sites[i] + 2], rows, at);
    }
    return patches.with({ tables: this.backend.tables, dimension, rows, rowStart });
  }

  cellEdges(body: Body, host: number): Float64Array {
    const { mesh } = this.meshOf(body);
    this.map.centre(mesh, host);
    this.map.evaluate(mesh, host);
    const span = mesh.types[host].simplex ? 1 : 2;
    const edges = new Float64Array(9);
    edges[8] = 1;
    for (let i = 0; i < mesh.dimension; i++) {
      for (let j = 0; j < mesh.dimension; j++) edges[3 * i + j] = span * this.map.tangents[3 * j + i];
    }
    return edges;
  }

  split(polygon: number[]): number[][] {
    return [polygon];
  }

  projection(body: Body): Projection {
    const { mesh } = this.meshOf(body);
    const { patches, sites } = body;
    if (mesh.types.every((type) => type.simplex && type.degree === 1)) return nodalProjection(patches, body.volumes());
    const isLinear = (patch: number): boolean => {
      const type = mesh.types[sites.host[patches.sites[patches.siteStart[patch]]]];
      return type.degree === 2 && !type.simplex;
    };
    return patchProjection(patches, body.volumes(), (site): Point => body.position(site), isLinear);
  }

  ghost(): undefined {
    return undefined;
  }

  move(increment: Float64Array): void {
    addTo(this.displacement, increment);
  }

  archive(archive: Archive): void {
    this.displacement = archive.array('displacement', this.displacement);
    this.datum = archive.array('datum', this.datum);
    this.memory.archive(archive.within('memory'));
  }
}
