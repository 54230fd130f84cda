import type { Picture } from '../src/results/page.ts';
import { colourMaps } from './colours.ts';
import { button, checkbox, controls, html, labelled, select } from './dom.ts';
import { viewpoints } from './viewport.ts';

/** The number of the mode that a field belongs to, or 0. */
export const modeOf = (field: string): number => Number(/^mode-(\d+)/.exec(field)?.[1] ?? 0);

/** The inputs of a field figure. Those that mean nothing for these pictures exist, but are not shown. */
export function fieldControls(pictures: Picture<number>[], flat: boolean, vector: string, magnify: () => void) {
  const bodies = pictures.flatMap((picture) => picture.bodies);
  const fields = [...new Set(bodies.flatMap((body) => Object.keys(body.scalars)))].filter(
    (field) => !modeOf(field) === !modeOf(vector),
  );
  const telling = vector === 'displacement' ? ['plastic-strain', 'pore-pressure', 'stress.mises'] : [];
  const varies = (field: string): boolean =>
    pictures.at(-1)?.bodies.some((body) => body.scalars[field]?.levels !== undefined) ?? false;
  const number = (name: string, more = {}): HTMLInputElement =>
    html('input', { type: 'number', step: 'any', name, ...more });
  const last = pictures.length - 1;
  const inputs = {
    field: select('field', fields, telling.find(varies) ?? `${vector}.magnitude`),
    step: html('input', { type: 'range', name: 'step', max: last, value: last }),
    scale: number('scale', { value: 1, min: 0 }),
    span: select('span', ['this step', 'all steps']),
    min: number('min', { placeholder: 'min', 'aria-label': 'Lowest value of the colour bar' }),
    max: number('max', { placeholder: 'max', 'aria-label': 'Highest value of the colour bar' }),
    colours: select('colours', colourMaps),
    bands: checkbox('bands', false),
    edges: checkbox('edges', true),
    separate: checkbox('separate', false),
    undeformed: checkbox('undeformed', flat),
    viewpoint: select('viewpoint', Object.keys(viewpoints), flat ? 'x–y' : undefined),
    cut: select('cut', ['none', 'x', 'y', 'z']),
    level: html('input', {
      type: 'range',
      name: 'level',
      min: 0,
      max: 1,
      step: 0.005,
      value: 0.5,
      'aria-label': 'Place of the cut',
    }),
    bodies: new Map(bodies.map(({ name }) => [name, checkbox('body', true)])),
  };
  const element = html(
    'div',
    {},
    controls(
      labelled('Field', inputs.field),
      last > 0 && playButton(inputs.step),
      last > 0 && html('label', { class: 'wide' }, 'Step', inputs.step),
      labelled('Deformation ×', inputs.scale),
      button('Magnify', magnify),
    ),
    controls(
      labelled('Colours', inputs.colours),
      labelled('in bands', inputs.bands),
      html('span', {}, last > 0 ? labelled('Range', inputs.span) : 'Range', inputs.min, inputs.max),
      bodies.some((body) => body.cells) && labelled('Element edges', inputs.edges),
      bodies.some((body) => !body.cells) && labelled('Points apart', inputs.separate),
      flat && labelled('Undeformed', inputs.undeformed),
    ),
    !flat && controls(labelled('View', inputs.viewpoint), labelled('Cut across', inputs.cut), inputs.level),
    inputs.bodies.size > 1 && controls('Bodies', ...[...inputs.bodies].map(([name, box]) => labelled(name, box))),
  );
  return { ...inputs, element };
}

function playButton(slider: HTMLInputElement): HTMLButtonElement {
  let timer: number | undefined;
  const stop = (): void => {
    clearTimeout(timer);
    timer = undefined;
    play.textContent = 'Play';
  };
  const show = (step: number): void => {
    slider.valueAsNumber = step;
    slider.dispatchEvent(new Event('input', { bubbles: true }));
    if (slider.value === slider.max) stop();
    else timer = setTimeout(() => show(slider.valueAsNumber + 1), Math.min(400, 6000 / Number(slider.max)));
  };
  const play = button('Play', () => {
    if (timer !== undefined) return stop();
    play.textContent = 'Pause';
    show(slider.value === slider.max ? 0 : slider.valueAsNumber + 1);
  });
  return play;
}
