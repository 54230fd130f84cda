import { expect, test } from 'vitest';
import { base64 } from '../../src/formats/markup.ts';
import { collectionToPvd, frameToVtu } from '../../src/results/fields.ts';
import { bending, meshBlock } from './samples.ts';

test("base 64 agrees with Node's for every length of padding, on a view into a buffer", () => {
  const bytes = new Uint8Array(300).map((_, i) => 37 * i);
  for (const length of [0, 1, 2, 3, 256]) {
    const part = bytes.subarray(5, 5 + length);
    expect(base64(part).join('')).toBe(Buffer.from(part).toString('base64'));
  }
});

test('a field file holds each array whole, after its length', () => {
  const frame = meshBlock('beam', [0, -1, 0], 1, [3, 2], bending(1));
  const [, text] = /Name="stress"[^>]*>([^<]*)/.exec(new TextDecoder().decode(frameToVtu(frame))) ?? [];
  const bytes = Buffer.from(text, 'base64');
  expect(bytes.readUInt32LE()).toBe(12 * 6 * 8);
  expect(new Float64Array(new Uint8Array(bytes.subarray(4)).buffer)).toEqual(frame.fields.get('stress')?.values);
});

test('names stay text in a collection', () => {
  expect(collectionToPvd([{ time: 0.5, part: 1, name: '<"é">\u0001', file: 'a&b.vtu' }])).toContain(
    '<DataSet timestep="0.5" part="1" name="&#60;&#34;é&#34;&#62;\uFFFD" file="a&#38;b.vtu"/>',
  );
});
