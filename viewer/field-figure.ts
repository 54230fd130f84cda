import type { Page, Picture } from '../src/results/page.ts';
import { colourBar, triad } from './annotations.ts';
import type { Bodies, Body, Deformation } from './bodies.ts';
import { palette } from './colours.ts';
import { button, html, svg } from './dom.ts';
import { axes, muted, sheet, text, type Box } from './drawing.ts';
import { fieldControls, modeOf } from './field-controls.ts';
import { between, count, extent, format, roundUp, shareOf, ticks, widen, type Range } from './numbers.ts';
import { noValue, type Cut, type Shape } from './painter.ts';
import { saveButtons } from './save.ts';
import { Viewport } from './viewport.ts';

const margin = { left: 108, right: 150, top: 56, bottom: 48 };
const largest = { width: 758, height: 540 };

/** The deformed bodies coloured by a field: a WebGL canvas under a drawing of axes, titles and a colour bar. */
export class FieldFigure {
  readonly element: HTMLElement;
  private readonly page: Page;
  private readonly bodies: Bodies;
  private readonly pictures: Picture<number>[];
  private vector: string;
  private readonly flat: boolean;
  private readonly inputs: ReturnType<typeof fieldControls>;
  private readonly viewport: Viewport;
  private readonly plate = html('div', { class: 'plate' });
  private readonly overlay = html('div', { class: 'overlay' });
  private box: Box = { x: margin.left, y: margin.top, ...largest };
  /** The bodies over all steps, as a box whose longest half side is the scene's unit. */
  private space = { centre: [0, 0, 0], halves: [1, 1, 1], unit: 1 };
  private cutSide = 1;

  /** `vector` is the field that deforms the bodies. */
  constructor(page: Page, bodies: Bodies, pictures: Picture<number>[], vector: string) {
    this.page = page;
    this.bodies = bodies;
    this.pictures = pictures;
    this.vector = vector;
    this.flat = bodies.dimension === 2;
    this.viewport = new Viewport(this.flat, () => this.overlay.replaceChildren(this.annotations()));
    this.inputs = fieldControls(pictures, this.flat, vector, () => this.magnify());
    this.inputs.element.addEventListener('input', (event) => this.change(event.target));
    this.plate.append(this.viewport.canvas, this.overlay);
    const help = `Drag to ${this.flat ? 'move' : 'turn, and with Shift to move'}. Click, then scroll to zoom.`;
    const save = saveButtons(
      () => `${page.title} ${this.inputs.field.value}`,
      () => this.drawing(),
    );
    save.prepend(button('Reset view', () => this.change(this.inputs.viewpoint)));
    const caption = html('figcaption', {}, html('span', { class: 'help' }, help), save);
    this.element = html('figure', { class: 'field' }, this.inputs.element, this.plate, caption);
    if (vector === 'displacement') this.change(this.inputs.scale);
    else this.magnify();
  }

  /** Scales the largest motion to at most a tenth of the model, or back to true size. */
  private magnify(): void {
    const all = this.framed();
    const [low, high] = this.bodies.bounds(all, { vector: this.vector, scale: 0 });
    const size = Math.max(...high.map((value, axis) => value - low[axis]));
    const [, motion] = extent(all.map((body) => body.scalars[`${this.vector}.magnitude`]?.max));
    // The size of a mechanism means nothing, so it may shrink too.
    const least = this.vector === 'displacement' ? 1 : 0;
    const scale = motion > 0 ? Math.max(least, roundUp((0.025 * size) / motion)) : 1;
    this.inputs.scale.valueAsNumber = this.inputs.scale.valueAsNumber === scale ? 1 : scale;
    this.change(this.inputs.scale);
  }

