import type { Model } from '../../model/model.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { StepRecord } from '../../results/types.ts';
import type { Archive, Snapshot } from '../../spaces/archive.ts';
import { cutClay, fewPoints } from './cells.ts';
import { energyGrowth, lostSupports, sawteeth, thinFluid } from './dynamics.ts';
import { keptFriction, longSteps, sharpEdges } from './edges.ts';
import { bridgedGaps, selfContact } from './gaps.ts';
import { blendedLayers, thinLayers } from './layers.ts';
import { crossedLines, farStretch, notSmall, thinnedSheet } from './motion.ts';
import { dilatantLocking, looseSand, softening } from './plastic.ts';
import { workOn, type Scene } from './scene.ts';

type Checks = Record<string, (scene: Scene) => string[]>;

const ON_ENTRY: Checks = { thinLayers, bridgedGaps, thinFluid, lostSupports, keptFriction };
const EVERY_STEP: Checks = { sawteeth, energyGrowth };
/** These pass over sites or facets, so they look only now and then, and at the end of a stage. */
const NOW_AND_THEN: Checks = {
  sharpEdges,
  longSteps,
  softening,
  dilatantLocking,
  looseSand,
  blendedLayers,
  selfContact,
  fewPoints,
  cutClay,
  crossedLines,
  farStretch,
  thinnedSheet,
  notSmall,
};

/** Warns of the known limits that a run meets. A check that has warned looks no more. */
export class Diagnostics {
  private told: Snapshot = {};
  private memory: Snapshot = {};

  constructor(private readonly model: Model) {}

  enter(stage: StageSpec): void {
    this.memory = {};
    workOn(this.sceneOf(stage), this.model.bodies);
    this.look(ON_ENTRY, this.sceneOf(stage));
  }

  afterStep(stage: StageSpec, { step, fraction, energy }: Pick<StepRecord, 'step' | 'fraction' | 'energy'>): void {
    if (step === 0 || stage.regime.atRest) return;
    this.look(EVERY_STEP, { ...this.sceneOf(stage), energy, ends: fraction === 1 });
    // A strength reduction takes its mechanism back at its end. An odd interval seldom keeps time with a vibration.
    const interval = stage.regime.inPlace ? 1 : 5 + 2 * Math.floor(stage.steps / 10);
    if (fraction === 1 || step % interval === 0) this.look(NOW_AND_THEN, this.sceneOf(stage));
  }

  afterFailure(stage: StageSpec): void {
    this.look({ energyGrowth, ...NOW_AND_THEN }, { ...this.sceneOf(stage), ends: true, failed: true });
  }

  archive(archive: Archive): void {
    this.told = archive.within('told').all(this.told);
    this.memory = archive.within('memory').all(this.memory);
  }

  private sceneOf(stage: StageSpec): Scene {
    const memory: Scene['memory'] = (name, first) => (this.memory[name] ??= Float64Array.from(first));
    return { model: this.model, stage, bodies: this.model.activeBodies(), memory };
  }

  private look(checks: Checks, scene: Scene): void {
    for (const [name, check] of Object.entries(checks)) {
      const warnings = name in this.told ? [] : check(scene);
      if (warnings.length > 0) this.told[name] = Float64Array.of(1);
      this.model.warnings.push(...warnings);
    }
  }
}
