import type { Point } from '../../geometry/types.ts';
import { AXES, cross, unit } from '../../geometry/vector.ts';
import type { StrainPart } from '../../linear/types.ts';
import { GRADIENT } from '../../spaces/frame.ts';
import { createPatches, forEachSite, groupSites, nodesOfPatch, type Patches } from '../../spaces/patches.ts';
import { Integral, valueParts, type Response } from '../../terms/integral.ts';
import type { Assembly, Operand } from '../../terms/term.ts';
import type { ContactLaw, Touch } from './law.ts';
import type { Match } from './opponent.ts';

export interface Pair extends Touch {
  match: Match;
  area: number;
  /** Whether it is taken as closed and stuck in the first iteration. */
  closing: boolean;
}

/**
 * Pairs between the same two bodies. The generalised strains are the motions of the site and of the place and, if the
 * surface there `turns`, the changes of its unit tangents.
 */
export class Pairs {
  readonly pairs: readonly Pair[];
  readonly integral: Integral;
  private readonly law: ContactLaw;
  private readonly dimension: number;
  /** Per pair. Their cross product is the normal. */
  private readonly tangents?: [Point, Point][];
  /** The tangents of the pair in hand after the step, and the length of their cross product. */
  private readonly moved = new Float64Array(6);
  private stretch = 1;

  /** The sites of both operands are numbered as the pairs. */
  constructor(pairs: readonly Pair[], law: ContactLaw, own: Operand, other: Operand, turns: boolean) {
    const dimension = own.field.size;
    const [ownRows, otherRows] = [rowsOf(own.patches), rowsOf(other.patches)];
    const grouping = groupSites(pairs.length, (i) => ownRows[i].patch * other.patches.count + otherRows[i].patch);
    this.pairs = pairs;
    this.law = law;
    this.dimension = dimension;
    this.tangents = turns ? pairs.map(({ match }) => tangentsOf(match.normal, dimension)) : undefined;
    const regroup = ({ field, patches }: Operand, rows: Row[], tangents?: [Point, Point][]): Operand => {
      const slots = tangents ? dimension : 1;
      const grouped = createPatches(grouping, slots, (patch) =>
        nodesOfPatch(patches, rows[grouping.sites[grouping.siteStart[patch]]].patch),
      );
      forEachSite(grouped, (site, table, _first, count) => {
        for (let a = 0, from = rows[site].table; a < count; a++, from++) {
          grouped.shapes[table + a] = patches.shapes[from];
          for (let slot = 1; tangents && slot < slots; slot++) {
            for (let axis = 0; axis < dimension; axis++) {
              grouped.shapes[table + slot * count + a] +=
                tangents[site][slot - 1][axis] * patches.shapes[from + (GRADIENT + axis) * count];
            }
          }
        }
      });
      return { field, patches: grouped };
    };
    const parts: StrainPart[] = valueParts(dimension);
    for (let slot = 0; slot < (turns ? dimension : 1); slot++)
      parts.push(...valueParts(dimension, 1, parts.length).map((part) => ({ ...part, slot })));
    this.integral = new Integral([regroup(own, ownRows), regroup(other, otherRows, this.tangents)], parts);
  }

  assemble(assembly: Assembly, first: boolean): boolean {
    const { law, dimension, pairs } = this;
    return this.integral.assemble(assembly, (index, response, withTangent) => {
      const pair = pairs[index];
      this.load(index, response.strain);
      if (!law.evaluate(pair, first && pair.closing, withTangent)) return true;
      for (let i = 0; i < dimension; i++) {
        response.stress[dimension + i] = pair.area * (law.pressure * law.normal[i] + law.shear[i]);
        response.stress[i] = -response.stress[dimension + i];
      }
      if (withTangent) this.fillTangent(pair.area, response);
      return true;
    });
  }

  /** Visits each pair with the law evaluated for it, and with the motion of its site. */
  evaluate(x: Float64Array, visit: (pair: Pair, law: ContactLaw, move: Point) => void): void {
    const { law, pairs, dimension } = this;
    this.integral.evaluate(x, (index, { strain }) => {
      this.load(index, strain);
      law.evaluate(pairs[index], false, false);
      visit(pairs[index], law, [strain[0], strain[1], dimension === 3 ? strain[2] : 0]);
    });
  }

  private load(index: number, strain: Float64Array): void {
    const { law, dimension, moved } = this;
    const { normal } = law;
    for (let i = 0; i < dimension; i++) law.motion[i] = strain[i] - strain[dimension + i];
    if (!this.tangents) return normal.set(this.pairs[index].match.normal);
    for (let t = 0; t < 2; t++) {
      for (let i = 0; i < 3; i++) {
        const changes = t + 1 < dimension && i < dimension;
        moved[3 * t + i] = this.tangents[index][t][i] + (changes ? strain[(2 + t) * dimension + i] : 0);
      }
    }
    for (let i = 0; i < 3; i++)
      normal[i] = moved[(i + 1) % 3] * moved[3 + ((i + 2) % 3)] - moved[(i + 2) % 3] * moved[3 + ((i + 1) % 3)];
    this.stretch = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
    for (let i = 0; i < 3; i++) normal[i] /= this.stretch;
  }

  private fillTangent(area: number, { tangent, strain }: Response): void {
    const { dimension, law } = this;
    const width = strain.length;
    for (let column = 0; column < width; column++) {
      const [block, j] = [Math.floor(column / dimension), column % dimension];
      for (let i = 0; i < dimension; i++) {
        const slope = block < 2 ? (1 - 2 * block) * law.byMotion[3 * i + j] : this.byTangent(i, block - 2, j);
        tangent[i * width + column] = -area * slope;
        tangent[(dimension + i) * width + column] = area * slope;
      }
    }
  }

  /** The derivative of traction i by component j of tangent t. */
  private byTangent(i: number, t: number, j: number): number {
    const { byNormal, normal } = this.law;
    const row = 3 * i;
    const along = byNormal[row] * normal[0] + byNormal[row + 1] * normal[1] + byNormal[row + 2] * normal[2];
    const [k, l, other] = [(j + 1) % 3, (j + 2) % 3, 3 - 3 * t];
    const slope =
      (byNormal[row + l] - along * normal[l]) * this.moved[other + k] -
      (byNormal[row + k] - along * normal[k]) * this.moved[other + l];
    return ((1 - 2 * t) * slope) / this.stretch;
  }
}

interface Row {
  patch: number;
  table: number;
}

function rowsOf(patches: Patches): Row[] {
  const rows = new Array<Row>(patches.sites.length);
  forEachSite(patches, (site, table, _first, _count, patch) => (rows[site] = { patch, table }));
  return rows;
}

export function tangentsOf(normal: Point, dimension: number): [Point, Point] {
  const second = dimension === 2 ? AXES[2] : unit(cross(normal, AXES[Math.abs(normal[0]) < 0.6 ? 0 : 1]));
  return [cross(second, normal), second];
}
