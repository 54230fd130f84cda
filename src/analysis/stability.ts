import { ROLE } from '../linear/pencil.ts';
import { addTo } from '../math/arrays.ts';
import { GRADIENT } from '../spaces/frame.ts';
import { interpolate } from '../spaces/patches.ts';
import { PROBE_ACCURACY, unstableMode } from '../solve/unstable-mode.ts';
import { rolesOf, type Equations } from './equations.ts';
import type { StepProblem } from './step-problem.ts';

/** A mode buckles if the square of its strain is below this share of that of its turning. In a shear band they are equal. */
const BUCKLING = 0.1;
/** The greatest wave number, times the size of a cell, of a mode that belongs to the body and not to its mesh. */
const RESOLVED = Math.PI / 2;
/** An estimate is near a root within this share of the step's motion. */
const NEAR = 0.03;
/** A step jumps if it takes so many iterations, and goes so many times as far as foreseen. Over a hump, less will do. */
const JUMP = { iterations: 3, reach: 3, overHump: 1.2 };

/**
 * Whether the tangent at a root has no unstable mode. The pivots of a symmetric factor tell that for nothing.
 * Where there are none, or they raise a doubt, the softest modes decide. One that buckles always counts. Any other
 * must be wider than the cells, and in an elastic model: the tangent of flow or of sliding holds in
 * one direction only.
 */
export function isStable(problem: StepProblem, root: Float64Array): boolean {
  const { equations, fixed } = problem;
  const roles = rolesOf(equations.unknowns, fixed);
  const pressures = roles.reduce((sum, role) => sum + Number(role === ROLE.constraint), 0);
  // A guess keeps the pressures of the last step.
  if (problem.tangentAtGuess && (pressures > 0 || misses(equations, problem.guess, root))) problem.evaluate(root, true);
  else if (problem.negativePivots === pressures) return true;

  const scale = new Float64Array(root.length);
  equations.system.readDiagonal(scale);
  const start = new Float64Array(root.length);
  // Rigid bodies and ties follow, as pressures do.
  const moving = displacementMask(equations);
  for (let i = 0, seed = 1; i < scale.length; i++) {
    scale[i] = moving[i] && !fixed[i] ? Math.sqrt(Math.abs(scale[i])) : 0;
    start[i] = scale[i] > 0 ? (seed = (seed * 48271) % 2147483647) : 0;
  }
  const inverse = (load: Float64Array): Float64Array | undefined => {
    const motion = new Float64Array(load.length);
    const solved = problem.solve(
      load.map((value, i) => value * scale[i]),
      motion,
      PROBE_ACCURACY,
    );
    return solved && problem.negativePivots !== pressures ? motion.map((value, i) => value * scale[i]) : undefined;
  };
  const matters = (scaled: Float64Array): boolean => {
    const mode = scaled.map((value, i) => value / (scale[i] || 1));
    const { strain, turning, motion } = measure(equations, mode);
    return strain < BUCKLING * turning || (!problem.kinked && strain + turning < RESOLVED ** 2 * motion);
  };
  return !unstableMode(inverse, start, matters, () => !problem.kinked && problem.negativePivots > pressures);
}

/** Whether a root lies far beyond what was foreseen, as it does after a snap. */
export function hasJumped(problem: StepProblem, root: Float64Array, iterations: number, overHump = false): boolean {
  const { equations, guess, firstIterate, predicted, kinked } = problem;
  if (kinked || !firstIterate || iterations < JUMP.iterations || !misses(equations, firstIterate, root)) return false;
  const foreseen = reachOf(equations, predicted ? guess : firstIterate);
  return reachOf(equations, root) > (overHump ? JUMP.overHump : JUMP.reach) * foreseen;
}

function misses(equations: Equations, x: Float64Array, root: Float64Array): boolean {
  return reachOf(equations, addTo(x.slice(), root, -1)) > NEAR * reachOf(equations, root);
}

/** The length of the displacements in a vector of unknowns. */
export function reachOf(equations: Equations, x: Float64Array): number {
  return Math.sqrt(displacementMask(equations).reduce((sum, moves, i) => sum + moves * x[i] ** 2, 0));
}

function displacementMask({ spaces, unknowns }: Equations): Float64Array {
  const mask = new Float64Array(unknowns.count);
  for (const space of spaces.keys()) {
    const field = unknowns.displacement(space);
    field.add(new Float64Array(3 * field.first.length).fill(1), mask);
  }
  return mask;
}

/** The squares of a mode's strain and turning, and of its motion over the size of a cell. */
function measure({ spaces, unknowns }: Equations, mode: Float64Array): Record<'strain' | 'turning' | 'motion', number> {
  const sums = { strain: 0, turning: 0, motion: 0 };
  for (const { space, patches, sites } of [...spaces.values()].flat()) {
    const nodal = unknowns.displacement(space).read(mode, 3);
    const axes = [0, 1, 2].slice(0, space.frame.dimension);
    const [values, ...slopes] = [0, ...axes.map((axis) => GRADIENT + axis)].map((slot) =>
      interpolate(patches, nodal, 3, slot),
    );
    sites.initialVolume.forEach((volume, site) => {
      for (const i of axes) {
        sums.motion += volume * (values[3 * site + i] / sites.size[site]) ** 2;
        for (const j of axes) {
          const [ij, ji] = [slopes[j][3 * site + i], slopes[i][3 * site + j]];
          sums.strain += (volume * (ij + ji) ** 2) / 4;
          sums.turning += (volume * (ij - ji) ** 2) / 4;
        }
      }
    });
  }
  return sums;
}
