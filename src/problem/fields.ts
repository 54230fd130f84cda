const vector = (name: string): string[] => ['x', 'y', 'z'].map((axis) => `${name}.${axis}`);

/** What a probe can read on a condition or an interaction. */
export const REACTION_FIELDS = [...vector('reaction'), ...vector('moment'), 'discharge'];

/** What it can read of the whole run. */
export const RUN_FIELDS = ['iterations'];

/** What it can read of each mode. */
export const MODAL_FIELDS = ['frequency', 'buckling-factor'];

/** What it can sum over bodies. */
export const TOTAL_FIELDS = [
  'energy.kinetic',
  'energy.strain',
  'energy.total',
  'volume',
  'mass',
  ...vector('momentum'),
];

export function existsInPlane(field: string): boolean {
  return field.startsWith('moment.') ? field === 'moment.z' : !/\.(z|yz|xz)$/.test(field);
}