  private change(input: EventTarget | null): void {
    const { field, min, max, scale, viewpoint, cut, level } = this.inputs;
    if (input === field) min.value = max.value = '';
    // In a figure of modes, the one that is chosen also deforms the bodies.
    const mode = modeOf(this.vector) && modeOf(field.value);
    if (mode && `mode-${mode}` !== this.vector) {
      this.vector = `mode-${mode}`;
      this.frame();
    }
    if (input === scale || input === viewpoint) this.frame();
    // A cut opens the side that faces the eye.
    if (cut.selectedIndex > 0 && (input === cut || input === viewpoint)) {
      this.cutSide = this.viewport.directions()[cut.selectedIndex - 1][2] < 0 ? -1 : 1;
    }
    level.disabled = cut.selectedIndex === 0;
    this.paint();
    this.overlay.replaceChildren(this.annotations());
  }

  private frame(): void {
    const all = this.framed();
    const [moved, still] = [this.deformation(), this.deformation(0)].map((state) => this.bodies.bounds(all, state));
    const ranges = [0, 1, 2].map((axis) => extent([...moved, ...still].map((corner) => corner[axis])));
    const unit = Math.max(...ranges.map(([low, high]) => (high - low) / 2)) || 1;
    const halves = ranges.map(([low, high]) => (high - low) / 2 / unit);
    this.space = { centre: ranges.map((range) => between(range, 0.5)), halves, unit };
    const aspect = this.flat ? halves[0] / halves[1] || 1 : largest.width / largest.height;
    const width = Math.round(Math.max(360, Math.min(largest.width, largest.height * aspect)));
    const height = Math.round(Math.max(240, Math.min(largest.height, largest.width / aspect)));
    this.box = { x: margin.left, y: margin.top, width, height };
    this.viewport.frame(width, height, halves, this.inputs.viewpoint.value);
    const [sheetWidth, sheetHeight] = this.sheetSize();
    this.plate.style.maxWidth = `${sheetWidth}px`;
    Object.assign(this.viewport.canvas.style, {
      left: `${(100 * margin.left) / sheetWidth}%`,
      top: `${(100 * margin.top) / sheetHeight}%`,
      width: `${(100 * width) / sheetWidth}%`,
    });
  }

  private paint(): void {
    const { field, edges, separate, undeformed } = this.inputs;
    const { centre, unit } = this.space;
    const range = this.range();
    const shape = (body: Body, ghost: boolean): Shape => {
      const values = new Float32Array(body.shown).fill(noValue);
      (ghost ? undefined : this.bodies.values(body, field.value))?.forEach((value, point) => {
        if (!Number.isNaN(value)) values[point] = Math.max(-1e3, Math.min(1e3, shareOf(range, value)));
      });
      const positions = this.bodies.positions(body, this.deformation(ghost ? 0 : undefined));
      return {
        positions: positions.map((value, i) => (value - centre[i % 3]) / unit),
        values,
        sizes: this.bodies.sizes(body)?.map((size, i, all) => (this.flat && i % 3 === 2 ? all[i - 1] : size) / unit),
        topology: this.bodies.topology(body),
        ghost,
      };
    };
    const visible = this.visible([this.picture()]);
    const shapes = [
      ...(undeformed.checked ? visible : []).map((body) => shape(body, true)),
      ...visible.map((body) => shape(body, false)),
    ];
    const look = { colours: this.colours(), edges: edges.checked, separatePoints: separate.checked, cut: this.cut() };
    this.viewport.show(shapes, look);
  }

  private annotations(): SVGElement {
    const { box, page, viewport } = this;
    const { field } = this.inputs;
    const bar = { x: box.x + box.width + 24, y: box.y + 26, width: 18, height: box.height - 52 };
    const data = this.extremes([this.picture()]);
    const axisTicks = (axis: number, most: number) => {
      const [from, to] = viewport.window()[axis].map((value) => this.coordinate(value, axis));
      return ticks([from, to], Math.round(most));
    };
    const labels = [page.model === 'axisymmetric' ? 'x (radius)' : 'x', 'y'] as const;
    return sheet(
      ...this.sheetSize(),
      text(box.x, 22, data ? field.value : `${field.value}: none at this step`, 'start', {
        'font-size': 16,
        'font-weight': 'bold',
      }),
      text(box.x, 42, this.subtitle(), 'start', { fill: muted, class: 'subtitle' }),
      this.flat
        ? axes(box, axisTicks(0, box.width / 60), axisTicks(1, box.height / 45), labels, false)
        : triad(box.x - 40, box.y + box.height - 20, viewport.directions()),
      data && colourBar(bar, this.colours(), this.range(), data),
    );
  }

