import type { Model } from '../model/model.ts';
import type { StageSpec } from '../problem/types.ts';

/** A pass that moves no site by more than this share of its cell or element has found the shape. */
const STILL = 1e-4;
const MOST_PASSES = 20;

/**
 * Water flows through the shape, conductivity and weight that a step begins with. So at finite strain a steady step is
 * solved again until it moves nothing. Returns a function that tells whether another pass is due.
 */
export function watchShape(model: Model, stage: StageSpec): () => boolean {
  let before: Float64Array[] = [];
  let passes = 0;
  return () => {
    if (!model.frame.finite) return false;
    const sites = model.activeBodies().map((body) => body.sites);
    const moves =
      passes === 0 ||
      sites.some(({ displacement, size }, body) =>
        displacement.some((value, i) => Math.abs(value - before[body]?.[i]) > STILL * size[Math.floor(i / 3)]),
      );
    before = sites.map(({ displacement }) => displacement.slice());
    if (!moves || passes++ < MOST_PASSES) return moves;
    model.warnings.push(
      `the ground still moves after ${MOST_PASSES} passes, so the stage "${stage.name}" is not steady: give it more steps`,
    );
    return false;
  };
}
