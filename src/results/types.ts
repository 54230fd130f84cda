import type { ElementName } from '../formats/types.ts';
import type { Remarks } from '../remarks.ts';

/** One value per point, or a vector of 3, or a symmetric tensor of 6 in the order xx, yy, zz, xy, yz, xz. */
export interface FieldData {
  components: 1 | 3 | 6;
  values: Float64Array;
}

/** One body at one step: its material points, or the nodes of its elements. */
export interface BodyFrame {
  name: string;
  /** Three current coordinates per point. At small strain too, this is the initial position plus `displacement`. */
  positions: Float64Array;
  /** Always `displacement`; `stress` unless it is rigid; `velocity`, `plastic-strain` and the pore pressures where they exist. */
  fields: Map<string, FieldData>;
  /** For material points, the edge of a square or cube of each one's size. */
  sizes?: Float64Array;
  /** Three per material point: the sides of an upright box with its spread. With them, oblong points show no gaps. */
  sides?: Float64Array;
  /** For elements, bars and the surface of a rigid body, in VTK's node order. `start` has one entry more than `types`. */
  cells?: { types: (ElementName | 'line2')[]; start: Int32Array; connectivity: Int32Array };
}

export interface StepRecord extends Remarks {
  stage: string;
  /** 0 is the state before the stage's changes. */
  step: number;
  /** Since the stage began. */
  time: number;
  /** How much of the stage is done, from 0 to 1. */
  fraction: number;
  /** Newton's iterations in this step, failed tries included. */
  iterations: number;
  /** The relative residuals of the try that converged. */
  residuals: number[];
  /** In the order of the problem's probes; undefined where one has no value yet. */
  probes: (number | undefined)[];
  /** In a search for collapse: the factor that this state carries, and its largest displacement since the stage began. */
  reduction?: { factor: number; displacement: number };
  /** What a buckling or vibration stage has found, from the lowest mode up, and the field that probes read it as. */
  modes?: { field: string; values: number[] };
  /** The same along an arc-length stage, whose steps last. */
  path?: StepRecord['reduction'];
  /** Totals, in dynamic stages. */
  energy?: { kinetic: number; strain: number; dissipated: number; external: number };
}

export interface ProblemSize {
  unknowns: number;
  points: number;
  elements: number;
  /** Material points and integration points together. */
  sites: number;
  /** The most that the linear solver will need. */
  solverBytes: number;
}

/** One expectation, held against a run. */
export interface Verdict {
  probe: string;
  /** What was read, such as "max of energy in stage swing". */
  label: string;
  /** Undefined if the run gave no such value. */
  computed: number | undefined;
  /** In words, such as "0.276 ± 2%". */
  expected: string;
  passed: boolean;
}

/** How a run ended. */
export interface Outcome {
  status: string;
  message?: string;
  verdicts: readonly Verdict[];
  /** Figures by name, such as `unknowns`; a group, such as `seconds`, is shown on one line. */
  summary?: Readonly<Record<string, number | string | Readonly<Record<string, number>> | undefined>>;
}
