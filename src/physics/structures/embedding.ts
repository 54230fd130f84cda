import type { Point } from '../../geometry/types.ts';
import { mix } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { Body } from '../../spaces/body.ts';
import { markPoints } from '../../spaces/region.ts';
import type { Surface } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';

/** A node of a truss, as a row of markers in the body that holds it. Those of a supported end are the truss's own. */
export interface Hold {
  node: number;
  markers: Surface;
  row: number;
}

/** The nodes of a truss, marked in every body that may come to hold them. */
export class Embedding {
  readonly nodes: readonly Point[];
  /** The state of a marker is its node. */
  readonly markers: Surface[];

  constructor(model: Model, nodes: readonly Point[], hosts: readonly Body[]) {
    this.nodes = nodes;
    // Where a wall meets the ground, the wall holds the node.
    const ordered = [...hosts.filter(({ mesh }) => mesh), ...hosts.filter(({ mesh }) => !mesh)];
    this.markers = ordered.flatMap((body) => {
      const inside = rowsWhere(nodes.length, (node) => body.solid.contains(nodes[node], body.tolerance));
      if (inside.length === 0) return [];
      const markers = markPoints(
        body,
        inside.map((node) => nodes[node]),
      ).withState(1);
      markers.facets.state.set(inside);
      return model.withConverted(markers);
    });
  }

  /** The nodes that active bodies hold, in order along the line. */
  holds(): Hold[] {
    const holds = new Map<number, Hold>();
    for (const markers of this.markers.filter(({ body }) => body.active))
      markers.facets.state.forEach((node, row) => holds.set(node, holds.get(node) ?? { node, markers, row }));
    return [...holds.values()].sort((a, b) => a.node - b.node);
  }

  /** A vector at every node from the first that is held to the last: linear where the truss crosses empty space. */
  spread(holds: readonly Hold[], valueAt: (hold: Hold) => Point): Float64Array {
    const { nodes } = this;
    const values = new Float64Array(3 * nodes.length);
    const reach = (from: number, to: number): number => Math.hypot(...nodes[to].map((x, i) => x - nodes[from][i]));
    holds.forEach((hold, i) => {
      values.set(valueAt(hold), 3 * hold.node);
      const last = holds[i - 1] ?? hold;
      for (let node = last.node + 1; node < hold.node; node++)
        values.set(mix(valueAt(last), valueAt(hold), reach(last.node, node) / reach(last.node, hold.node)), 3 * node);
    });
    return values;
  }
}
