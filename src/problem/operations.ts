/** A function of one or two numbers, with its rate of change when they change at the rates `da` and `db`. */
export interface Operation {
  value(a: number, b: number): number;
  slope(a: number, b: number, da: number, db: number): number;
}

/** A product in which zero wins over infinity, as it does in the limit for `ep * sqrt(ep)`. */
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

const smooth = (value: (a: number) => number, derivative: (a: number) => number): Operation => ({
  value,
  slope: (a, _, da) => times(derivative(a), da),
});

const comparison = (holds: (a: number, b: number) => boolean): Operation => ({
  value: (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b))),
  slope: () => 0,
});

export const OPERATORS: Record<string, Operation> = {
  '+': { value: (a, b) => a + b, slope: (_a, _b, da, db) => da + db },
  '-': { value: (a, b) => a - b, slope: (_a, _b, da, db) => da - db },
  '*': { value: (a, b) => a * b, slope: (a, b, da, db) => times(da, b) + times(a, db) },
  '/': { value: (a, b) => a / b, slope: (a, b, da, db) => (da - times(a / b, db)) / b },
  '^': {
    value: (a, b) => a ** b,
    slope: (a, b, da, db) => times(times(b, a ** (b - 1)), da) + times(times(a ** b, Math.log(a)), db),
  },
  '<': comparison((a, b) => a < b),
  '<=': comparison((a, b) => a <= b),
  '>': comparison((a, b) => a > b),
  '>=': comparison((a, b) => a >= b),
  '==': comparison((a, b) => a === b),
  '!=': comparison((a, b) => a !== b),
};

export const TANGENT: Operation = smooth(Math.tan, (a) => 1 / Math.cos(a) ** 2);

/** At a kink the slope is the one to the right, where a growing plastic strain goes. */
export const FUNCTIONS: ReadonlyMap<string, Operation & { takes: 1 | 2 | 'many' }> = new Map(
  Object.entries({
    sin: { takes: 1, ...smooth(Math.sin, Math.cos) },
    cos: { takes: 1, ...smooth(Math.cos, (a) => -Math.sin(a)) },
    tan: { takes: 1, ...TANGENT },
    exp: { takes: 1, ...smooth(Math.exp, Math.exp) },
    log: { takes: 1, ...smooth(Math.log, (a) => 1 / a) },
    sqrt: { takes: 1, ...smooth(Math.sqrt, (a) => 0.5 / Math.sqrt(a)) },
    abs: { takes: 1, value: Math.abs, slope: (a, _, da) => (a === 0 ? Math.abs(da) : Math.sign(a) * da) },
    atan2: { takes: 2, value: Math.atan2, slope: (a, b, da, db) => times(b * da - a * db, 1 / (a * a + b * b)) },
    hypot: {
      takes: 'many',
      value: Math.hypot,
      slope: (a, b, da, db) => (a === 0 && b === 0 ? Math.hypot(da, db) : (a * da + b * db) / Math.hypot(a, b)),
    },
    min: { takes: 'many', value: Math.min, slope: (a, b, da, db) => (a === b ? Math.min(da, db) : a < b ? da : db) },
    max: { takes: 'many', value: Math.max, slope: (a, b, da, db) => (a === b ? Math.max(da, db) : a > b ? da : db) },
  } satisfies Record<string, Operation & { takes: 1 | 2 | 'many' }>),
);
