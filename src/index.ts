export type { HyperelasticModel } from './api/material.ts';
export type { Run, Step } from './api/run.ts';
export { solve, type SolveOptions } from './api/solve.ts';
export type { ProblemInput } from './catalogue.ts';
export { ConvergenceError, InputError, type Place } from './errors.ts';
export type { BodyFrame, FieldData, Verdict } from './results/types.ts';
