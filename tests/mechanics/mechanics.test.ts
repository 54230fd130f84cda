import { describe } from 'vitest';

// The suites share one process: loading the solver and warming it up would otherwise take longer than they do.
describe('tangents:', async () => void (await import('./tangent.suite.ts')));
describe('bases and elements:', async () => void (await import('./bases.suite.ts')));
describe('placement on the grid:', async () => void (await import('./placement.suite.ts')));
describe('formulations:', async () => void (await import('./formulations.suite.ts')));
describe('incompressibility:', async () => void (await import('./incompressible.suite.ts')));
describe('options:', async () => void (await import('./options.suite.ts')));
describe('conditions:', async () => void (await import('./conditions.suite.ts')));
describe('supports:', async () => void (await import('./supports.suite.ts')));
describe('props:', async () => void (await import('./props.suite.ts')));
describe('ties and slits:', async () => void (await import('./ties.suite.ts')));
describe('recovery:', async () => void (await import('./recovery.suite.ts')));
describe('stages:', async () => void (await import('./stages.suite.ts')));
describe('ground on points:', async () => void (await import('./ground.suite.ts')));
describe('initial states and seals:', async () => void (await import('./initial-state.suite.ts')));
describe('safety:', async () => void (await import('./safety.suite.ts')));
describe('modes and stability:', async () => void (await import('./modes.suite.ts')));
describe('paths:', async () => void (await import('./paths.suite.ts')));
describe('refusals:', async () => void (await import('./refusals.suite.ts')));
describe('dynamics:', async () => void (await import('./dynamics.suite.ts')));
describe('pore water:', async () => void (await import('./water.suite.ts')));
describe('added physics and stages:', async () => void (await import('./extending.suite.ts')));
describe('snapshots:', async () => void (await import('./resume.suite.ts')));
