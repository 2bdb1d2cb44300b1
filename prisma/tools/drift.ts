import { schemaDifference } from './schema-difference';

const difference = await schemaDifference();
if (difference === '') {
  console.log('The migrations match the schema.');
} else {
  console.error(`The migrations lack this. Add it with: npm run db:migration -- NAME\n`);
  console.error(difference);
  process.exitCode = 1;
}
