import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { alone, Folder } from '../../src/cli/folder.ts';
import { bar, Workplace } from './harness.ts';

test('a sweep leaves nothing of an earlier one, and a shard leaves the other shards of its own', async () => {
  const here = new Workplace({ 'bar.yaml': bar });
  const sweep = async (words: string): Promise<string[]> => {
    await here.run(`sweep bar.yaml ${words} --out all --threads 1`);
    return here.list('all').filter((name) => /^case|csv$|^\.stillpoint/.test(name));
  };
  await sweep('n=1,2 --shard 1/2');
  expect(await sweep('n=1,2 --shard 2/2')).toEqual(['case-1', 'case-2', 'sweep-1-of-2.csv', 'sweep-2-of-2.csv']);
  // The first case is refused, so it has no results.
  expect(await sweep('n=0,2 --shard 1/2')).toEqual(['sweep-1-of-2.csv']);
});

test('a sweep is refused while another has its folder', async () => {
  const here = new Workplace({ 'bar.yaml': bar, 'all/.stillpoint-running': `${process.pid} ${hostname()}\n` });
  for (const shard of ['', ' --shard 1/2']) {
    const ending = await here.run(`sweep bar.yaml n=1 --out all${shard}`);
    expect(ending).toMatchObject({ status: 2, stderr: expect.stringContaining(`another run, process ${process.pid}`) });
  }
  expect(here.list('all')).toEqual(['.stillpoint-running']);
});

test('a folder is shared only by different members of one team', () => {
  const here = new Workplace({ '.stillpoint-running-a-1': `${process.ppid} ${hostname()}\n` });
  for (const share of [undefined, { team: 'a', member: 1 }, { team: 'b', member: 2 }])
    expect(() => new Folder(here.path).claim(share)).toThrow('another run');
  new Folder(here.path).claim({ team: 'a', member: 2 });
  expect(here.list()).toEqual(['.stillpoint-running-a-1', '.stillpoint-running-a-2']);
});

test('one process at a time clears a folder', async () => {
  const here = new Workplace();
  const order: string[] = [];
  let second: Promise<unknown> | undefined;
  await alone(here.path, () => {
    second = alone(here.path, () => order.push('second'));
    order.push('first');
  });
  await second;
  expect([order, here.list()]).toEqual([['first', 'second'], []]);
});

test('the warnings of a case are shown, and are in the table under its usual columns', async () => {
  const here = new Workplace({ 'bar.yaml': `${bar}      again: { where: { x: 0 }, displacement: { x: 0 } }\n` });
  const { status, stdout, stderr } = await here.run('sweep bar.yaml n=1 --out all');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^1 +1 +done +0\.04 +1 warning$/m);
  expect(stdout).toMatch(/^n=1: done.*\n {2}Warning: .*holds the same place/);
  expect(stderr).toMatch(/1 WARNING.*holds the same place/s);
  expect(here.read('all/sweep.csv')).toMatch(
    /^case,n,status,stretch,message\n1,1,done,[\d.]+,"Warning: .*same place.*"\n$/,
  );
});
