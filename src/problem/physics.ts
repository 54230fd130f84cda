import * as z from 'zod';
import type { Entry } from './entry.ts';
import type { VariableName } from './expression.ts';
import type { BodyInput, ConditionInput, StageInput } from './schema.ts';
import type { State } from './stages.ts';
import type { BodySpec, InteractionSpec, MaterialSpec, Problem, Quantity } from './types.ts';

/** The keys that a physics adds: at the top level, to a body's `initial`, and to each material, body and so on. */
export type Section = 'problem' | 'material' | 'body' | 'initial' | 'interaction' | 'condition';
export type Keys = Partial<Record<Section, z.ZodRawShape>>;
export type Input<K, S extends Section> =
  K extends Record<S, infer Shape extends z.ZodRawShape> ? z.infer<z.ZodObject<Shape>> : unknown;

/** The half of a physics that reads a problem. Each hook checks its own keys, and adds their values to the spec. */
export interface PhysicsReader<K extends Keys = Keys, Method extends string = string> {
  /** Its kinds of body: what messages call each, and the keys that it takes beside its shape. */
  methods?: Record<Method, { noun: string; keys: string[] }>;
  /** Its key that names the two bodies of an interaction. */
  interaction?: string;
  /** By name, what probes can read at a place in a body. */
  fields?: object;
  readProblem?(entry: Entry<Input<K, 'problem'>>): Partial<Problem>;
  readMaterial?(entry: Entry<Input<K, 'material'>>, spec: MaterialSpec): void;
  readBody?(
    entry: Entry<BodyInput & Input<K, 'body'> & { initial?: Input<K, 'initial'> }>,
    spec: BodySpec,
    given: (key: string) => boolean,
  ): void;
  readInteraction?(entry: Entry<Input<K, 'interaction'>>, spec: InteractionSpec, bodies: BodySpec[]): void;
  /** Only for a condition that has one of its keys. `reached` are the bodies that it may act on. */
  readCondition?(
    entry: Entry<ConditionInput & Input<K, 'condition'>>,
    allowed: VariableName[],
    reached: BodySpec[],
  ): Quantity;
  checkStage?(entry: Entry<StageInput>, state: State): void;
}
