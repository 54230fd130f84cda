import type { Place } from '../errors.ts';
import type { ElementName, MeshFile } from '../formats/types.ts';
import type { Dimension, Point, Shape, Where } from '../geometry/types.ts';
import type { LinearMethod } from '../linear/types.ts';
import type { Remarks } from '../remarks.ts';
import type { Operation } from './operations.ts';
import type { Regime } from './regime.ts';

export interface Variables {
  x: number;
  y: number;
  z: number;
  t: number;
  nx: number;
  ny: number;
  nz: number;
  ep: number;
}

export interface Expression {
  /** Throws `InputError` rather than give a value that is not finite. */
  at(variables: Variables): number;
  /** The exact derivative with respect to one variable. It may be infinite. */
  slope(variables: Variables, name: keyof Variables): number;
  /** Its last operation, unless it is a number or a variable. */
  parts?(): { symbol: string; operation: Operation; operands: Expression[] };
  /** Directly or through parameters. */
  readonly uses: ReadonlySet<keyof Variables>;
  readonly place: Place;
}

/** By axis. A missing component is undefined. */
export type Components = readonly [Expression | undefined, Expression | undefined, Expression | undefined];

/** `place` is the item's own line; `placeOf` finds a key within it, and falls back on `place`. */
export interface Located {
  place: Place;
  placeOf(...keys: (string | number)[]): Place;
}

/** One key that a material model takes, beside those that all of them take. */
export type MaterialKey = { description: string; required?: boolean } & (
  | { kind: 'number'; /** It may always use x, y and z. */ usesPlasticStrain?: boolean }
  | { kind: 'choice'; choices: readonly string[] }
  | { kind: 'list' }
  | { kind: 'directions' }
);

export interface MaterialSpec extends Located {
  name: string;
  model: string;
  /** The model's own keys, elastic constants included, and `porosity` if it is given. */
  numbers: ReadonlyMap<string, Expression>;
  choices: ReadonlyMap<string, string>;
  /** A direction is a row of three, and a number of a list a row of one. */
  lists: ReadonlyMap<string, readonly (readonly Expression[])[]>;
  density?: Expression;
  K0?: Expression;
}

export type Idealisation = 'plane-strain' | 'plane-stress' | 'axisymmetric' | '3d';
export type BasisName = 'linear' | 'bspline2' | 'bspline3' | 'bspline4' | 'gimp' | 'cpdi2';
export type Formulation = 'displacement' | 'f-bar' | 'u-p';
export type Stabilization = 'asgs' | 'osgs' | 'ppp';

export interface GridSpec extends Located {
  /** Exactly one of `cell` and `mesh` is set. */
  cell?: Point;
  mesh?: MeshFile;
  origin: Point;
  basis: BasisName;
  refine?: { ranges: Where['ranges']; cell: Point };
  reset: boolean;
  /** Whether gradients are corrected so that a uniform stress is in exact balance. True by default. */
  correction: boolean;
  /** Whether points that stretch too far are split. True by default. */
  split: boolean;
}

export interface BodySpec extends Located {
  name: string;
  /** `mpm`, `fem`, or one that a physics adds. */
  method: string;
  material?: MaterialSpec;
  shape: Shape;
  points?: number;
  element?: ElementName;
  divisions?: number[];
  grading?: number[];
  formulation?: Formulation;
  stabilization?: Stabilization;
  /** For `f-bar`: what the change of volume is projected on. */
  projection?: 'cell' | 'spline';
  area?: number;
  initial: {
    velocity?: Components;
    /** In the order xx, yy, zz, xy, yz, xz. */
    stress?: readonly (Expression | undefined)[];
  };
  convert?: { criterion: 'plastic-strain' | 'distortion' | 'fracture-energy'; limit: number };
  active: boolean;
}

export interface InteractionSpec extends Located {
  name: string;
  kind: string;
  bodies: readonly [string, string];
  friction: number;
  pressFit?: boolean;
}

/** What conditions prescribe. A physics adds its own, as it adds keys to the specs: by merging declarations. */
export interface Quantities {
  mechanical:
    | { kind: 'displacement'; value: Components; normal?: Expression }
    | { kind: 'rotation'; /** Degrees. */ angle: Expression; center: Point; /** A unit vector. */ axis: Point }
    | { kind: 'traction' | 'force' | 'gravity' | 'acceleration'; value: Components }
    | { kind: 'pressure'; value: Expression }
    | { kind: 'tie'; axis: number }
    | { kind: 'absorbing' };
}

export type Quantity = Quantities[keyof Quantities];

export interface ConditionSpec extends Located {
  name: string;
  quantity: Quantity;
  where?: Where;
  body?: string;
  /** As written, if it is. */
  ramp?: boolean;
}

export interface StageSpec<Options = unknown> extends Located {
  name: string;
  /** For messages, and to find its driver. */
  type: string;
  regime: Regime;
  /** What its kind has read for its driver. */
  options: Options;
  duration: number;
  steps: number;
  growth: number;
  conditions: ConditionSpec[];
  activate: string[];
  deactivate: string[];
  remove: string[];
  materials: ReadonlyMap<string, MaterialSpec>;
  resetDisplacement: boolean;
}

export type ProbeSpec = Located & { name: string; field: string; scale: number; body?: string } & (
    | { kind: 'at'; at: Point }
    | { kind: 'reduce'; reduce: 'min' | 'max' | 'mean'; where?: Where }
    | { kind: 'error'; exact: Expression; where?: Where }
    | { kind: 'reaction'; condition?: string; interaction?: string; about: Point }
    | { kind: 'total'; mode?: number }
  );

export type Expectation = Located & {
  probe: string;
  stage?: string;
  time?: number | readonly [number, number];
  take?: 'min' | 'max';
} & (
    | { kind: 'value'; value: number; within: number; /** If so, `within` is a fraction. */ relative: boolean }
    | { kind: 'below' | 'above'; limit: number }
  );

/** A problem with its parameters resolved, its files read, and every name that it uses known to exist. */
export interface Problem extends Located, Remarks {
  title: string;
  reference?: string;
  model: Idealisation;
  dimension: Dimension;
  thickness: number;
  strain: 'finite' | 'small';
  /** Set if any body is of material points. */
  grid?: GridSpec;
  materials: MaterialSpec[];
  bodies: BodySpec[];
  interactions: InteractionSpec[];
  stages: StageSpec[];
  probes: ProbeSpec[];
  expect: Expectation[];
  solver: { linear: LinearMethod; tolerance: number };
  output: { every: number; fields: boolean };
}
