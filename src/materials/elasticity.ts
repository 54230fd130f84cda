import type { MaterialKey, MaterialSpec, Variables } from '../problem/types.ts';
import type { MaterialPoint, Moduli, Profile, Traits } from './material.ts';
import { ORIGIN, POSITIVE, Property, type Range, refusal, show } from './property.ts';

export const ELASTIC_KEYS = {
  E: { kind: 'number', description: "Young's modulus. Give any two of E, nu, G and K." },
  nu: { kind: 'number', description: "Poisson's ratio, above -1 and at most 0.5." },
  G: { kind: 'number', description: 'Shear modulus.' },
  K: { kind: 'number', description: 'Bulk modulus.' },
} satisfies Record<string, MaterialKey>;

export const POISSON: Range = {
  accepts: (value) => value > -1 && value <= 0.5,
  wanted: 'above -1 and at most 0.5',
  remedy: 'Drained soils lie near 0.3, and 0.5 is incompressible.',
};

const LOCKING_POISSON = 0.45;
/** A Poisson's ratio worked out from two moduli may miss a limit by rounding. */
const ROUNDING = 1e-14;

/** Anything that gives an elastic constant by position. */
export type Constant = Pick<Property, 'at' | 'varies' | 'uniform'>;
type Constants = Partial<Record<keyof typeof ELASTIC_KEYS, Constant>>;

export const bulkOverShear = (poisson: number): number => (2 * (1 + poisson)) / (3 * (1 - 2 * poisson));

/** The shear and bulk moduli of a material, from whichever two constants were given. */
export class Elasticity {
  /** If so, the shear modulus stands in for the bulk modulus. */
  readonly incompressible: boolean;
  readonly traits: Pick<Traits, 'incompressible' | 'locks'>;
  private readonly spec: MaterialSpec;
  private readonly constants: Constants;
  private readonly varies: boolean;
  private readonly profiles: Profile[];

  /** A model with keys of its own for the shear modulus passes that modulus. */
  constructor(spec: MaterialSpec, shear?: Constant) {
    const given = (['E', 'nu', 'G', 'K'] as const).filter((key) => spec.numbers.has(key));
    if (!shear && given.length !== 2) {
      const reason = `exactly two elastic constants are needed, but it has ${given.join(', ') || 'none'}`;
      throw refusal(spec, given.at(-1) ?? 'model', reason, 'Give any two of E, nu, G and K, such as E and nu.');
    }
    const constants: Constants = { G: shear };
    for (const key of given) constants[key] = new Property(spec, key, key === 'nu' ? POISSON : POSITIVE);
    this.spec = spec;
    this.constants = constants;
    this.varies = Object.values(constants).some((constant) => constant?.varies);
    const poisson = constants.nu?.uniform ?? (this.varies ? NaN : this.poissonAt(ORIGIN));
    this.incompressible = !constants.K && Math.abs(poisson - 0.5) < ROUNDING;
    // A Poisson's ratio that depends on position may be as large as any.
    this.traits = { incompressible: this.incompressible, locks: !(poisson < LOCKING_POISSON - ROUNDING) };
    this.profiles = [0, 1].map((which) => ({ varies: this.varies, at: (at) => this.moduliAt(at)[which] }));
    if (constants.K && constants.nu?.uniform === 0.5) {
      const reason = 'nu is 0.5, which means an infinite bulk modulus, yet K is given';
      throw refusal(spec, 'K', reason, 'Give E or G in place of K.');
    }
    if (!this.varies) this.moduliAt(ORIGIN);
  }

  /** For models that have no meaning at a Poisson's ratio of 0.5. */
  refuseIncompressible(what: string, remedy: string): this {
    if (!this.incompressible) return this;
    throw refusal(this.spec, this.constants.nu ? 'nu' : 'E', `${what} cannot be incompressible (nu 0.5)`, remedy);
  }

  readonly on = ({ read }: MaterialPoint): Moduli => ({ shear: read(this.profiles[0]), bulk: read(this.profiles[1]) });

  private poissonAt(at: Variables): number {
    const { E, nu, G, K } = this.constants;
    if (nu) return nu.at(at);
    if (E && G) return E.at(at) / (2 * G.at(at)) - 1;
    if (E && K) return 0.5 - E.at(at) / (6 * K.at(at));
    const ratio = G && K ? G.at(at) / K.at(at) : NaN;
    return (3 - 2 * ratio) / (6 + 2 * ratio);
  }

  private moduliAt(at: Variables): [shear: number, bulk: number] {
    const { E, nu, G, K } = this.constants;
    if (G && K) return [G.at(at), K.at(at)];
    const poisson = this.poissonAt(at);
    if (!this.incompressible && !(poisson > -1 && poisson < 0.5)) {
      const [reason, remedy] = nu
        ? ['nu reaches 0.5 in only part of the material', 'Keep nu below 0.5, or make it 0.5 everywhere.']
        : [`the elastic constants give a Poisson's ratio of ${show(poisson)}`, 'Keep E below 3 G and below 9 K.'];
      throw refusal(this.spec, nu ? 'nu' : 'E', reason, remedy, this.varies ? at : undefined);
    }
    const ratio = this.incompressible ? 1 : bulkOverShear(poisson);
    const shear = G?.at(at) ?? (E ? E.at(at) / (2 * (1 + poisson)) : (K?.at(at) ?? NaN) / ratio);
    return [shear, K?.at(at) ?? ratio * shear];
  }
}
