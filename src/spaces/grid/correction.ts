import type { Packed } from '../../linear/module.ts';
import type { SparseSystem } from '../../linear/types.ts';
import { largestMagnitude } from '../../math/arrays.ts';
import type { Body } from '../body.ts';
import { GRADIENT, HOOP } from '../frame.ts';
import { NodalMatrix, solveAtNodes } from '../nodal-matrix.ts';
import { distribute, tablesOf, type Patches } from '../patches.ts';
import { areaRule } from '../surface-sites.ts';

export interface CorrectionSettings {
  /** The gradients of polynomials up to this degree stay as they were. */
  degree: number;
  /** Added to the diagonal, in volumes of a cell. It leaves alone the defects that only large corrections could remove. */
  damping: number;
  /** Whether a cell takes a share in proportion to its fill, so that no sliver gets a correction as large as it is small. */
  sparesSlivers?: boolean;
}

/** A defect below this share of the terms that make it up is rounding. */
const ROUNDING = 1e-13;

/**
 * The gradient correction: adds to the gradients of each patch the least constant that makes the points obey the
 * divergence theorem, Σ V ∇N = ∮ N n, at every node. A uniform stress is then in exact balance with its tractions.
 * native/mapping/correction.cpp has the formulas.
 */
export function correctGradients(
  body: Body,
  patches: Patches,
  volumes: Float64Array,
  nodes: Float64Array,
  system: SparseSystem,
  { degree, damping, sparesSlivers }: CorrectionSettings,
): Patches {
  const { frame } = body.space;
  const { size, chart } = body.sites;
  const { siteStart, sites, nodeStart } = patches;
  const defect = divergenceDefect(body, patches, volumes, nodes.length / 3);
  if (!defect) return patches;
  const factors = new Float64Array(3 * patches.count);
  for (let patch = 0; patch < patches.count; patch++) {
    let volume = 0;
    for (let i = siteStart[patch]; i < siteStart[patch + 1]; i++) volume += volumes[sites[i]];
    const site = sites[siteStart[patch]];
    const cell = size[site] ** frame.dimension * frame.breadth(chart[3 * site]);
    factors[3 * patch] = sparesSlivers ? volume / cell : 1;
    factors[3 * patch + 1] = volume;
    factors[3 * patch + 2] = damping * cell;
  }
  const after = (...first: Packed[]) => ({
    members: (from: number, to: number) => [...first, degree, nodes, factors.subarray(3 * from, 3 * to)],
  });
  const tables = tablesOf(patches);
  const matrix = new NodalMatrix(patches, (rows) => tables.assemble('addCorrectionMatrix', patches, after(0), rows));
  const [multipliers] = solveAtNodes(system, nodes, [matrix], [defect], 3) ?? [];
  if (!multipliers) return patches;
  const startOf = (patch: number): number => frame.dimension * nodeStart[patch];
  return patches.with({ corrections: tables.byPatch('findCorrections', patches, after(0, multipliers), startOf) });
}

/** ∮ N n − Σ V ∇N, three numbers per node. Undefined if it is only rounding. */
function divergenceDefect(
  body: Body,
  patches: Patches,
  volumes: Float64Array,
  count: number,
): Float64Array | undefined {
  const { axisymmetric, slots } = body.space.frame;
  const rule = areaRule(body.surface);
  const defect = distribute(body.space.chartShapes(body, rule), rule.areas, 3, new Float64Array(3 * count));
  const outward = largestMagnitude(defect);
  const rows = slots - GRADIENT;
  const sums = distribute(patches, volumes, 1, new Float64Array(rows * count), GRADIENT, rows);
  for (let row = 0; row < rows; row++) {
    const axis = axisymmetric && GRADIENT + row === HOOP ? 0 : row;
    for (let node = 0; node < count; node++) defect[3 * node + axis] -= sums[rows * node + row];
  }
  return largestMagnitude(defect) > ROUNDING * outward ? defect : undefined;
}
