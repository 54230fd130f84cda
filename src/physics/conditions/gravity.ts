import { norm, perAxis, pointAt, scale } from '../../geometry/vector.ts';
import { Condition, type Setting } from '../../model/condition.ts';
import type { Model } from '../../model/model.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import type { Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { DeadLoad, type LoadedSites } from './dead-load.ts';
import { InitialLoad, initialWeight, startOf, type Load } from './initial-load.ts';

export class Gravity extends InitialLoad {
  override readonly role = 'weight';

  override attach(): boolean {
    return true;
  }

  terms(setting: Setting): Term[] {
    return setting.bodies
      .filter((body) => gravitiesOn(body, [this]).length > 0)
      .map((body) => new Weight(this, setting.unknowns.displacement(body.space), body, this.startOn(body, setting)));
  }

  /** It ramps from the weight that a body's initial stress bears. */
  private startOn(body: Body, setting: Setting): LoadedSites['start'] {
    if (!this.opening?.stressed.includes(body)) return undefined;
    const gravities = gravitiesOn(body, this.opening.conditions);
    return (site, step) => {
      const { mass, initial, initialVolume } = body.sites;
      const intensity: Load['intensity'] = (component) => scale(perAxis(component), mass[site]);
      const loads = gravities.map(({ timing }) => ({ timing, intensity }));
      const borne = scale(initialWeight(body, setting, site), initialVolume[site]);
      return startOf(this.timing, loads, borne, { spot: { initial: pointAt(initial, 3 * site) }, step });
    };
  }
}

export function gravitiesOn({ spec: { name } }: Body, conditions: readonly Condition[]): Condition[] {
  return conditions.filter(({ role, spec }) => role === 'weight' && (spec.body ?? name) === name);
}

/** The size of gravity at a body's first site, at the end of the stage that has just been entered. */
export function finalGravity(model: Model, stage: StageSpec, body: Body): number {
  const spot = { initial: pointAt(body.sites.initial, 0) };
  const gravities = gravitiesOn(body, model.conditionsInForce());
  return norm(
    perAxis((axis) => gravities.reduce((sum, { timing }) => sum + timing.loadAt(axis, spot, stage.duration), 0)),
  );
}

/** Also tells the other terms what gravity is at each site. */
class Weight extends DeadLoad {
  private readonly body: Body;

  constructor(gravity: Gravity, field: Field, body: Body, start: LoadedSites['start']) {
    const { sites, patches } = body;
    super(gravity, field, {
      body,
      patches,
      start,
      spot: (site) => ({ initial: pointAt(sites.initial, 3 * site) }),
      position: (site) => body.position(site),
      force: (site, component) => scale([component(0), component(1), component(2)], sites.mass[site]),
    });
    this.body = body;
  }

  override begin(step: Step, start: Start): void {
    super.begin(step, start);
    const { mass } = this.body.sites;
    const earlier = start.gravity.get(this.body);
    start.gravity.set(
      this.body,
      this.forces.map((force, i) => (earlier?.[i] ?? 0) + force / (mass[Math.floor(i / 3)] || 1)),
    );
  }
}
