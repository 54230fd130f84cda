import type { Model } from '../model/model.ts';
import type { Archive, Snapshot } from '../spaces/archive.ts';
import type { ArtificialEnergy, Step } from '../terms/term.ts';
import { totalsOf } from './probes/totals.ts';

const TOLERATED = 0.02;
/** A body that cannot move does no work. So the work counts as at least this share of Σ V σ² / G. */
const LEAST_WORK = 1e-5;

/** Follows the energy in stabilisations and penalties, and warns once of each that has too much of the work done. */
export class ArtificialEnergyCheck {
  /** By name: all that it has taken, the most that it has held and taken, and whether that has been said. */
  private accounts: Snapshot = {};
  private peakWork = 0;

  /** After a step is committed. `work` is all that the conditions have done. */
  add(model: Model, step: Step, energies: readonly ArtificialEnergy[], work: number): void {
    if (energies.length === 0 || step.stage.regime.undone) return;
    const { kinetic, strain, dissipated } = totalsOf(model);
    this.peakWork = Math.max(this.peakWork, Math.abs(work), kinetic + strain + dissipated);
    // The first steps of a sudden load resolve nothing and matter little, so a stage is judged as a whole.
    const stressed = (): number => energies.reduce((sum, { borne = 0 }) => sum + borne, stressEnergy(model));
    const whole = step.last ? Math.max(this.peakWork, LEAST_WORK * stressed()) : Infinity;
    for (const [name, cure] of new Map(energies.map(({ name, cure }) => [name, cure]))) {
      const account = (this.accounts[name] ??= new Float64Array(3));
      const parts = energies.filter((artificialEnergy) => artificialEnergy.name === name);
      // Creep may yet be undone.
      if (step.drag === 0) for (const { taken = 0 } of parts) account[0] += taken;
      account[1] = Math.max(account[1], account[0] + parts.reduce((sum, { held = 0 }) => sum + held, 0));
      if (account[2] || !(whole > 0 && account[1] > TOLERATED * whole)) continue;
      account[2] = 1;
      const share = Math.min(100, Number(((100 * account[1]) / whole).toPrecision(2)));
      model.warnings.push(
        `${share}% of the work done by the end of the stage "${step.stage.name}" went into ${name}, ` +
          `and the results may be off by as much or more: ${cure}`,
      );
    }
  }

  archive(archive: Archive): void {
    this.accounts = archive.within('accounts').all(this.accounts);
    this.peakWork = archive.number('peak work', this.peakWork);
  }
}

function stressEnergy(model: Model): number {
  let sum = 0;
  for (const { sites } of model.activeBodies()) {
    for (let i = 0, site = 0; i < sites.stress.length; site = Math.floor(++i / 6))
      sum += (sites.initialVolume[site] * sites.stress[i] ** 2) / sites.shear[site];
  }
  return sum;
}
