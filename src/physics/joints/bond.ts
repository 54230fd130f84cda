import { add, pointAt, scale } from '../../geometry/vector.ts';
import type { Setting } from '../../model/condition.ts';
import type { Body } from '../../spaces/body.ts';
import { interpolate, type Patches } from '../../spaces/patches.ts';
import type { SurfaceSite } from '../../spaces/surface-sites.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Resultant } from '../../terms/resultant.ts';
import type { ArtificialEnergy, Assembly, Operand, Solution, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { flowTime } from '../water/pore-water.ts';
import { conductivitiesOf, holdsWater, PORE_PRESSURE, type WaterSpec } from '../water/porosity.ts';
import { mortarOf, type Mortar } from './mortar.ts';

/** The penalty, in stiffnesses of one cell of the softer side, and for water in its conductance and storage. */
const PENALTY = 1000;

/** Where two bodies are bonded in this step. */
export interface Seam {
  /** Under this name the leading side's space remembers the tractions. */
  name: string;
  bodies: readonly [Body, Body];
  /** On the first body's surface, with the shape functions of each body there. */
  sites: SurfaceSite[];
  patches: readonly [Patches, Patches];
  /** The side whose shape functions weigh the gap. */
  leader: 0 | 1;
  /** Takes the force on one of the two. */
  reaction?: { resultant: Resultant; on: 0 | 1 };
}

export function bondTerms(seam: Seam, { unknowns, problem: { water } }: Setting): Term[] {
  const { bodies, sites, patches, leader } = seam;
  const areas = sites.map(({ area }) => area);
  const mortar = mortarOf(patches, leader, areas);
  const size = sites.reduce((sum, site) => sum + site.size, 0) / sites.length;
  const displacements = bodies.map(({ space }) => unknowns.displacement(space));
  const pressures = bodies.filter(holdsWater).flatMap(({ space }) => unknowns.find(space, PORE_PRESSURE) ?? []);
  return [
    new Bond(seam, mortar, displacements, size),
    ...(water && pressures.length === 2 ? [new PressureBond(bodies, mortar, pressures, size, water)] : []),
  ];
}

function gapIntegral({ sides }: Mortar, fields: readonly Field[]): Integral {
  return new Integral(
    fields.map((field, side) => ({ field, patches: sides[side] })),
    fields.flatMap(({ size }, side) => valueParts(size, side)),
  );
}

/**
 * Bond elements (Chihadeh et al. 2023): stiff springs on the mean gaps of a joint. They are alike in all directions,
 * so they turn with the material, and they carry their tractions from step to step.
 */
class Bond implements Term {
  readonly couplings: (readonly Operand[])[];
  private readonly integral: Integral;
  private stiffness = 0;
  /** Three per node of the leading side: the pull of the first body on the second. */
  private tractions: Float64Array = new Float64Array(0);

  constructor(
    private readonly seam: Seam,
    private readonly mortar: Mortar,
    private readonly fields: readonly Field[],
    private readonly size: number,
  ) {
    this.integral = gapIntegral(mortar, fields);
    this.couplings = [this.integral.operands];
  }

  begin({ kind, to }: Step): void {
    const { name, bodies, leader } = this.seam;
    const { space } = bodies[leader];
    const sides = bodies.map((body) => body.typical());
    const modulus = Math.min(...sides.map(({ shear, bulk }) => 3 * shear + bulk / 100));
    const density = Math.max(...sides.map((side) => side.density));
    const opening = kind === 'velocity' || kind === 'acceleration';
    this.stiffness = PENALTY * (modulus / this.size + (opening ? (10 * density * this.size) / to ** 2 : 0));
    this.tractions = space.memory.recall(name, space, []) ?? new Float64Array(3 * space.ids.length);
  }

  assemble(assembly: Assembly): boolean {
    const { nodes, areas } = this.mortar;
    const { stiffness, tractions } = this;
    return this.integral.assemble(assembly, (mean, { strain, stress, tangent }) => {
      for (let i = 0; i < strain.length; i++) {
        stress[i] = areas[mean] * (tractions[3 * nodes[mean] + i] + stiffness * strain[i]);
        tangent[i * strain.length + i] = areas[mean] * stiffness;
      }
      return true;
    });
  }

  tighten(x: Float64Array): boolean {
    this.tractions = this.tractionsAt(x);
    return true;
  }

  adopt(solution: Solution): void {
    if (solution.step.kind === 'acceleration') this.keep(solution.x);
  }

  commit({ x }: Solution): void {
    const { sites, patches, leader, bodies, reaction } = this.seam;
    const nodal = this.keep(x);
    if (!reaction) return;
    const tractions = interpolate(patches[leader], nodal, 3);
    const moves = interpolate(patches[0], this.fields[0].read(x, 3), 3);
    const travel = Number(bodies[0].space.frame.finite);
    sites.forEach(({ area, position }, site) => {
      const force = scale(pointAt(tractions, 3 * site), reaction.on === 0 ? -area : area);
      reaction.resultant.add(force, add(position, pointAt(moves, 3 * site), travel));
    });
  }

  artificialEnergy({ x }: Solution): ArtificialEnergy {
    const { nodes, areas } = this.mortar;
    const tractions = this.tractionsAt(x);
    let held = 0;
    this.integral.evaluate(x, (mean, { strain }) =>
      strain.forEach((gap, i) => (held += (areas[mean] * tractions[3 * nodes[mean] + i] * gap) / 2)),
    );
    const [first, second] = this.seam.bodies.map(({ spec }) => spec.name);
    const cure = 'use smaller cells there, or elements that share their nodes';
    return { name: `the springs that bond "${first}" to "${second}"`, cure, held };
  }

  private keep(x: Float64Array): Float64Array {
    const { space } = this.seam.bodies[this.seam.leader];
    const tractions = this.tractionsAt(x);
    space.memory.store(this.seam.name, space, tractions);
    return tractions;
  }

  private tractionsAt(x: Float64Array): Float64Array {
    const { nodes } = this.mortar;
    const after = new Float64Array(this.tractions.length);
    this.integral.evaluate(x, (mean, { strain }) => {
      for (let i = 0, at = 3 * nodes[mean]; i < strain.length; i++, at++)
        after[at] = this.tractions[at] + this.stiffness * strain[i];
    });
    return after;
  }
}

/** Lets water cross a joint so freely that the pore pressure is the same on both sides. */
class PressureBond implements Term {
  readonly couplings: (readonly Operand[])[];
  private readonly areas: number[];
  private readonly integral: Integral;
  private readonly conductance: number;
  private readonly storage: number;
  private leak = 0;

  constructor(bodies: readonly Body[], mortar: Mortar, fields: readonly Field[], size: number, water: WaterSpec) {
    const greatest = (body: Body): number => conductivitiesOf(body).reduce((most, value) => Math.max(most, value), 0);
    this.areas = mortar.areas;
    this.integral = gapIntegral(mortar, fields);
    this.couplings = [this.integral.operands];
    this.conductance = Math.max(...bodies.map(greatest)) / (water.unitWeight * size);
    this.storage = size / (3 * Math.min(...bodies.map((body) => body.typical().shear)));
  }

  begin(step: Step): void {
    this.leak = PENALTY * (flowTime(step) * this.conductance + this.storage);
  }

  assemble(assembly: Assembly): boolean {
    return this.integral.assemble(assembly, (mean, { strain, stress, tangent }) => {
      tangent[0] = -this.leak * this.areas[mean];
      stress[0] = tangent[0] * strain[0];
      return true;
    });
  }
}
