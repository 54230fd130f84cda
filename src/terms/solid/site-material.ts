import { MaterialPoint } from '../../materials/material.ts';
import { addSymmetricPart, pack } from '../../math/tensor.ts';
import type { Body } from '../../spaces/body.ts';
import { resetColumn } from '../../spaces/table.ts';
import type { Step } from '../term.ts';

const ZERO = new Float64Array(9);

/** A body's material at one site after another. Nothing reaches the sites until `store`. */
export class SiteMaterial {
  readonly point = new MaterialPoint();
  private readonly body: Body;
  private keepsModuli = false;

  constructor(body: Body) {
    this.body = body;
    this.point.history = new Float64Array(body.substance.law.stateSize);
    this.point.next = new Float64Array(body.substance.law.stateSize);
  }

  begin(step: Step): void {
    const { stage } = step;
    this.point.timeStep = step.kind === 'step' && step.duration > 0 ? step.duration : stage.duration / stage.steps;
    this.point.reduction = stage.exclude.includes(this.body.spec.name) ? 1 : step.reduction;
    // Penalties scale with the moduli. Where terms outlive a step, those must hold still, or a resumed run would differ.
    this.keepsModuli = this.body.space.fixed && !step.last;
  }

  load(site: number): void {
    const { state, initial } = this.body.sites;
    const { history, variables } = this.point;
    for (let i = 0; i < history.length; i++) history[i] = state[site * history.length + i];
    variables.x = initial[3 * site];
    variables.y = initial[3 * site + 1];
    variables.z = initial[3 * site + 2];
  }

  /** Keeps the last update. The expansions are J − 1 since the site was last initialised. */
  store(site: number, expansion: number, materialExpansion: number): void {
    const { point } = this;
    const { sites, space } = this.body;
    for (let i = 0; i < point.next.length; i++) sites.state[site * point.next.length + i] = point.next[i];
    pack(point.stress, sites.stress, 6 * site);
    if (space.frame.finite) for (let i = 0; i < 6; i++) sites.stress[6 * site + i] /= 1 + materialExpansion;
    sites.expansion[site] = expansion;
    sites.materialExpansion[site] = materialExpansion;
    sites.plasticStrain[site] = point.plasticStrain;
    sites.energy[site] = point.energy;
    sites.dissipation[site] = point.dissipation;
    if (this.keepsModuli) return;
    sites.shear[site] = point.shear;
    sites.bulk[site] = point.bulk;
  }
}

/**
 * Gives a body's sites the state of its material that holds their present stress and plastic strain.
 * Returns the sites whose stress lies outside the yield surface.
 */
export function initialiseMaterial(body: Body, timeStep: number): number[] {
  const { sites, substance, space } = body;
  const material = new SiteMaterial(body);
  const { point } = material;
  const outside: number[] = [];
  resetColumn(sites, 'state', substance.law.stateSize);
  point.timeStep = timeStep;
  sites.restStress = body.moved ? new Float64Array(sites.stress.length) : sites.stress.slice();
  for (let site = 0; site < sites.count; site++) {
    material.load(site);
    addSymmetricPart(sites.stress, 6 * site, ZERO, point.stress);
    if (space.frame.finite) for (let i = 0; i < 9; i++) point.stress[i] *= 1 + sites.materialExpansion[site];
    point.plasticStrain = sites.plasticStrain[site];
    if (!substance.law.initialise(point)) outside.push(site);
    for (let i = 0; i < point.history.length; i++) sites.state[site * point.history.length + i] = point.history[i];
    sites.energy[site] = point.energy;
    sites.shear[site] = point.shear;
    sites.bulk[site] = point.bulk;
  }
  return outside;
}