  /** Everything that a reader of the saved figure must know about it. */
  private subtitle(): string {
    const { stage, step, time, reduction, modes } = this.page.steps[this.picture().step];
    const mode = modeOf(this.vector);
    const { scale } = this.deformation();
    const cut = this.cut();
    const visible = this.visible([this.picture()]);
    const [shown, total] = (['shown', 'total'] as const).map((key) =>
      visible.reduce((sum, body) => sum + body[key], 0),
    );
    const parts = [
      modes && mode
        ? `Stage ${stage}, mode ${mode}, ${modes.field.replace('-', ' ')} ${format(modes.values[mode - 1], 5)}`
        : `Stage ${stage}, step ${step}, ${reduction ? `factor ${format(reduction.factor, 4)}` : `time ${format(time)}`}`,
      scale === 1 ? 'true scale' : `deformation × ${format(scale)}`,
      cut && `cut at ${'xyz'[cut.axis]} = ${format(this.coordinate(cut.level, cut.axis), 4)}`,
      shown < total && `${count(shown)} of ${count(total)} points`,
    ];
    return parts.filter(Boolean).join(' · ');
  }

  private drawing(): SVGElement {
    const drawing = this.annotations();
    const image = svg('image', { ...this.box });
    // Word processors read only this older form of the attribute.
    image.setAttributeNS('http://www.w3.org/1999/xlink', 'xlink:href', this.viewport.canvas.toDataURL());
    drawing.prepend(image);
    return drawing;
  }

  private sheetSize(): [number, number] {
    return [margin.left + this.box.width + margin.right, margin.top + this.box.height + margin.bottom];
  }

  private coordinate(inScene: number, axis: number): number {
    return this.page.origin[axis] + this.space.centre[axis] + this.space.unit * inScene;
  }

  private picture(): Picture<number> {
    return this.pictures[this.inputs.step.valueAsNumber];
  }

  /** The bodies that the view must hold. Trials of a strength reduction can move far, and count only if they are all. */
  private framed(): Body[] {
    const lasting = this.pictures.filter(({ step }) => !this.page.steps[step].reduction);
    return (lasting.length > 0 ? lasting : this.pictures).flatMap((picture) => picture.bodies);
  }

  private visible(pictures: Picture<number>[]): Body[] {
    return pictures.flatMap((picture) => picture.bodies).filter((body) => this.inputs.bodies.get(body.name)?.checked);
  }

  private deformation(scale = this.inputs.scale.valueAsNumber): Deformation {
    return { vector: this.vector, scale: Number.isFinite(scale) ? scale : 1 };
  }

  private cut(): Cut | undefined {
    const axis = this.inputs.cut.selectedIndex - 1;
    if (axis < 0) return undefined;
    return { axis, level: (2 * this.inputs.level.valueAsNumber - 1) * this.space.halves[axis], side: this.cutSide };
  }

  private colours(): number[][] {
    return palette(this.inputs.colours.value, this.inputs.bands.checked ? 12 : 256);
  }

  private extremes(pictures: Picture<number>[]): Range | undefined {
    const scalars = this.visible(pictures).flatMap((body) => body.scalars[this.inputs.field.value] ?? []);
    return scalars.length > 0 ? extent(scalars.flatMap(({ min, max }) => [min, max])) : undefined;
  }

  private range(): Range {
    const { span, min, max } = this.inputs;
    const data = this.extremes(span.value === 'all steps' ? this.pictures : [this.picture()]) ?? [0, 0];
    const [low, high] = [min, max].map((input, end) => (input.value === '' ? data[end] : input.valueAsNumber));
    return widen(low < high ? [low, high] : data);
  }
}
