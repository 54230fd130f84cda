import { InputError } from '../../errors.ts';
import { interactionOf } from '../../model/bodies.ts';
import type { Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import type { Component } from '../../model/physics.ts';
import type { InteractionSpec } from '../../problem/types.ts';
import type { Archive } from '../../spaces/archive.ts';
import type { Body } from '../../spaces/body.ts';
import type { Surface } from '../../spaces/surface.ts';
import { Resultant } from '../../terms/resultant.ts';
import type { Term } from '../../terms/term.ts';
import { finerSide, Joint } from './joint.ts';
import { touchingSurface } from './touching.ts';

/** The bonds that a problem names, and those between point bodies that an interaction with a third has set apart. */
export class Bonds implements Component {
  readonly name = 'bonds';
  private readonly joints: Joint[] = [];
  private readonly resultants = new Map<string, Resultant>();

  constructor(model: Model) {
    const { problem } = model;
    for (const spec of problem.interactions.filter(({ kind }) => kind === 'bond')) {
      const [first, second] = spec.bodies.map((name) => continuumOf(model, spec, name));
      const resultant = new Resultant();
      this.resultants.set(spec.name, resultant);
      if (!this.join(model, first, second, resultant)) throw notTouching(spec);
    }
    const points = model.bodies.filter(({ spec }) => spec.method === 'mpm');
    points.forEach((first, i) => {
      for (const second of points.slice(i + 1))
        if (first.space !== second.space && !interactionOf(problem, first.spec, second.spec))
          this.join(model, first, second);
    });
  }

  terms(setting: Setting): Term[] {
    const clearing: Term = { couplings: [], commit: () => this.resultants.forEach((resultant) => resultant.clear()) };
    return [clearing, ...this.joints.flatMap((joint) => joint.terms(setting))];
  }

  surfaces(): Surface[] {
    return this.joints.flatMap(({ surfaces }) => surfaces);
  }

  enter(): void {
    for (const joint of this.joints) joint.forgetIfLapsed();
  }

  resultantOf(interaction: string): Resultant | undefined {
    return this.resultants.get(interaction);
  }

  archive(archive: Archive): void {
    for (const joint of this.joints)
      joint.archive(archive.of('joint', joint.surfaces[0].body.spec.name, joint.partner.spec.name));
    for (const [name, resultant] of this.resultants) resultant.archive(archive.of('reaction', name));
  }

  /** The joint rides on points where it can, for their surfaces are cut anew at the cells in every step. */
  private join(model: Model, first: Body, second: Body, resultant?: Resultant): boolean {
    const swapped = first.mesh !== undefined && second.mesh === undefined;
    const [body, partner] = swapped ? [second, first] : [first, second];
    const surface = touchingSurface(body, partner);
    if (!surface) return false;
    const reaction = resultant && { resultant, on: swapped ? (1 as const) : (0 as const) };
    const name = `bond ${this.joints.length}`;
    this.joints.push(new Joint(name, model.withConverted(surface), partner, finerSide(surface, partner), reaction));
    return true;
  }
}

function continuumOf({ bodies, problem }: Model, spec: InteractionSpec, name: string): Body {
  const body = bodies.find((each) => each.spec.name === name);
  if (body) return body;
  const isTruss = problem.bodies.some((each) => each.name === name && each.method === 'truss');
  throw new InputError(
    `the bond "${spec.name}" names the ${isTruss ? 'truss' : 'rigid body'} "${name}"`,
    isTruss
      ? 'Remove the bond: a truss is bonded to the bodies around it as it is.'
      : 'Use a `contact`, or hold the surface with a `displacement`, `rotation` or `tie`.',
    spec.place,
  );
}

function notTouching({ name, bodies: [first, second], place }: InteractionSpec): InputError {
  return new InputError(
    `the bond "${name}" joins "${first}" and "${second}", which do not touch`,
    'Let their initial shapes share a face. For bodies that meet later, use a `contact`.',
    place,
  );
}
