import * as z from 'zod';
import type { Catalogue } from './analysis/analysis.ts';
import { MATERIAL_MODELS } from './materials/models.ts';
import { conditions } from './physics/conditions/conditions.ts';
import { contact } from './physics/contact/contact.ts';
import { conversion } from './physics/conversion/conversion.ts';
import { joints } from './physics/joints/joints.ts';
import { solid } from './physics/solid/solid.ts';
import { structures } from './physics/structures/structures.ts';
import { water } from './physics/water/water.ts';
import type { Section } from './problem/physics.ts';
import type { BodyInput, CommonInput, ConditionInput, MaterialInput, StageInput } from './problem/schema.ts';
import { arcLength } from './stages/arc-length.ts';
import { buckling } from './stages/buckling.ts';
import { consolidation } from './stages/consolidation.ts';
import { dynamic } from './stages/dynamic.ts';
import { geostatic } from './stages/geostatic.ts';
import { limitLoad } from './stages/limit-load.ts';
import { statics } from './stages/static.ts';
import { strengthReduction } from './stages/strength-reduction.ts';
import { vibration } from './stages/vibration.ts';

/** In the order of their terms. */
const PHYSICS = [solid, water, conditions, joints, structures, conversion, contact] as const;

const STAGES = {
  static: statics,
  dynamic,
  consolidation,
  geostatic,
  'strength-reduction': strengthReduction,
  buckling,
  vibration,
  'limit-load': limitLoad,
  'arc-length': arcLength,
};

/** All that a problem may use. */
export const CATALOGUE: Catalogue = { materials: MATERIAL_MODELS, physics: PHYSICS, stages: STAGES };

/** The intersection of the members of a union. */
type All<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer Every) => void
  ? Every
  : never;
type Shapes<S extends Section, K = (typeof PHYSICS)[number]['keys']> = K extends Record<S, infer Shape> ? Shape : never;
type Given<Shape> = z.infer<z.ZodObject<All<Shape> & {}>>;
type Added<S extends Section> = Given<Shapes<S>>;
type Method<P = (typeof PHYSICS)[number]> = P extends { methods?: infer Methods } ? keyof Methods : never;

/** A problem as a user writes it, in YAML, in JSON or as an object. */
export type ProblemInput = Omit<CommonInput, 'materials' | 'bodies' | 'interactions' | 'stages'> &
  Added<'problem'> & {
    materials: Record<string, MaterialInput & Added<'material'>>;
    bodies: Record<string, BodyInput & Added<'body'> & { method?: 'mpm' | 'fem' | Method; initial?: Added<'initial'> }>;
    interactions?: Record<string, Added<'interaction'>>;
    stages: (Omit<StageInput, 'conditions'> &
      Given<(typeof STAGES)[keyof typeof STAGES]['keys']> & {
        type?: keyof typeof STAGES;
        conditions?: Record<string, ConditionInput & Added<'condition'>>;
      })[];
  };
