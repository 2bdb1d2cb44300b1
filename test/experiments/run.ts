import { readdirSync } from 'node:fs';

const ENDING = '.experiment.ts';
const names = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith(ENDING))
  .map((file) => file.slice(0, -ENDING.length));
const [name] = process.argv.splice(2, 1);

if (names.includes(name)) {
  await import(`./${name}${ENDING}`);
} else {
  console.error(`Usage: npm run experiment -- NAME\nNames: ${names.join(', ')}`);
  process.exitCode = 2;
}
