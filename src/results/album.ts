import { base64 } from '../formats/markup.ts';
import type { Page, PageStep, Picture } from './page.ts';
import { mapArrays, pictureOf } from './picture.ts';
import type { BodyFrame } from './types.ts';

/** The most that a report holds: points in one picture, pictures, and bytes in all of them. */
export const albumLimits = { points: 120_000, pictures: 101, bytes: 24e6 };

/** The pictures of a run, thinned as they come so that memory stays bounded. */
export class Album {
  private readonly pictures: (Picture & { bytes: number })[] = [];
  /** The steps of each stage so far. */
  private readonly lengths = new Map<string, number>();
  private origin: number[] | undefined;
  private offered = 0;

  /** `steps` is the run's growing list. */
  constructor(
    private readonly dimension: number,
    private readonly steps: readonly PageStep[],
  ) {}

  /** Copies the bodies of the latest step. */
  add(frames: readonly BodyFrame[]): void {
    const { stage, step } = this.steps[this.steps.length - 1];
    this.lengths.set(stage, step + 1);
    const present = frames.filter((frame) => frame.positions.length > 0);
    if (present.length === 0) return;
    const origin = (this.origin ??= [...present[0].positions.subarray(0, 3)]);
    const limits = share(present.map((frame) => frame.positions.length / 3));
    const bodies = present.map((frame, index) => pictureOf(frame, this.dimension, origin, limits[index]));
    let bytes = 0;
    for (const body of bodies) mapArrays(body, (array) => (bytes += array.byteLength));
    this.pictures.push({ step: this.steps.length - 1, bodies, bytes });
    this.offered++;
    while (this.overfull()) this.pictures.splice(this.leastMissed(), 1);
  }

  pack(): Pick<Page, 'origin' | 'pictures' | 'offered' | 'arrays'> {
    const arrays: string[] = [];
    const store = (array: ArrayBufferView): number => {
      const text = base64(array).join('');
      const known = arrays.indexOf(text);
      return known >= 0 ? known : arrays.push(text) - 1;
    };
    const pictures = this.pictures.map(({ step, bodies }) => ({
      step,
      bodies: bodies.map((body) => mapArrays(body, store)),
    }));
    return { origin: this.origin ?? [0, 0, 0], pictures, offered: this.offered, arrays };
  }

  private overfull(): boolean {
    const { length } = this.pictures;
    const bytes = this.pictures.reduce((sum, picture) => sum + picture.bytes, 0);
    return length > albumLimits.pictures || (length > 2 && bytes > albumLimits.bytes);
  }

  /** The picture that leaves the smallest gap in its stage. Ends of stages go last, and then mechanisms and modes. */
  private leastMissed(): number {
    const { pictures, steps, lengths } = this;
    let least = 1;
    let leastLoss = Infinity;
    for (let index = 1; index < pictures.length - 1; index++) {
      const { stage, reduction, modes } = steps[pictures[index].step];
      const next = steps[pictures[index + 1].step];
      const gap = pictures[index + 1].step - pictures[index - 1].step;
      const ending = next.stage !== stage;
      const mechanism = reduction && (ending || (next.reduction?.factor ?? 0) < reduction.factor);
      const loss =
        mechanism || modes ? steps.length ** 3 : ending ? gap * steps.length : gap / (lengths.get(stage) ?? 1);
      if (loss < leastLoss) [least, leastLoss] = [index, loss];
    }
    return least;
  }
}

/** Shares a picture's points between its bodies, the small ones first, so that bars and tools stay whole. */
function share(counts: number[]): number[] {
  const order = [...counts.keys()].sort((a, b) => counts[a] - counts[b]);
  const limits = [...counts];
  let left = albumLimits.points;
  order.forEach((body, rank) => {
    limits[body] = Math.max(1, Math.min(counts[body], Math.floor(left / (order.length - rank))));
    left -= limits[body];
  });
  return limits;
}
