import type { Snapshot } from '../spaces/archive.ts';

/** State that has come since format 1. A checkpoint of that format leaves it as it is in a new run. */
export const SINCE_FORMAT_1 = [
  /\/sites\/(restStress|lastMeanStress)$/,
  // The parts of a material's state lay in the order that they have now.
  /\/material\/[^/]*$/,
  /^model\/condition [^/]*\/(force|speed)$/,
  /\/(first|last) end\//,
  /^model\/component "contact [^/]*\/overlap$/,
  /^solver\/(damped$|artificial\/)/,
];

/** Format 1 numbered what has a name now. `places` are those of a new run's state, whose order gives the numbers. */
export function fromFormat1({ 'progress/factorOfSafety': factor, ...stored }: Snapshot, places: string[]): Snapshot {
  const membersOf = (parent: string, kind: string): string[] =>
    places.flatMap(
      (place) => (place.startsWith(parent + kind) && /^[^/]*(?=\/$)/.exec(place.slice(parent.length))) || [],
    );
  const rename = (name: string): string =>
    name.split('/').reduce((parent, part) => {
      const [, kind = '', number] = /^([a-z]+ )?(\d+)$/.exec(part) ?? [];
      const members = number
        ? membersOf(`${parent.replace('progress/kept/before', 'model')}/`, kind.replace('extension', 'component'))
        : [];
      return `${parent}/${members[Number(number)] ?? part}`;
    });
  const renamed = Object.fromEntries(Object.entries(stored).map(([name, values]) => [rename(name), values]));
  return factor?.[0] > 0 ? { ...renamed, 'progress/results/factor-of-safety': factor } : renamed;
}
