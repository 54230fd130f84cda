// Passes the output of `stillpoint verify` through, and fails if a case has a warning that its file does not explain.
// A file explains one in a comment: # Warns "some words of the warning": why the answer holds all the same.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const explainedIn = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/^\s*# Warns "(.+?)": *\S/gm)].map(([, words]) => words);

const unexplained = [];
let name, file;
for await (const line of createInterface({ input: process.stdin })) {
  console.log(line);
  const heading = /^(?:PASS|FAIL) {2}((.+?\.(?:ya?ml|json))(?: \[.*\])?)(?: {2}\(.*\))?$/.exec(line);
  if (heading) [, name, file] = heading;
  const warning = /^ {2}Warning: (.*)/.exec(line)?.[1];
  if (warning && !(file && explainedIn(file).some((words) => warning.includes(words))))
    unexplained.push(`  ${name}: ${warning}`);
}
if (unexplained.length > 0) {
  console.error(
    `\nThese warnings have no \`# Warns "some words": why\` comment in their file:\n${unexplained.join('\n')}`,
  );
  process.exitCode = 1;
}
