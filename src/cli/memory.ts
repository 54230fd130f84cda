import { totalmem } from 'node:os';
import { InputError } from '../errors.ts';
import { estimateSize, type Estimate } from '../model/estimate.ts';
import type { Problem } from '../problem/types.ts';
import { albumLimits } from '../results/album.ts';
import type { ProblemSize } from '../results/types.ts';

/** The columns of state that only a solved step writes, and the frame and picture of it. */
const BYTES_PER_SITE = { mpm: 400, fem: 200 };
/** What kernels read and write at a site. Beyond the most, sites pass through the module in batches. */
const KERNEL_BYTES = { site: 300, most: 2 ** 28 };
/** The fit that recovers the stress at an outermost material point. */
const FIT_BYTES = { 2: 800, 3: 4500 };
/** What waits for the collector once step follows step. */
const GARBAGE_BYTES = 50e6;
/** A report is held as pictures, as their base 64, and twice as text. */
const PICTURE_BYTES_PER_SITE = 40;
const REPORT_COPIES = 4;
/** A process that has loaded the solver. */
const IDLE_BYTES = 100e6;
/** What the default solver takes for each entry of the matrix and each unknown: a factor in 2D, multigrid in 3D. */
const SOLVER_BYTES = { 2: { entry: 45, unknown: 450 }, 3: { entry: 18, unknown: 300 } };

export const peakBytes = (): number => 1024 * process.resourceUsage().maxRSS;

/**
 * The peak memory of a run, from that of a process which has just set up its first steps.
 * `beforeSteps` is its peak when it had only built the bodies.
 */
export function predictBytes(problem: Problem, size: ProblemSize, beforeSteps: number): number {
  return wholeRun(problem, size.sites, peakBytes() + size.solverBytes, peakBytes() - beforeSteps);
}

/** The same for a model that is not built. */
export function estimateBytes(problem: Problem, size: Estimate): number {
  return wholeRun(problem, size.sites, setUpBytes(problem, size), size.siteBytes / 4);
}

function setUpBytes({ dimension }: Problem, { siteBytes, entries, unknowns }: Estimate): number {
  return IDLE_BYTES + siteBytes + SOLVER_BYTES[dimension].entry * entries + SOLVER_BYTES[dimension].unknown * unknowns;
}

/** The estimate of a model, if setting it up would take more than these bytes. */
export async function estimateIfOver(problem: Problem, bytes: number): Promise<Estimate | undefined> {
  if (setUpBytes(problem, await estimateSize(problem, true)) <= bytes) return undefined;
  const size = await estimateSize(problem);
  return setUpBytes(problem, size) > bytes ? size : undefined;
}

/** Refuses a model whose sites and half of whose matrix alone are more than the machine holds. */
export async function checkFits(
  problem: Problem,
  memory = Math.min(totalmem(), process.constrainedMemory() || Infinity),
): Promise<void> {
  const size = await estimateIfOver(problem, memory);
  if (!size || size.siteBytes + 4 * size.entries <= memory) return;
  const [needed, held] = [estimateBytes(problem, size), memory].map((bytes) => (bytes / 1e9).toFixed(1));
  throw new InputError(
    `the model needs about ${needed} GB of memory, and this machine allows ${held} GB`,
    'Use a larger `cell` or fewer `divisions`, with `refine` or `grading` where they must be fine, or a plane of symmetry.',
    problem.grid && size.points > 0 ? problem.grid.placeOf('cell') : problem.placeOf('bodies'),
  );
}

function wholeRun(problem: Problem, sites: number, setUp: number, stepTables: number): number {
  const { stages, strain, output, dimension, bodies } = problem;
  const method = bodies.some((body) => body.method === 'mpm') ? 'mpm' : 'fem';
  const outermost = method === 'mpm' ? 2 * dimension * sites ** (1 - 1 / dimension) : 0;
  const rows = Math.min(KERNEL_BYTES.most, KERNEL_BYTES.site * sites);
  const oneStep = setUp + rows + BYTES_PER_SITE[method] * sites + FIT_BYTES[dimension] * outermost;
  const steps = stages.reduce((sum, stage) => sum + stage.steps, 0);
  if (steps === 1) return oneStep;
  // At finite strain the patterns and matrices of one step outlive the making of the next.
  const lastStep = strain === 'finite' ? stepTables : 0;
  const pictures = output.fields ? Math.min(albumLimits.pictures, steps / output.every) : stages.length;
  const album = Math.min(albumLimits.bytes, PICTURE_BYTES_PER_SITE * sites * pictures);
  return oneStep + lastStep + GARBAGE_BYTES + REPORT_COPIES * album;
}
