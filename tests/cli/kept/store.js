// Stores kept.yaml of a folder as a release would have left it: node store.js RELEASE/dist FOLDER
// The checkpoints here are those of commit 0eca204. Every later release must resume them, so never store them again.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const [dist, folder] = process.argv.slice(2);
const load = (name) => import(resolve(dist, 'cli', name));
const [{ encodeCheckpoint }, { loadCase }, { fingerprintOf }, { createAnalysis }] = await Promise.all(
  ['checkpoint.js', 'files.js', 'fingerprint.js', 'job.js'].map(load),
);

const file = join(folder, 'kept.yaml');
const [, step, stage] = /after step (\d+) of "(\w+)"/.exec(readFileSync(file, 'utf8'));
const loaded = loadCase({ file });
const analysis = await createAnalysis(loaded.problem, 1);
const records = [];
for (const record of analysis.steps()) {
  records.push(record);
  if (record.stage !== stage || record.step !== Number(step)) continue;
  const state = { fingerprint: fingerprintOf(loaded), threads: 1, records, fieldFiles: [], snapshot: analysis.state() };
  writeFileSync(join(folder, 'checkpoint.bin'), Buffer.concat([...encodeCheckpoint(state)]));
}
