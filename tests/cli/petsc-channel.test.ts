import { describe, expect, test } from 'vitest';
import { Channel } from '../../src/cli/petsc-channel.ts';
import { Petsc, wordsOf } from '../../src/cli/petsc.ts';
import type { StepRecord } from '../../src/results/types.ts';

const greet = 'exec 3<"$0/systems" 4>"$0/answers"; head -c 16 /dev/zero >&4';
const launch = (script: string): Channel => new Channel(['sh', '-c', script], []);

describe.skipIf(process.platform === 'win32')('the channel to PETSc', () => {
  test('carries more than a pipe holds, in both directions', () => {
    const sent = new Float64Array(100_000).map((_, i) => i);
    const channel = launch(`${greet}; head -c 800000 <&3 | tail -c 400000 >&4`);
    channel.write(sent);
    expect(Buffer.from(channel.read(new Float64Array(50_000)).buffer).equals(Buffer.from(sent.buffer, 400_000))).toBe(
      true,
    );
    channel.close();
  });

  test.each([
    ['the launcher ends before the program starts', 'exit 0'],
    ['the launcher is killed, and the program lives on', `${greet}; cat <&3 >/dev/null & kill -9 $$`],
    ['the program ends, and the launcher lives on', `${greet}; exec 4>&-; cat <&3 >/dev/null`],
    ['the program stops reading', `${greet}; exec 3<&-; sleep 1`],
  ])('gives an error if %s', (_, script) => {
    expect(() => {
      const channel = launch(script);
      channel.write(new Uint8Array(1e6));
      channel.read(new Uint8Array(1));
    }).toThrow('stopped before it answered');
  });

  test('names a launcher that is not there', () => {
    expect(() => new Channel(['no-such-launcher'], [])).toThrow('no-such-launcher could not be started');
  });
});

test('options are split as a shell would, but nothing in them is expanded', () => {
  expect(wordsOf(` -a ascii:"b c":'d "e"'  f\\ g "" $HOME`)).toEqual(['-a', 'ascii:b c:d "e"', 'f g', '', '$HOME']);
  expect(() => wordsOf('-a "b')).toThrow('a quote is left open');
});

test("a system that the user's options left unsolved puts a factor of safety in doubt", () => {
  const petsc = new Petsc({ petscOptions: '-ksp_max_it 9' });
  const counts = [{}, { reduction: { factor: 1.2, displacement: 0 } }].map((more) => {
    const record = { notes: [], warnings: [], ...more } as unknown as StepRecord;
    petsc.reasons.add('DIVERGED_ITS');
    for (let repeat = 0; repeat < 2; repeat++) petsc.remarkOn(record);
    return [record.notes.length, record.warnings.length];
  });
  expect(counts).toEqual([
    [1, 0],
    [0, 1],
  ]);
});
