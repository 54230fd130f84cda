import { ELEMENTS } from '../../geometry/mesh/elements.ts';
import type { Point } from '../../geometry/types.ts';
import { pointAt, transform } from '../../geometry/vector.ts';
import { gaussRule } from '../../math/quadrature.ts';
import { invert } from '../../math/tensor.ts';
import type { Sites } from '../sites.ts';
import { resetColumn } from '../table.ts';
import type { Lattice } from './lattice.ts';

/**
 * One of the places at which a point's domain samples the linear shape functions.
 * Their values there count by `weight`, and so do their gradients, unless `slope` makes the gradient from the values.
 */
export interface Sample {
  at: Point;
  weight: number;
  slope?: Point;
}

/** Gives each point an extent, which smooths the linear basis. */
export interface Domain {
  prepare?(sites: Sites, dimension: number): void;
  samples(lattice: Lattice, sites: Sites, site: number): Sample[];
}

/** An overlap below this share of a domain is rounding. */
const ROUNDING = 1e-10;

/** GIMP (Bardenhagen and Kober 2004): the mean over an upright box that has the spread of the deformed domain. */
export const gimp: Domain = {
  samples({ axes }, { chart, edges }, site) {
    const [xs, ys, zs = [{ at: 0, weight: 1 }]] = axes.map((axis, i) => {
      const width = Math.hypot(...pointAt(edges, 9 * site + 3 * i));
      const low = chart[3 * site + i] - width / 2;
      const overlaps: { at: number; weight: number }[] = [];
      for (let index = axis.indexAt(low); index <= axis.indexAt(low + width); index++) {
        const from = Math.max(low, axis.line(index));
        const to = Math.min(low + width, axis.line(index + 1));
        if (to - from > ROUNDING * width) overlaps.push({ at: (from + to) / 2, weight: to - from });
      }
      const sum = overlaps.reduce((total, { weight }) => total + weight, 0);
      return sum > 0 ? overlaps.map(({ at, weight }) => ({ at, weight: weight / sum })) : [{ at: low, weight: 1 }];
    });
    return xs.flatMap((x) =>
      ys.flatMap((y) => zs.map((z): Sample => ({ at: [x.at, y.at, z.at], weight: x.weight * y.weight * z.weight }))),
    );
  },
};

/** CPDI2 (Sadeghirad et al. 2013): the mean over a quadrilateral or hexahedron whose corners move with the grid. */
export const cpdi2: Domain = {
  prepare(sites, dimension) {
    const { nodes, nodeCount } = dimension === 2 ? ELEMENTS.quad4 : ELEMENTS.hex8;
    resetColumn(sites, 'corners', 3 * nodeCount);
    for (let site = 0; site < sites.count; site++) {
      for (let corner = 0; corner < nodeCount; corner++) {
        transform(sites.edges, 9 * site, pointAt(nodes, 3 * corner)).forEach((offset, axis) => {
          sites.corners[3 * (nodeCount * site + corner) + axis] = sites.chart[3 * site + axis] + offset / 2;
        });
      }
    }
  },

  samples({ axes }, { corners }, site) {
    const dimension = axes.length;
    const type = dimension === 2 ? ELEMENTS.quad4 : ELEMENTS.hex8;
    const count = type.nodeCount;
    const places = Array.from({ length: count }, (_, corner) => pointAt(corners, 3 * (count * site + corner)));
    const shapes = new Float64Array(4 * count);
    const sums = new Float64Array(4 * count);
    const jacobian = new Float64Array(9);
    const gauss = 2 * gaussRule(2).points[1] - 1;
    let volume = 0;
    for (let point = 0; point < count; point++) {
      type.evaluate(
        gauss * type.nodes[3 * point],
        gauss * type.nodes[3 * point + 1],
        gauss * type.nodes[3 * point + 2],
        shapes,
        0,
      );
      jacobian.fill(0);
      jacobian[8] = dimension === 2 ? 1 : 0;
      for (let i = 0; i < dimension; i++) {
        for (let j = 0; j < dimension; j++) {
          for (let a = 1; a < count; a++)
            jacobian[3 * i + j] += (places[a][i] - places[0][i]) * shapes[(1 + j) * count + a];
        }
      }
      const weight = invert(jacobian, jacobian);
      volume += weight;
      for (let a = 0; a < count; a++) {
        sums[4 * a] += weight * shapes[a];
        for (let i = 0; i < dimension; i++) {
          for (let j = 0; j < dimension; j++)
            sums[4 * a + 1 + i] += weight * shapes[(1 + j) * count + a] * jacobian[3 * j + i];
        }
      }
    }
    const means = sums.map((sum) => sum / volume);
    return places.map((at, a) => ({ at, weight: means[4 * a], slope: pointAt(means, 4 * a + 1) }));
  },
};
