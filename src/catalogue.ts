import * as z from 'zod';
import type { Catalogue } from './analysis/analysis.ts';
import { MATERIAL_MODELS } from './materials/models.ts';
import type { CommonInput, StageInput } from './problem/schema.ts';
import { consolidation } from './stages/consolidation.ts';
import { dynamic } from './stages/dynamic.ts';
import { geostatic } from './stages/geostatic.ts';
import { statics } from './stages/static.ts';
import { strengthReduction } from './stages/strength-reduction.ts';

const STAGES = {
  static: statics,
  dynamic,
  consolidation,
  geostatic,
  'strength-reduction': strengthReduction,
};

/** All that a problem may use. */
export const CATALOGUE: Catalogue = { materials: MATERIAL_MODELS, stages: STAGES };

/** The intersection of the members of a union. */
type All<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer Every) => void
  ? Every
  : never;
type Input<Keys> = z.infer<z.ZodObject<All<Keys> & {}>>;

/** A problem as a user writes it, in YAML, in JSON or as an object. */
export type ProblemInput = Omit<CommonInput, 'stages'> & {
  stages: (StageInput & { type?: keyof typeof STAGES } & Input<(typeof STAGES)[keyof typeof STAGES]['keys']>)[];
};
